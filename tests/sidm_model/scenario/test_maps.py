"""The verdict's map against direct verdicts."""

import numpy as np
import pytest

from sidm_model import InputError, Scenario
from sidm_model.observations import Measurements
from sidm_model.scenario import polygons
from sidm_model.scenario.maps import verdict_map

CASES = {
    "scalar": ({"alpha": 0.012}, False),
    "scalar relic": ({"halos": "measurements"}, True),
    "asymmetric scalar": ({"alpha": 0.05, "asymmetric": True, "decays": "visible"}, False),
    "vector relic": ({"potential": "mixed", "decays": "visible"}, True),
    "repulsive": ({"potential": "repulsive", "alpha": 0.03, "halos": "measurements"}, False),
}


def directly(scenario, relic, m_x, m_phi):
    """The status, and the tests that exclude the model."""
    moved = scenario.replace(m_x_gev=m_x, m_phi_mev=m_phi)
    alpha = moved.relic.solve().alpha if relic else moved.model.alpha
    if alpha is None:
        return "excluded", None
    verdict = moved.replace(alpha=alpha).verdict()
    failed = (key for key, test in verdict.applied.items() if test.status == "excluded")
    return verdict.status, ", ".join(failed)


@pytest.mark.parametrize("case", CASES)
def test_each_colour_and_its_reasons_agree_with_direct_verdicts(case):
    """As many points in each colour, though the allowed one is a small share of the plane."""
    changes, relic = CASES[case]
    scenario = Scenario().replace(**changes)
    drawn = verdict_map(scenario, relic)
    m_x, m_phi = np.meshgrid(np.geomspace(0.011, 9e3, 301), np.geomspace(0.11, 9e3, 301))
    status, reason = drawn.at(m_x, m_phi)
    assert ((status == "excluded") & (reason == "")).mean() < 1e-3  # nothing is left blank
    rng, agreed = np.random.default_rng(1), []
    for colour in np.unique(status):
        for i in rng.choice(np.flatnonzero(status == colour), 5):
            found, failed = directly(scenario, relic, m_x.flat[i], m_phi.flat[i])
            agreed.append(found == colour and failed in (None, reason.flat[i]))
    assert len(agreed) >= 10 and agreed.count(False) <= 1
    regions = (drawn.allowed, drawn.passing, *drawn.excluded.values())
    assert sum(x.size for region in regions for x, _ in region) < 5000


def test_the_corners_and_a_heavy_mediator_have_a_reason():
    drawn = verdict_map(Scenario(decays="visible"))
    assert drawn.at(0.01, 1e4) == ("excluded", "relic")
    assert drawn.at(1e4, 0.1) == ("excluded", "relic, mediator")
    with pytest.raises(InputError, match="m_x_gev"):
        drawn.at(2e4, 1.0)


def test_an_asymmetry_has_no_room_at_the_symmetric_coupling():
    scenario = Scenario(asymmetric=True).replace(m_x_gev=81, m_phi_mev=56)
    assert verdict_map(scenario, relic=True).at(81, 56) == ("excluded", "relic")
    assert directly(scenario, True, 81, 56) == ("excluded", "relic")


def test_a_long_table_with_limits_keeps_its_scatter():
    true = Scenario().replace(m_x_gev=10, m_phi_mev=20, alpha=0.01, potential="repulsive")
    v, rng = np.geomspace(30, 1500, 150), np.random.default_rng(2)
    rates = v * true.model.mean_sigma_over_m(v / 1.596, power=1) * 10 ** rng.normal(0, 0.5, 150)
    limit = np.arange(150) % 10 == 0
    data = Measurements(["dwarf"] * 150, v, rates, 0 * v + 0.05, 0 * v + 0.5, limit.astype(int))
    scenario = true.replace(halos="measurements", measurements=data)
    drawn = verdict_map(scenario)
    assert "bins" in drawn.note
    masses = np.geomspace(5, 20, 12)
    direct = [directly(scenario, False, m_x, 20.0)[0] for m_x in masses]
    assert "allowed" in direct and (drawn.at(masses, 20.0)[0] != direct).sum() <= 1


def test_a_hole_stays_open():
    x, y = np.meshgrid(np.linspace(-3, 3, 200), np.linspace(-3, 3, 200))
    (ring,) = polygons.polygons(x, y, 0.5 - abs(np.hypot(x, y) - 1.5))
    assert (ring[:-1].conj() * ring[1:]).imag.sum() / 2 == pytest.approx(3 * np.pi, rel=0.005)
    radii = np.array([0, 0.98, 1.02, 1.98, 2.02])
    assert polygons.contain([ring], radii, 0 * radii).tolist() == [False, False, True, True, False]
