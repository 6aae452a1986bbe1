import numpy as np
import pytest

from dashboard.lessons.files import find_lessons
from dashboard.page import Dashboard
from dashboard.pins import Pin
from dashboard.plots import CROSS_SECTION, to_holoviews
from dashboard.plots.export import export_plot
from dashboard.plots.halo import COLLAPSE_TIMES, CORE_HISTORY, DENSITY_PROFILE, fate_of
from dashboard.plots.measured import FIT_MAP, RATE
from dashboard.plots.spec import polygons
from dashboard.settings import Settings
from dashboard.state import State
from dashboard.views.halo_controls import halo_presets
from sidm_model.halo import median_concentration
from sidm_model.observations import Measurements, fit_masses, published_measurements


def settings_with(**values):
    state = State()
    assert state.change(values) == []
    return state.settings()


def test_the_map_shows_each_island_of_the_fit_in_every_back_end():
    drawing, fit = FIT_MAP.drawing(settings_with(show_fit=True)), fit_masses(alpha=3e-3)
    assert len(polygons(drawing.layers["fit_95"])) == len(fit.regions[0.95]) > 1
    assert drawing.layers["best"]["y"] == pytest.approx([fit.m_x_gev])
    assert len(to_holoviews(FIT_MAP, drawing).get(2).split()) == len(fit.regions[0.95])
    assert export_plot(FIT_MAP, drawing, "svg").startswith(b"<?xml")


def test_the_fit_follows_the_coupling_and_the_button_goes_to_its_best_point():
    page = Dashboard({"tab": "halos", "show_fit": "true"})
    page.state.change({"alpha": 1 / 137, "potential": "repulsive"})
    page.tabs["halos"].fit.bar._handle_msg({"action": "go"})
    fit = fit_masses(alpha=1 / 137, potential="repulsive")
    assert (page.state.m_x_gev, page.state.m_phi_mev) == pytest.approx(fit[:2])


def test_a_long_table_with_awkward_labels_fits_the_state_and_stays_text():
    random = np.random.default_rng(0)
    kinds = [f'#<b>$"{index % 7}, {"é" * 31}' for index in range(10_000)]
    columns = random.uniform([10, 1e-19, 0, 1e-4], [2000, 1e-18, 1e-4, 2e-4], (10_000, 4)).T
    drawing = RATE.drawing(settings_with(measurements=Measurements(kinds, *columns).to_csv()))
    assert drawing.labels["kind_0"].startswith(r'#<b>\$"0,')
    assert drawing.labels["kind_4"] == "others"
    assert "of its 10,000 rows" in drawing.note


def test_a_broken_table_in_a_link_leaves_the_loaded_one():
    state, own = State(), published_measurements().to_csv()
    state.change({"measurements": own})
    (problem,) = state.change({"measurements": own.replace("27.2", "slow")})
    assert "row 2, column mean_v_kms" in problem
    assert state.measurements == own


def test_limits_are_drawn_on_request():
    assert "limits" not in CROSS_SECTION.drawing(settings_with()).layers
    layers = CROSS_SECTION.drawing(settings_with(show_limits=True)).layers
    assert (20, 0.57) in zip(layers["limits"]["x"], layers["limits"]["y"], strict=True)


def test_a_collapsed_halo_is_not_drawn_past_the_model():
    settings = settings_with(m_x_gev=1.0, m_phi_mev=1.0, halo_concentration=40.0)
    fate, drawing = fate_of(settings), DENSITY_PROFILE.drawing(settings)
    assert list(drawing.layers) == ["nfw"]
    assert drawing.note.startswith("Collapsed")
    times = CORE_HISTORY.drawing(settings).layers["core"]["x"]
    assert times.max() == pytest.approx(1.1 * fate.collapse_time_gyr)


def test_presets_have_the_median_concentration():
    for name, values in halo_presets().items():
        assert State().change(values) == []
        ratio = values["halo_concentration"] / median_concentration(values["halo_mass_msun"])
        assert (abs(ratio - 1) < 0.03) != name.startswith("Concentrated")


def test_the_lesson_on_cores_says_what_the_model_does():
    young, dense, masses = (
        [Settings(step.before), Settings(step.after)] for step in find_lessons()[0]["cores"].steps
    )
    assert fate_of(young[0]).profile.r_c < fate_of(young[1]).profile.r_c / 5
    assert fate_of(young[1]).stage == "core forming"
    assert fate_of(dense[1]).collapse_time_gyr < fate_of(dense[0]).collapse_time_gyr / 4
    constant, resonant = (COLLAPSE_TIMES.drawing(one).layers["times"]["y"] for one in masses)
    assert (np.diff(constant) < 0).all()
    assert constant.min() > 10
    assert (np.diff(resonant) > 0).all()
    assert resonant[-1] > 1e3


def test_leaving_a_presented_plot_for_the_other_question_restores_the_grid():
    page = Dashboard({"tab": "halos", "present": "rate"})
    cards = page.tabs["halos"].cards
    assert [card.card.visible for card in cards] == [True, False, False]
    page.state.change({"halo_view": "halo"})
    assert page.state.present == ""
    assert all(card.card.visible for card in cards)


def test_a_pin_at_the_relic_coupling_is_drawn_with_no_caveat():
    own = settings_with(coupling="vector")
    pin = Pin("Relic", own.m_x_gev, own.m_phi_mev, own.alpha, own.potential)
    settings = settings_with(
        coupling="vector", m_x_gev=20.0, pins=[pin, pin._replace(name="B", alpha=0.1)]
    )
    labels = FIT_MAP.drawing(settings).labels
    assert (labels["pin_1"], labels["pin_2"]) == ("1: Relic", "2: B (own $α_X$)")
    np.testing.assert_array_equal(
        RATE.drawing(settings).layers["pin_1"]["y"], RATE.drawing(own).layers["model"]["y"]
    )


def test_every_objection_to_a_link_is_shown():
    text = Dashboard({"m_x_gev": "-3", "present": "foo", "lesson": "zzz"}).notice.text
    assert all(word in text for word in ("m_x_gev", "'foo'", "'zzz'"))
