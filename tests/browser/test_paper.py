from playwright.sync_api import expect

from tests.browser.driver import Visitor


def test_a_link_opens_a_figure_and_a_button_loads_its_model(browser, server):
    visitor = Visitor(browser, server.url, tab="paper", figure="table")
    page = visitor.page
    expect(page.get_by_role("cell", name="0.120").first).to_be_visible()
    visitor.press("The paper’s")
    expect(page.get_by_role("cell", name="0.110").first).to_be_visible()
    visitor.press("Download: Table I")
    with page.expect_download() as download:
        visitor.press("CSV")
    assert download.value.suggested_filename == "sidm_table_1_paper.csv"
    assert "# conventions = paper" in download.value.path().read_text("utf-8")

    page.get_by_role("button", name="Fig. 4").press("Enter")
    expect(page.get_by_role("heading", name="Repulsive, ")).to_be_visible()
    page.get_by_role("button", name="b = 30").click()
    visitor.wait_for(potential="repulsive", alpha="0.01")
    shown = visitor.painted()
    assert "tab" not in shown
    assert round(10 * float(shown["m_x_gev"]) / float(shown["m_phi_mev"]), 4) == 30
    assert visitor.problems == []
    assert "Traceback" not in server.log.read_text()
    page.close()


def test_a_link_opens_a_figure_that_is_still_being_computed(browser, server):
    visitor = Visitor(browser, server.url, tab="paper", figure="7")
    expect(visitor.page.locator(".card")).to_have_count(6, timeout=90_000)
    expect(visitor.page.locator("label.job")).to_have_count(0)
    assert visitor.problems == []
    visitor.page.close()
