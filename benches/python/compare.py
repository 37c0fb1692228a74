"""The Python package beside SALib, and how it scales over workers.

Builds the wheel, and has `timings.py` measure it. Arguments: `salib` or `workers`; by default both.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from support import ROOT


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        build = ["maturin", "build", "--release", "--interpreter", sys.executable, "--out", folder]
        subprocess.run([sys.executable, "-m", *build], cwd=ROOT, check=True)
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            wheel.extractall(folder)
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([folder, str(ROOT / "benches")])}
        timings = Path(__file__).with_name("timings.py")
        subprocess.run([sys.executable, timings, *sys.argv[1:]], env=environment, check=True)


if __name__ == "__main__":
    main()
