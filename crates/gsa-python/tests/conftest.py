import subprocess
import sys

import matplotlib
import mobius_gsa as gsa
import pytest
from models import CUBE, ishigami

matplotlib.use("agg")

PROGRAM = """\
import sys
from pathlib import Path

for line in sys.stdin.readlines()[1:]:
    a, b = map(float, line.split(","))
    if a > 0.9 and Path("fail").exists():
        sys.exit("the mesh collapsed")
    with open("log", "a") as log:
        log.write(line)
    print(a + 2 * b, a * b, sep=",")
"""


@pytest.fixture(scope="session")
def result():
    return gsa.run(ishigami, CUBE, n=4096)


@pytest.fixture(scope="session")
def command():
    """Runs the package's `gsa` command."""

    def run(*words, status=0):
        line = [sys.executable, "-m", "mobius_gsa", *words]
        ended = subprocess.run(line, capture_output=True, text=True)
        assert ended.returncode == status, ended.stderr
        return ended.stderr if status else ended.stdout

    return run


@pytest.fixture
def command_study(tmp_path):
    """A study of a program that logs its runs, and fails at some while a file `fail` exists."""
    (tmp_path / "sim.py").write_text(PROGRAM)
    (tmp_path / "study.toml").write_text(f"""
        inputs = {{ a = [0, 1], b = [0, 1] }}
        model = {{ command = ['{sys.executable}', "-S", "sim.py"], outputs = ["sum", "product"] }}
        analysis.n = 32
    """)
    return tmp_path / "study.toml"
