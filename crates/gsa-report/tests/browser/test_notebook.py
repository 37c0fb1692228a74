"""The report in the frame that a notebook shows it in."""

import mobius_gsa as gsa
from playwright.sync_api import Page, expect


def test_a_link_scrolls_the_report_and_loads_nothing(tab: Page) -> None:
    result = gsa.run({"model": {"builtin": "ishigami"}}, n=64)
    address, requests = "http://notebook.invalid/lab", []
    tab.route(
        "**", lambda route: route.fulfill(body=result._repr_html_(), content_type="text/html")
    )
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(address)
    frame = tab.frame_locator("iframe")
    expect(frame.locator("#study h2")).not_to_be_in_viewport()
    frame.get_by_role("link", name="The study").click()
    expect(frame.locator("#study h2")).to_be_in_viewport()
    assert (tab.url, requests) == (address, [address])
