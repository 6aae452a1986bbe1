"""The search for the nearest allowed model."""

import numpy as np
import pytest

from sidm_model import InputError, Scenario
from sidm_model.scenario.search import search_allowed

KEYS = ("m_x_gev", "m_phi_mev", "alpha")


def numbers(scenario):
    return np.array([getattr(scenario.model, key) for key in KEYS])


@pytest.mark.parametrize(
    ("changes", "keeps_alpha"),
    [
        ({}, True),
        ({"m_x_gev": 1e-2, "m_phi_mev": 1e4, "alpha": 1.0}, False),
        ({"potential": "mixed", "halos": "measurements", "alpha": 0.1}, False),
        ({"potential": "repulsive", "decays": "visible", "alpha": 0.07}, False),
        ({"potential": "repulsive", "m_x_gev": 3e5, "m_phi_mev": 1e-2}, True),
    ],
)
def test_the_result_passes_as_shown_and_when_nudged(changes, keeps_alpha):
    start, done = Scenario().replace(**changes), []
    before = numbers(start)
    found = start.nearest_allowed(progress=done.append)
    assert (numbers(start) == before).all() and done == sorted(done) and done[-1] == 1
    assert (found.model.alpha == start.model.alpha) == keeps_alpha
    for key, value in zip(KEYS, numbers(found), strict=True):
        low, high = found.model.param[key].softbounds
        assert low <= value <= high and value == float(f"{value:.3g}")
        for factor in (0.99, 1, 1.01):
            assert found.replace(**{key: value * factor}).verdict().status == "allowed"
    assert (numbers(found.nearest_allowed()) == numbers(found)).all()


def test_a_near_miss_moves_only_a_little():
    start = Scenario().replace(m_x_gev=81, m_phi_mev=50, alpha=0.012)
    assert start.verdict().status == "marginal"
    assert np.linalg.norm(np.log(numbers(start.nearest_allowed()) / numbers(start))) < 0.1


def test_it_keeps_to_the_relic_coupling():
    found = Scenario(halos="measurements").nearest_allowed(relic=True)
    assert found.verdict().status == "allowed"
    assert found.model.alpha == found.relic.solve().alpha


def test_a_symmetric_vector_that_decays_visibly_conflicts_with_the_cmb():
    start = Scenario(decays="visible").replace(potential="mixed")
    nearest = search_allowed(start)
    assert nearest.scenario is None and nearest.conflict == ("dwarfs", "relic", "cmb")
    assert "“Dwarfs”, “Relic density” and “CMB”" in nearest.message
    # Too little scattering in dwarfs is only marginal.
    assert search_allowed(start, accept="marginal").scenario.verdict().status == "marginal"


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="accept"):
        search_allowed(Scenario(), accept="excluded")
    with pytest.raises(InputError, match="must be a Scenario"):
        search_allowed(Scenario().model)
    with pytest.raises(InputError, match="v0_dwarf_kms"):
        Scenario(v0_dwarf_kms=0.01).nearest_allowed()
