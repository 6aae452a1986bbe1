import pytest
from playwright.sync_api import expect

from dashboard.state import State
from dashboard.state.fitting import fit_for
from sidm_model.assets import asset_path
from sidm_model.observations import published_measurements, read_measurements
from tests.browser.driver import Visitor


@pytest.fixture(scope="module")
def researcher(browser, server):
    own = Visitor(browser, server.url, tab="halos", alpha=1 / 137, potential="repulsive")
    yield own
    own.page.close()
    assert own.problems == []
    assert "Traceback" not in server.log.read_text()


def upload(visitor, name, content):
    visitor.press("Your own table…")
    with visitor.page.expect_file_chooser() as chooser:
        visitor.press("Choose a file…")
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})
    expect(visitor.page.get_by_role("dialog")).to_be_hidden()


def test_a_links_fit_is_shown_even_if_it_ends_while_the_page_loads(browser, server):
    link = {"tab": "halos", "show_fit": "true", "coupling": "scalar", "t_kd_mev": 1000}
    own = Visitor(browser, server.url, **link)
    try:
        note = own.page.get_by_text("the regions are rough")
        expect(note).to_be_in_viewport(ratio=0.99, timeout=60_000)
        expect(own.page.get_by_role("button", name="Go to the best fit, χ² =")).to_be_visible()
    finally:
        own.page.close()


def test_fit_and_go_to_the_best_point(researcher):
    researcher.press("Fit the masses")
    researcher.press("Go to the best fit, χ² = 30.9")
    results = researcher.page.get_by_role("region", name="Halo results")
    expect(results).to_contain_text("30.9")
    assert researcher.layer("fit_map", "model") == pytest.approx(
        researcher.layer("fit_map", "best")
    )


def test_going_straight_from_a_typed_coupling_reaches_its_own_best_fit(researcher):
    best = fit_for(State(alpha=0.05, potential="repulsive").settings())
    researcher.box("Coupling").fill("0.05")
    researcher.press("Go to the best fit")
    researcher.wait_for(alpha=0.05)
    researcher.page.wait_for_function(
        "mass => Math.abs(new URLSearchParams(sidmPainted.query).get('m_x_gev') / mass - 1) < 1e-4",
        arg=best.m_x_gev,
        timeout=60_000,
    )
    assert researcher.layer("fit_map", "model").ravel() == pytest.approx(best[1::-1], rel=1e-4)


def test_the_template_is_a_table_that_can_be_uploaded(researcher):
    researcher.press("Your own table…")
    with researcher.page.expect_download() as download:
        researcher.press("Download a template")
    researcher.page.keyboard.press("Escape")
    assert read_measurements(download.value.path()).to_csv() == published_measurements().to_csv()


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
    assert len(download.value.path().read_text().splitlines()) == 20_000
    with page.expect_download() as download:
        researcher.press("Download scatter_states.txt")
    assert download.value.path().read_text() == "0 1\n"
    page.get_by_label("Format").select_option("sigma0-w")
    page.locator("select#kind").select_option("sigma-eff")
    expect(page.get_by_text("from 10 to 300 km/s is")).to_be_visible()
    expect(page.get_by_role("button", name="scatter_states.txt")).to_be_hidden()
    page.get_by_label("From (km/s)").fill("fast")
    page.keyboard.press("Tab")
    expect(page.get_by_text("“From” must be")).to_be_visible()
    page.keyboard.press("Escape")


def test_one_click_saves_an_edited_range_unless_it_brings_a_new_warning(researcher):
    page, saved = researcher.page, []
    page.on("download", lambda download: saved.append(download))
    researcher.press("Simulate it…")
    page.get_by_label("Format").select_option("gizmo")
    expect(page.get_by_text("This form does not suit")).to_be_visible()
    # First with a warning that has been seen, then with none
    for last in ("2900", "10"):
        page.get_by_label("To (km/s)").fill(last)
        with page.expect_download() as download:
            researcher.press("Download gizmo_parameters.txt")
        assert f"from 3 to {last} km/s" in download.value.path().read_text()

    page.get_by_label("To (km/s)").fill("5000")
    researcher.press("Download gizmo_parameters.txt")
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    with page.expect_download() as download:
        researcher.press("Download gizmo_parameters.txt")
    assert "from 3 to 5000 km/s" in download.value.path().read_text()
    assert len(saved) == 3
    page.keyboard.press("Escape")
