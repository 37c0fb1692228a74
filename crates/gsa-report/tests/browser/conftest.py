"""Reports made by the binary that `GSA` names, opened in the Chromium on `PATH`."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import pytest
from playwright.sync_api import Browser, Page, sync_playwright
from report_studies import STUDIES

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def report(tmp_path_factory: pytest.TempPathFactory) -> Callable[[str], Path]:
    """Gives the page of one of the studies, made when it is first asked for."""
    gsa = shutil.which(os.environ.get("GSA", ""))
    if gsa is None:
        pytest.fail("set GSA to the gsa binary, such as target/debug/gsa", pytrace=False)
    folder = tmp_path_factory.mktemp("reports")

    @cache
    def make(name: str) -> Path:
        study, page = folder / f"{name}.toml", folder / f"{name}.html"
        study.write_text(STUDIES[name], encoding="utf-8")
        subprocess.run([gsa, "run", study, "--report", page], check=True, stdout=subprocess.DEVNULL)
        return page

    return make


@pytest.fixture(scope="session")
def chromium() -> Iterator[Browser]:
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.fail(f"none of {', '.join(BROWSERS)} is on PATH", pytrace=False)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def tab(chromium: Browser) -> Iterator[Page]:
    with chromium.new_context(offline=True) as context:
        yield context.new_page()
