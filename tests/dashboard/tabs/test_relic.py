import json

import numpy as np
import pytest

from dashboard.cli import main
from dashboard.plots import ALLOWED
from dashboard.plots.relic.freeze_out import ABUNDANCE, DENSITY, RELIC_COUPLING
from dashboard.state import State
from dashboard.state.fitting import fit_inputs
from dashboard.state.link import apply_texts, to_query
from dashboard.state.presets import presets
from dashboard.tabs.relic.view import Relic
from dashboard.ui.results import ResultsLine
from dashboard.ui.snap import snap_to_resonance
from sidm_model import ThermalRelic


def state_with(**values):
    state = State()
    assert state.change(values) == []
    return state


def test_alpha_and_the_sign_follow_the_masses():
    state = state_with(coupling="vector")
    state.change({"m_x_gev": 20.0, "conventions": "paper"})
    expected = (
        ThermalRelic(m_x_gev=20, m_phi_mev=state.m_phi_mev, conventions="paper").solve().alpha
    )
    assert (state.alpha, state.potential) == (pytest.approx(expected, rel=1e-6), "mixed")
    state.change({"mediator": "scalar"})
    assert (state.coupling, state.potential) == ("scalar", "attractive")


def test_a_preset_frees_the_coupling():
    state = state_with(coupling="scalar")
    state.change(presets()["Born limit"].values)
    assert (state.coupling, state.alpha) == ("free", 1e-5)


def test_a_relic_coupling_below_the_slider_survives_the_link():
    state = state_with(coupling="vector", m_x_gev=0.01, m_phi_mev=1.0)
    assert state.alpha < 1e-6
    opened = State()
    assert apply_texts(opened, dict(pair.split("=") for pair in to_query(state).split("&"))) == []
    assert opened.values() == state.values()
    opened.change({"coupling": "free"})
    assert opened.alpha == 1e-6


def test_the_results_say_when_no_coupling_works():
    state = state_with(coupling="scalar", m_x_gev=1.0, m_phi_mev=2000.0)
    assert "No coupling works" in ResultsLine().compute(state.settings())


def test_snapping_keeps_the_relic_coupling():
    state = state_with(coupling="scalar", m_x_gev=210.0, m_phi_mev=3500.0)
    assert "s-wave bound state 1" in snap_to_resonance(state)
    assert state.coupling == "scalar"
    assert state.settings().model.b == pytest.approx(1.679808, rel=1e-5)


@pytest.mark.parametrize("m_x_gev", [0.01, 3.0, 1e4])
@pytest.mark.parametrize("m_phi_mev", [0.1, 1e4])
@pytest.mark.parametrize("coupling", ["free", "vector", "scalar"])
def test_the_tab_draws_at_the_ends_of_the_sliders(m_x_gev, m_phi_mev, coupling):
    state = state_with(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, coupling=coupling, shade_cmb=True)
    for plot in (ABUNDANCE, RELIC_COUPLING, DENSITY, ALLOWED):
        layers = plot.drawing(state.settings()).layers.values()
        assert any(len(layer["x"]) > 1 for layer in layers)
        assert all(np.isfinite(column).all() for layer in layers for column in layer.values())
    assert Relic(state).results.compute(state.settings()).count('class="result"') == 4


@pytest.mark.parametrize("t_kd_mev", [1.0, 100.0])
def test_the_curve_of_couplings_passes_through_the_relic_model(t_kd_mev):
    state = state_with(coupling="scalar", m_x_gev=2000.0, t_kd_mev=t_kd_mev)
    layers = RELIC_COUPLING.drawing(state.settings()).layers
    enhanced, plain = (
        np.exp(np.interp(np.log(2000), np.log(layers[name]["x"]), np.log(layers[name]["y"])))
        for name in ("enhanced", "plain")
    )
    assert enhanced == pytest.approx(state.alpha, rel=0.015)
    assert plain > 1.5 * enhanced


def test_the_command(capsys):
    model = ["relic", "--m-x-gev", "210", "--m-phi-mev", "2800", "--mediator", "scalar"]
    assert main([*model, "--conventions", "paper"]) == 0
    assert float(capsys.readouterr().out) == pytest.approx(0.0229, rel=2e-3)
    assert main(["relic", "--m-x-gev", "1", "--m-phi-mev", "2000"]) == 1
    assert "cannot annihilate" in capsys.readouterr().err


def test_the_model_is_marked_on_the_density_curve_while_it_is_in_the_frame():
    layers = DENSITY.drawing(State().settings()).layers
    curve, model = layers["density"], layers["model"]
    assert model["y"] == pytest.approx(np.interp(model["x"], curve["x"], curve["y"]), rel=0.02)
    assert "model" not in DENSITY.drawing(state_with(alpha=0.1).settings()).layers


@pytest.mark.parametrize(
    ("potential", "alpha", "words"),
    [
        ("mixed", 0.1, "too little"),
        ("repulsive", 0.1, "leaves room"),
        ("repulsive", 1e-3, "too much"),
    ],
)
def test_an_asymmetry_can_only_add_to_the_density(potential, alpha, words):
    state = state_with(potential=potential, alpha=alpha)
    assert words in Relic(state).results.compute(state.settings())


def test_bound_states_reach_the_coupling_the_link_and_the_plots():
    on, off = (state_with(coupling="vector", m_x_gev=1e4, bound_states=b) for b in (True, False))
    assert on.alpha / off.alpha == pytest.approx(0.81, abs=0.005)
    assert "bound_states=false" in to_query(off)
    assert fit_inputs(on.settings()) != fit_inputs(off.settings())
    for state in (on, off):
        curve = RELIC_COUPLING.drawing(state.settings()).layers["enhanced"]
        assert curve["y"][-1] == pytest.approx(state.alpha, rel=0.005)
        assert ("interpolation" in Relic(state).results.compute(state.settings())) == (state is on)
    lines = [ALLOWED.drawing(state.settings()).layers["dwarf_low"]["x"] for state in (on, off)]
    assert not np.array_equal(*lines)


@pytest.mark.parametrize(("alpha", "past"), [(0.4, False), (0.8, True)])
def test_the_tab_says_when_alpha_is_past_unitarity(alpha, past):
    state = state_with(m_x_gev=1e4, alpha=alpha, potential="mixed")
    assert ("past unitarity" in Relic(state).results.compute(state.settings())) == past


@pytest.mark.filterwarnings("default")
def test_the_command_takes_bound_states_and_warns_of_unitarity(capsys):
    model = ["relic", "--m-phi-mev", "100", "--m-x-gev"]
    for flags, expected in [([], 0.1199), (["--no-bound-states"], 0.1481)]:
        assert main([*model, "1e4", *flags]) == 0
        assert float(capsys.readouterr().out) == pytest.approx(expected, rel=2e-3)
    assert main([*model, "2e5"]) == 0
    assert "past unitarity" in capsys.readouterr().err


def test_the_fit_command_takes_the_freeze_out_flags(capsys):
    flags = ["--no-bound-states", "--conventions", "paper", "--json"]
    assert main(["fit", "--relic", "vector", *flags]) == 0
    fit = json.loads(capsys.readouterr().out)
    relic = ThermalRelic(m_x_gev=fit["m_x_gev"], m_phi_mev=fit["m_phi_mev"], conventions="paper")
    assert fit["alpha"] == pytest.approx(relic.solve().alpha, rel=1e-4)
    assert main(["fit", "--alpha", "0.01", "--no-bound-states"]) == 2
    assert "--no-bound-states changes the relic coupling" in capsys.readouterr().err
