"""The Explore tab in Chromium, driven by mouse and keyboard."""

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.plots.typeset import rounded
from sidm_model import YukawaModel
from tests.browser.driver import Visitor

P_WAVE = {"m_x_gev": 100, "m_phi_mev": 17.06, "alpha": 3e-3, "potential": "attractive"}


@pytest.fixture
def p_wave(visitor):
    visitor.choose("Preset", "p-wave resonance")
    visitor.wait_for(**P_WAVE)
    return visitor


def painted_model(visitor):
    shown = visitor.painted()
    numbers = {key: float(shown[key]) for key in ("m_x_gev", "m_phi_mev", "alpha")}
    return YukawaModel(potential=shown["potential"], **numbers)


def assert_shows_its_model(visitor):
    model = painted_model(visitor)
    v, sigma = visitor.layer("cross_section", "exact")
    np.testing.assert_allclose(sigma[::20], model.sigma_over_m(v[::20]), rtol=1e-2)
    assert visitor.layer("allowed", "model").tolist() == [[model.m_phi_mev], [model.m_x_gev]]
    results = visitor.page.get_by_role("region", name="Results")
    expect(results).to_contain_text(rounded(model.mean_sigma_over_m(10)))


def test_four_plots_fill_a_small_laptop_screen(visitor):
    boxes = [card.bounding_box() for card in visitor.page.locator(".card:visible").all()]
    assert len({(box["x"], box["y"]) for box in boxes}) == 4
    assert 740 < max(box["y"] + box["height"] for box in boxes) <= 768
    assert 1340 < max(box["x"] + box["width"] for box in boxes) <= 1366
    assert_shows_its_model(visitor)


def test_plots_follow_a_drag_before_the_button_is_released(p_wave):
    mouse = p_wave.page.mouse
    mouse.move(*p_wave.along("Mediator", 0.45))
    mouse.down()
    for fraction in (0.6, 0.8):
        mouse.move(*p_wave.along("Mediator", fraction), steps=8)
        value = float(p_wave.box("Mediator").input_value())
        assert np.log10(value) == pytest.approx(-1 + 5 * fraction, abs=0.03)
        p_wave.wait_for(m_phi_mev=value)
        assert_shows_its_model(p_wave)
    mouse.up()


def test_keys_step_finely(p_wave):
    for key, value in (("ArrowRight", 17.099), ("Shift+ArrowLeft", 17.097), ("End", 1e4)):
        p_wave.slider("Mediator").press(key)
        p_wave.wait_for(m_phi_mev=value)
    assert_shows_its_model(p_wave)


def test_a_box_takes_a_fraction_and_refuses_nonsense(p_wave):
    p_wave.type("Coupling", "1/137")
    p_wave.wait_for(alpha=1 / 137)
    for text, message in (("<b>x</b>", "not '<b>x</b>'"), ("7", "from 1e-06 to 1, not 7")):
        p_wave.type("Coupling", text)
        expect(p_wave.page.get_by_role("alert").filter(has_text=message)).to_be_visible()
    assert painted_model(p_wave).alpha == 1 / 137
    p_wave.type("Coupling", "0,003")
    p_wave.wait_for(alpha=0.003)
    expect(p_wave.box("Coupling")).to_have_attribute("aria-invalid", "false")


def test_a_click_on_the_map_moves_the_model_and_snapping_finds_a_resonance(p_wave):
    p_wave.page.mouse.click(*p_wave.position("allowed", 200, 100))
    p_wave.page.wait_for_function("!sidmPainted.query.includes('17.06')")
    model = painted_model(p_wave)
    assert (model.m_phi_mev, model.m_x_gev) == pytest.approx((200, 100), rel=0.1)
    expect(p_wave.box("Mediator")).to_have_value(f"{model.m_phi_mev:g}")
    p_wave.press("Snap to nearest resonance")
    p_wave.page.wait_for_function(f"!sidmPainted.query.includes('={model.m_phi_mev:g}&alpha')")
    assert painted_model(p_wave).b == pytest.approx(1.679808, rel=1e-6)


def test_hovering_reads_out_the_curve(p_wave):
    p_wave.page.mouse.move(*p_wave.position("cross_section", 100, 1), steps=2)
    read_out = p_wave.page.locator(".read-out b")
    expect(read_out).to_have_count(2)
    v, sigma = map(float, read_out.all_inner_texts())
    assert v == pytest.approx(100, rel=0.1)
    assert sigma == pytest.approx(YukawaModel(**P_WAVE).sigma_over_m(v), rel=2e-3)


def test_options_and_theme_reach_the_plots_and_the_address(p_wave):
    page = p_wave.page
    p_wave.press("Curves and approximations")
    page.get_by_role("checkbox", name="Hulthén").check()
    p_wave.wait_for(hulthen="true")
    assert p_wave.layer("cross_section", "hulthen").size > 0
    p_wave.press("Mass ratio")
    p_wave.press("Toggle theme")
    p_wave.press("Repulsive")
    p_wave.wait_for(sommerfeld_view="mass", theme="dark", potential="repulsive")
    expect(page.get_by_role("heading", name="Sommerfeld suppression")).to_be_visible()
    expect(page.get_by_text("does not annihilate")).to_be_visible()
    assert p_wave.layer("mean_sommerfeld", "dwarf")[1].max() <= 1.001
    assert_shows_its_model(p_wave)
    page.wait_for_function("location.search == `?${sidmPainted.query}`")


def test_a_link_keeps_its_good_values_and_names_the_bad(browser, server, visitor):
    before = visitor.painted()
    link = {"m_x_gev": "<i>heavy</i>", "m_phi_mev": "3,5", "kind": "viscosity", "theme": "dark"}
    other = Visitor(browser, server.url, **link)
    message = other.page.get_by_role("alert").filter(has_text="m_x_gev must be a number")
    expect(message).to_contain_text("<i>heavy</i>")
    expect(other.box("Mediator")).to_have_value("3.5")
    expect(other.page.get_by_text("no factor 3/2")).to_be_visible()
    expect(other.page.locator(".card").first).to_have_css("color-scheme", "dark")
    other.press("Dismiss")
    expect(message).to_be_hidden()
    assert other.problems == []
    assert visitor.painted() == before
    other.page.close()
