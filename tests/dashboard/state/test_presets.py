import itertools

import pytest

from dashboard.state import State
from dashboard.state.presets import matching_preset, presets
from dashboard.ui.results import verdict
from dashboard.ui.snap import snap_to_resonance


def preset_model(name):
    return State(**presets()[name].values).settings().model


@pytest.mark.parametrize("preset", presets().values(), ids=presets())
def test_each_preset_is_valid_and_recognised(preset):
    state = State()
    assert state.change(preset.values) == []
    assert matching_preset(state) is preset


@pytest.mark.parametrize(
    ("name", "v_kms", "sigma"),
    [
        ("s-wave, 1 cm²/g (Table I)", 10, 1.0655),
        ("s-wave, 10 cm²/g (Table I)", 10, 9.868),
        ("p-wave resonance (Fig. 5)", 9.85, 29.2),
        ("Many partial waves (Fig. 2)", 1000, 4.858e-3),
    ],
)
def test_benchmarks_have_their_corrected_values(name, v_kms, sigma):
    assert preset_model(name).sigma_over_m(v_kms) == pytest.approx(sigma, rel=3e-3)


def test_the_numbers_in_the_notes():
    assert preset_model("Antiresonance (Fig. 3)").b == pytest.approx(4.4657, abs=1e-4)
    assert preset_model("Born limit").b == pytest.approx(0.03)
    assert 2 * preset_model("Classical, RefP2 (Fig. 5)").kappa(10) == pytest.approx(10, rel=1e-3)


def test_the_default_model_shows_a_resonance_and_is_allowed():
    settings = State().settings()
    _, sigma = settings.model.sigma_curve()
    assert sigma.max() > 10 * sigma[0]
    for halo in settings.halos:
        mean = settings.model.mean_sigma_over_m(halo.v0_kms)
        assert verdict(halo.key, mean, settings).tone == "good"


@pytest.mark.parametrize(
    ("halo", "words"),
    [
        ("dwarf", ["too weak", "in range", "in range", "too strong"]),
        ("cluster", ["allowed", "marginal", "excluded", "excluded"]),
    ],
)
def test_verdicts(halo, words):
    assert [verdict(halo, s, State().settings()).words for s in (0.05, 0.5, 5, 50)] == words


@pytest.mark.parametrize(
    ("m_x", "m_phi", "alpha"), list(itertools.product((0.01, 1e4), (0.1, 1e4), (1e-6, 1.0)))
)
def test_snapping_reaches_a_threshold_from_every_corner(m_x, m_phi, alpha):
    state = State(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha)
    message = snap_to_resonance(state)
    model = state.settings().model
    assert model.b == pytest.approx(model.nearest_resonance().b, rel=1e-8)
    assert f"{model.nearest_resonance().wave}-wave" in message
