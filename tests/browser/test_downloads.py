import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect


@pytest.fixture
def page(visitor):
    visitor.page.get_by_role("button", name="Explore", exact=True).click()
    return visitor.page


def opener(page):
    return page.get_by_role("button", name="Download: Cross section")


def test_the_csv_is_the_curve_on_screen(visitor, page):
    opener(page).click()
    with page.expect_download() as download:
        visitor.press("CSV")
    assert download.value.suggested_filename == "sidm_cross_section.csv"
    rows = pd.read_csv(download.value.path(), comment="#")
    exact = rows[rows.series == "exact"].iloc[:, 3:5].to_numpy().T
    np.testing.assert_allclose(exact, visitor.layer("cross_section", "exact"), rtol=1e-6)


def test_a_pdf_by_keyboard(page):
    opener(page).press("Enter")
    with page.expect_download() as download:
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            page.keyboard.press(key)
    assert download.value.path().read_bytes().startswith(b"%PDF")
    expect(opener(page)).to_be_focused()


def test_python_is_shown_and_copied_as_over_plain_http(visitor, page):
    page.context.grant_permissions(["clipboard-read"])
    page.evaluate(
        "Object.defineProperty(navigator, 'clipboard', {value: undefined, configurable: true})"
    )
    opener(page).click()
    visitor.press("Copy as Python")
    expect(page.get_by_text("Copied to the clipboard.")).to_be_visible()
    code, names = visitor.box("Python code").input_value(), {}
    page.keyboard.press("Escape")
    assert page.evaluate("delete navigator.clipboard, navigator.clipboard.readText()") == code
    page.context.clear_permissions()
    exec(code.partition("# The figure")[0], names)
    drawn = visitor.layer("cross_section", "exact")
    np.testing.assert_allclose(names["curves"]["exact"], drawn, rtol=1e-6)


def test_a_figure_has_the_zoomed_frame_and_a_caption(visitor, page):
    visitor._with_figure("cross_section", "figure.x_range.setv({start: 5, end: 50})")
    opener(page).click()
    page.get_by_label("Figure style").select_option("two")
    with page.expect_download() as download:
        visitor.press("SVG")
    svg = download.value.path().read_text()
    assert 'width="504pt"' in svg and ">Dwarfs<" in svg and "Clusters" not in svg
    opener(page).click()
    visitor.press("Copy caption")
    expect(visitor.box("Caption")).to_have_value(re.compile("The model has m_X = "))
    page.keyboard.press("Escape")
