"""The README's three ways lead to a report as they are written, and the manual's links hold."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("crates/*/README.md")]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)

needs_sh = pytest.mark.skipif(os.name == "nt", reason="the README's commands are for sh")


def blocks(section, language):
    text = (ROOT / "README.md").read_text("utf-8").split(f"\n## {section}\n")[1].split("\n## ")[0]
    return [code for kind, code in BLOCK.findall(text) if kind == language]


def shell(script, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ended = subprocess.run(
        ["sh", "-ec", script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def numbers(line):
    return [float(number) for number in re.findall(r"\d+\.\d+", line)]


def is_report_of(name, page):
    text = page.read_text("utf-8")
    return "<svg" in text and name in text


@needs_sh
def test_the_house_prints_what_is_shown_and_serves_as_a_table(tmp_path):
    section = "A slow simulator and a budget"
    printed = shell(*blocks(section, "sh"), tmp_path).splitlines()
    [shown] = blocks(section, "text")
    for line in shown.splitlines():
        if "[" in line:
            real = next(own for own in printed if own.split()[:1] == line.split()[:1])
            # Another processor can change the last digit of a fit.
            assert numbers(real) == pytest.approx(numbers(line), abs=0.003)
        elif line.strip() != "…":
            assert line in printed
    assert is_report_of("wall_u", tmp_path / "house.html")

    assert "wall_u matters most" in shell(blocks("A table of runs", "sh")[1], tmp_path)
    assert is_report_of("wall_u", tmp_path / "runs.html")


@needs_sh
def test_the_study_of_ones_own_program_reads_its_output(tmp_path):
    (tmp_path / "study.toml").write_text(*blocks("A slow simulator and a budget", "toml"))
    (tmp_path / "case.in").write_text("{thickness} {load}\n")
    (tmp_path / "solver").write_text(
        """#!/bin/sh
        awk '{ print "Max stress =", $2 / $1 }' $1
        awk '{ print "x,sag"; for (x = 1; x < 4; x++) print x "," x * $2 / $1 }' $1 > beam.csv
        """
    )
    (tmp_path / "solver").chmod(0o755)
    printed = shell("gsa check study.toml; gsa run study.toml --surrogate --max-runs 32", tmp_path)
    assert "stress falls with thickness" in printed
    assert "Series sag" in printed


@needs_sh
def test_a_table_needs_only_the_names_of_its_outputs(tmp_path):
    rain, slope = np.random.default_rng(0).random((2, 40))
    table = np.column_stack([rain, slope, 5 * rain - slope, rain + 5 * slope])
    np.savetxt(tmp_path / "runs.csv", table, "%.8f", ",", header="rain,slope,depth,flow")
    printed = shell(blocks("A table of runs", "sh")[0], tmp_path)
    assert re.findall(r"(\w+) matters most", printed) == ["rain", "slope"]
    assert is_report_of("slope", tmp_path / "runs.html")


def test_the_python_function_gets_ishigamis_indices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(*blocks("A Python function", "python"), names)
    assert names["result"].total == pytest.approx([0.558, 0.442, 0.244], abs=0.04)
    assert is_report_of("x3", tmp_path / "report.html")


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_link_leads_to_a_file_and_a_heading():
    broken, linked = [], set()
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = (page.parent / name).resolve() if name else page
            linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(ROOT)}: {name}#{anchor}")
    assert broken == []
    assert set(ROOT.glob("docs/**/*.md")) <= linked
