import numpy as np
from playwright.sync_api import expect

from dashboard.state import State
from dashboard.tabs.catalog import draw
from tests.browser.driver import Visitor
from tests.dashboard.tabs.test_galaxy import CURVE, TRUE


def test_choose_a_galaxy_move_the_model_and_keep_an_upload(browser, server):
    visitor = Visitor(browser, server.url, tab="halos", halo_view="galaxy", **TRUE)
    page, name = visitor.page, visitor.page.get_by_role("combobox", name="Galaxy", exact=True)
    try:
        name.fill("spiral")
        name.press("Enter")
        name.press("ArrowUp")
        visitor.wait_for(galaxy="Synthetic faint disc")
        visitor.type("Mediator m", "30")
        visitor.wait_for(m_phi_mev=30)
        expect(page.get_by_text("not yet refitted")).to_have_count(0)
        state = State(**TRUE | {"m_phi_mev": 30}, galaxy="Synthetic faint disc")
        finished = draw("galaxy_curve", state)[1].layers["total"]["y"]
        np.testing.assert_allclose(visitor.layer("galaxy_curve", "total")[1], finished)
        expect(page.locator(".note", has_text="Refitted at each")).to_be_in_viewport(ratio=0.99)

        visitor.press("Upload galaxies")
        with page.expect_file_chooser() as chooser:
            visitor.press("Choose files…")
        chooser.value.set_files({"name": "mine.csv", "mimeType": "text/csv", "buffer": CURVE})
        page.wait_for_function("location.search.includes('galaxy=mine')")
        page.reload()
        visitor.wait_until_loaded()
        expect(name).to_have_value("mine")
        expect(page.get_by_text("has no galaxy")).to_have_count(0)
        assert list(visitor.layer("galaxy_curve", "data")[1]) == [14, 25, 41, 58, 64]
    finally:
        page.close()
    assert visitor.problems == []
    assert "Traceback" not in server.log.read_text()
