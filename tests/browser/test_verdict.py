from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Visitor


def test_from_an_excluded_model_to_an_allowed_one_and_back(browser, server):
    visitor = Visitor(browser, server.url, tab="verdict", coupling="scalar", m_x_gev=50)
    page = visitor.page
    expect(page.get_by_text("Click to move the model.")).to_be_visible()
    overall = page.locator(".overall .verdict")

    page.mouse.move(*visitor.position("verdict_map", 3000, 0.1), steps=3)
    expect(page.locator(".read-out b").first).to_have_text("Excluded by the relic density")
    page.mouse.click(*visitor.position("verdict_map", 1, 10))
    page.wait_for_function("new URLSearchParams(sidmPainted.query).get('m_x_gev') != 50")
    expect(overall).to_have_text("excluded")
    clicked = visitor.painted()
    assert float(clicked["m_x_gev"]) == pytest.approx(10, rel=0.1)

    visitor.press("Find an allowed model")
    expect(overall).to_have_text("allowed")
    visitor.press("Step back")
    visitor.wait_for(**clicked)
    expect(page.locator(".found")).to_be_hidden()

    visitor.choose("Coupling", "Free")
    expect(page.get_by_role("heading", name="The verdict at α")).to_be_visible()

    visitor.press("Download: Scorecard")
    expect(page.get_by_role("button", name="SVG")).to_be_hidden()
    with page.expect_download() as download:
        visitor.press("LaTeX")
    assert r"Verdict & excluded \\" in Path(download.value.path()).read_text()
    assert visitor.problems == []
    page.close()
