import pytest
from playwright.sync_api import expect

from sidm_model.assets import asset_path
from tests.browser.driver import Visitor


@pytest.fixture(scope="module")
def researcher(browser, server):
    own = Visitor(browser, server.url, tab="halos", alpha=1 / 137, potential="repulsive")
    yield own
    own.page.close()
    assert own.problems == []
    assert "Traceback" not in server.log.read_text()


def upload(visitor, name, content):
    with visitor.page.expect_file_chooser() as chooser:
        visitor.page.get_by_role("button", name="Your own table…").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def test_fit_and_go_to_the_best_point(researcher):
    researcher.press("Fit the masses")
    researcher.press("Go to the best fit, χ² = 30.9")
    results = researcher.page.get_by_role("region", name="Halo results")
    expect(results).to_contain_text("30.9")
    assert researcher.layer("fit_map", "model") == pytest.approx(
        researcher.layer("fit_map", "best")
    )


def test_an_own_table_survives_a_bad_upload_and_a_reload(researcher):
    page = researcher.page
    lines = asset_path("data", "halo_measurements.csv").read_text().splitlines()[:9]
    table = "\r\n".join(lines).replace(",", ";").replace(".", ",").replace("LSB", "<b>$x$")
    results = page.get_by_role("region", name="Halo results")
    upload(researcher, "mine.csv", table.encode("utf-16"))
    expect(results).to_contain_text("for 8 measurements")
    expect(page.get_by_text("<b>$x$")).to_be_visible()

    upload(researcher, "bad.csv", table.replace("45,3", "?").encode())
    expect(page.get_by_text("bad.csv: row 3, column mean_v_kms")).to_be_visible()
    upload(researcher, "big.csv", b" " * 5_000_001)
    expect(page.get_by_text("big.csv: the file must be at most 5 MB")).to_be_visible()
    page.reload()
    researcher.wait_until_loaded()
    expect(results).to_contain_text("for 8 measurements")


def test_a_halo_follows_its_preset(researcher):
    researcher.press("What happens to a halo?")
    researcher.choose("Halo", "Cluster")
    researcher.wait_for(halo_concentration="4.2")
    assert researcher.layer("collapse_times", "halo")[0] == [1e15]
    researcher.press("Does it fit?")
    expect(researcher.slider("Concentration")).to_be_hidden()


def test_a_simulation_file_says_what_it_holds_before_it_is_saved(researcher):
    page = researcher.page
    researcher.press("Simulate it…")
    page.get_by_label("Format").select_option("arepo")
    expect(page.get_by_text("Holds the transfer cross section")).to_be_visible()
    with page.expect_download() as download:
        researcher.press("Download sidm_cross_reaction_0.txt")
    assert len(download.value.path().read_text().splitlines()) == 1000
    page.get_by_label("From (km/s)").fill("fast")
    page.keyboard.press("Tab")
    expect(page.get_by_text("“From” must be")).to_be_visible()
    page.keyboard.press("Escape")
