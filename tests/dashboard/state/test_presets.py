import itertools
import re

import pytest

from dashboard.plots.halos.halo import fate_of
from dashboard.state import State
from dashboard.state.opening import opening_values
from dashboard.state.presets import matching_preset, presets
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


def test_the_opening_model_is_an_allowed_thermal_relic_with_a_resonance():
    settings = State(**opening_values()).settings()
    assert settings.verdict.status == "allowed"
    assert settings.alpha == pytest.approx(settings.scenario.relic.alpha(), rel=5e-3)
    v, sigma = settings.model.sigma_curve()
    assert v[sigma.argmax()] == pytest.approx(57, abs=1)
    assert sigma.max() > 5 * sigma[: sigma.argmax()].min()
    assert settings.verdict.tests["measurements"].would_be == "excluded"  # as its note admits
    assert fate_of(settings).stage == "core forming"
    assert fate_of(settings).sigma_eff_over_m > 0.3


# Words, and the tests that a preset must pass if its name or note has them
CLAIMS = {
    r"allowed|viable|surviv|passes|consistent": None,
    r"relic|observed density": ["relic"],
    r"meets the levels": ["dwarfs", "milky_way", "clusters"],
    r"(makes|gives).* cores?\b": ["dwarfs"],
    r"\bfits?\b": ["measurements"],
}


@pytest.mark.parametrize("preset", presets().values(), ids=presets())
def test_no_preset_claims_more_than_its_verdict(preset):
    state = State(decays="visible", asymmetric=True, halos="measurements")
    state.change(preset.values)
    verdict = state.settings().verdict
    assert state.mediator == state.settings().scenario.mediator
    for words, keys in CLAIMS.items():
        if re.search(words, f"{preset.name} {preset.note}", re.IGNORECASE):
            assert {verdict.tests[key].status for key in keys or verdict.applied} == {"allowed"}
    if "levels would exclude" in preset.note:
        assert state.settings().supposing(halos="levels").verdict.status == "excluded"
    if "too much" in preset.note:
        assert verdict.tests["relic"].words == "too much"


@pytest.mark.parametrize(
    ("m_x", "m_phi", "alpha"), list(itertools.product((0.01, 1e4), (0.1, 1e4), (1e-6, 1.0)))
)
def test_snapping_reaches_a_threshold_from_every_corner(m_x, m_phi, alpha):
    state = State(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha)
    message = snap_to_resonance(state)
    model = state.settings().model
    assert model.b == pytest.approx(model.nearest_resonance().b, rel=1e-8)
    assert f"{model.nearest_resonance().wave}-wave" in message
