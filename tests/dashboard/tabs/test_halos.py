import html

import numpy as np
import pytest

from dashboard.features.lessons.files import find_lessons
from dashboard.page import Dashboard
from dashboard.plots import CROSS_SECTION, to_holoviews
from dashboard.plots.export import export_plot
from dashboard.plots.halos.halo import COLLAPSE_TIMES, CORE_HISTORY, DENSITY_PROFILE, fate_of
from dashboard.plots.halos.measured import FIT_MAP, RATE
from dashboard.plots.spec import polygons
from dashboard.plots.typeset import rounded
from dashboard.state import State, fitting
from dashboard.state.pins import Pin
from dashboard.state.settings import Settings
from dashboard.tabs.halos.controls import halo_presets
from dashboard.tabs.halos.results import halo_results, limits_table
from dashboard.tabs.halos.simulation import _prepared
from dashboard.tabs.halos.view import Halos
from sidm_model import InputError
from sidm_model.halo import median_concentration
from sidm_model.observations import (
    Measurements,
    chi2,
    fit_masses,
    parse_measurements,
    published_limits,
    published_measurements,
)


def settings_with(**values):
    state = State()
    assert state.change(values) == []
    return state.settings()


def test_the_map_shows_each_island_of_the_fit_in_every_back_end():
    drawing, fit = FIT_MAP.drawing(settings_with(show_fit=True)), fit_masses(alpha=3e-3)
    assert len(polygons(drawing.layers["fit_95"])) == len(fit.regions[0.95]) > 1
    assert drawing.layers["best"]["y"] == [float(f"{fit.m_x_gev:.4g}")]
    assert len(to_holoviews(FIT_MAP, drawing).get(2).split()) == len(fit.regions[0.95])
    assert export_plot(FIT_MAP, drawing, "svg").startswith(b"<?xml")


def test_the_fit_follows_the_coupling_and_the_button_goes_to_its_best_point():
    page = Dashboard({"tab": "halos", "show_fit": "true"})
    page.state.change({"alpha": 1 / 137, "potential": "repulsive"})
    page.tabs["halos"].fit.bar._handle_msg({"action": "go"})
    fit = fit_masses(alpha=1 / 137, potential="repulsive")
    assert [page.state.m_x_gev, page.state.m_phi_mev] == [float(f"{x:.4g}") for x in fit[:2]]
    assert chi2(page.state.settings().model) == pytest.approx(fit.chi2, abs=0.005)


@pytest.mark.parametrize("moved", [False, True])
def test_the_button_waits_for_the_current_fit_unless_the_model_moves(monkeypatch, moved):
    monkeypatch.setattr(fitting, "_FITS", {})
    state = State(show_fit=True)
    controls = Halos(state).fit  # with no frame loop, so that the test says when a frame comes

    def frames():
        for _ in range(2):
            controls.display(controls.compute(state.settings()))

    frames()
    state.change({"alpha": 1 / 137, "potential": "repulsive"})
    controls.bar._handle_msg({"action": "go"})
    assert (state.m_x_gev, controls.bar.going) == (State().m_x_gev, True)
    if moved:
        state.change({"m_x_gev": 3.0})
    frames()
    assert state.m_x_gev == pytest.approx(3 if moved else 17.1, rel=0.01)
    assert not controls.bar.going


def test_the_map_closes_in_on_the_fit_and_holds_still_for_a_small_move():
    near = {"show_fit": True, "m_x_gev": 10.5, "m_phi_mev": 29.0}
    drawing = FIT_MAP.drawing(settings_with(**near))
    left, right = held = FIT_MAP.limits("x", drawing)
    outline = drawing.layers["fit_95"]["x"]
    assert left < outline.min() < outline.max() < right < 11 * left
    moved = FIT_MAP.drawing(settings_with(**near | {"m_phi_mev": 1.05 * outline.max()}))
    assert FIT_MAP.limits("x", moved, held) == held
    far = FIT_MAP.drawing(settings_with(**near | {"m_phi_mev": 1e4}))
    assert FIT_MAP.limits("x", far, held)[1] == pytest.approx(1e4)


def test_a_leftover_coupling_is_named_on_the_tab_and_in_a_simulation_file():
    asked = {"format": "gizmo", "v_min_kms": "3", "v_max_kms": "3000"}
    for m_phi_mev, missing in ((2000.0, True), (20.0, False)):
        settings = settings_with(coupling="vector", m_x_gev=1.0, m_phi_mev=m_phi_mev)
        made = _prepared(settings, asked)
        for text in (halo_results().compute(settings), made["text"], " ".join(made["warnings"])):
            assert ("No coupling works" in text) == missing
        assert made["text"].isascii()


def test_one_measurement_is_too_few_to_call_a_fit():
    own = Measurements(["halo"], [50.0], [10.0], [0.1], [5.0]).to_csv()
    results = halo_results().compute(settings_with(measurements=own))
    assert "for 1 measurement<" in results
    assert "too few to test" in results


def test_a_table_without_a_header_is_not_asked_for_the_optional_column():
    with pytest.raises(InputError, match="must have mean_v_kms") as error:
        parse_measurements(b"1,2,3,4")
    assert "kind" not in str(error.value)


def test_each_limit_is_listed_with_its_own_caveat():
    caveats = {html.escape(limit.caveat) for limit in published_limits()} - {""}
    assert len(caveats) == len(published_limits())
    assert all(caveat in limits_table().html for caveat in caveats)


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


@pytest.mark.parametrize(
    ("age", "words"), [(0.1, "too small to see"), (10, "core forming")], ids=["young", "old"]
)
def test_the_core_radius_is_printed_and_drawn(age, words):
    settings = Settings(
        find_lessons()[0]["cores"].steps[0].before
        | {"halo_age_gyr": age, "measurements": "", "pins": ()}
    )
    drawing, profile = DENSITY_PROFILE.drawing(settings), fate_of(settings).profile
    (radius,) = drawing.layers["core"]["x"]
    assert profile.density(radius) == pytest.approx(profile.central_density / 2)
    history = CORE_HISTORY.drawing(settings).layers["core"]
    assert np.interp(age, history["x"], history["kpc"]) == pytest.approx(radius, rel=0.01)
    line = halo_results().compute(settings)
    assert f"<strong>{rounded(radius, 2)}</strong> kpc" in line and words in line


def test_presets_have_the_median_concentration():
    for name, values in halo_presets().items():
        assert State().change(values) == []
        ratio = values["halo_concentration"] / median_concentration(values["halo_mass_msun"])
        assert (abs(ratio - 1) < 0.03) != name.startswith("Concentrated")


def test_the_lesson_on_cores_says_what_the_model_does():
    young, dense, masses = (
        [Settings(values | {"pins": ()}) for values in (step.before, step.after)]
        for step in find_lessons()[0]["cores"].steps
    )
    first, later = (fate_of(one).profile.core_radius_kpc for one in young)
    assert first < later / 2.5
    assert [fate_of(one).stage for one in young] == ["barely changed", "core forming"]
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


@pytest.mark.parametrize(
    ("rate", "words"),
    [(1e9, ("for 1 limit<", "within the limits")), (1e-9, ("(1 violated)", "poor fit"))],
)
def test_a_limit_is_not_counted_as_a_measurement(rate, words):
    own = Measurements(["halo"], [50.0], [rate], [0.1], [0.1], [1]).to_csv()
    results = halo_results().compute(settings_with(measurements=own))
    assert all(word in results for word in words)


def test_a_table_of_limits_alone_starts_no_fit():
    own = Measurements(["halo"], [50.0], [10.0], [0.1], [0.1], [1]).to_csv()
    state = State(show_fit=True, measurements=own)
    controls = Halos(state).fit
    controls.display(controls.compute(state.settings()))
    controls.bar._handle_msg({"action": "go"})
    assert (controls.progress.markup.html, controls.bar.going) == ("", False)
    assert "no best fit" in FIT_MAP.drawing(state.settings()).note
