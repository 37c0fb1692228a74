"""The report as a browser shows it."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import pytest
from playwright.sync_api import Page
from report_studies import IMAGE, SCRIPT

Report = Callable[[str], Path]

LABEL_FAULTS = Path(__file__).with_name("label_faults.js").read_text(encoding="utf-8")
FULL = {"indices", "sobol-terms", "graph", "pairs", "orders", "sorted-totals"}
SAMPLED = {"histogram", "convergence"}
PICTURES = {
    "ishigami": FULL | SAMPLED,
    "dependent": (FULL | SAMPLED) - {"graph", "pairs"},
    "names": FULL | SAMPLED | {"heat-map"},
    "400-inputs": SAMPLED | {"indices", "all-inputs"},
    "series": {"series"},
    "morris": {"morris", "measure-mu_star", "measure-mu", "measure-sigma"},
    "200-outputs": FULL | SAMPLED | {"heat-map", "series", "spread"},
}


@pytest.mark.parametrize("name", PICTURES)
def test_the_page_is_whole_and_needs_nothing(tab: Page, report: Report, name: str) -> None:
    address = report(name).as_uri()
    complaints: list[str] = []
    requests: list[str] = []
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("pageerror", lambda error: complaints.append(error.message))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(address)

    drawn = tab.evaluate(
        """[...document.querySelectorAll("figure")]
            .filter(f => f.checkVisibility() && f.querySelector("path").getBBox().width > 0)
            .map(f => f.dataset.kind)"""
    )
    assert set(drawn) == PICTURES[name]
    assert tab.evaluate(LABEL_FAULTS) == []

    tab.set_viewport_size({"width": 360, "height": 740})
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360
    assert tab.evaluate(LABEL_FAULTS) == []
    assert (complaints, requests) == ([], [address])


def test_a_clipped_or_covered_label_would_be_noticed(tab: Page, report: Report) -> None:
    tab.goto(report("names").as_uri())
    tab.add_style_tag(content="text { letter-spacing: 12px }")
    faults = " ".join(tab.evaluate(LABEL_FAULTS))
    assert "is clipped" in faults and "overlaps" in faults


def test_markup_in_a_name_stays_text(tab: Page, report: Report) -> None:
    tab.goto(report("names").as_uri())
    assert tab.locator("script, img").count() == 0
    assert {SCRIPT, IMAGE} <= set(tab.locator("tbody th").all_inner_texts())
    assert any(SCRIPT in label for label in tab.locator("svg text").all_text_contents())


def luminance(colour: str) -> float:
    """WCAG's relative luminance of `rgb(r, g, b)`."""
    parts = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    r, g, b = (x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in parts)
    return float(0.2126 * r + 0.7152 * g + 0.0722 * b)


@pytest.mark.parametrize(
    ("media", "scheme", "is_dark"),
    [("screen", "light", False), ("screen", "dark", True), ("print", "dark", False)],
)
def test_text_stands_out_from_its_paper(
    tab: Page,
    report: Report,
    media: Literal["screen", "print"],
    scheme: Literal["light", "dark"],
    is_dark: bool,
) -> None:
    tab.emulate_media(media=media, color_scheme=scheme)
    tab.goto(report("ishigami").as_uri())

    def luminances(selector: str, colour: str) -> set[float]:
        script = f"all => all.map(one => getComputedStyle(one).{colour})"
        return set(map(luminance, tab.locator(selector).evaluate_all(script)))

    (paper,) = luminances("body", "backgroundColor") | luminances("svg > rect", "fill")
    assert (paper < 0.5) == is_dark
    for ink in luminances("li, td, figcaption", "color") | luminances("svg text", "fill"):
        assert (max(ink, paper) + 0.05) / (min(ink, paper) + 0.05) >= 4.5


def test_print_unfolds_what_repeats_the_study(tab: Page, report: Report) -> None:
    tab.goto(report("400-inputs").as_uri())
    is_shown = "document.querySelector('#study pre').checkVisibility()"
    assert not tab.evaluate(is_shown)
    tab.emulate_media(media="print")
    assert tab.evaluate(is_shown)
