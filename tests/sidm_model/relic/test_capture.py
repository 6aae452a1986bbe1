"""Bound states, a heavy mediator and unitarity."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from sidm_model import ThermalRelic
from sidm_model.relic import UnitarityWarning, capture


def coupling(**settings):
    return ThermalRelic(**settings).solve().alpha


def by_quadrature(alpha, m_phi, t):
    """The effective rate for m_X = 1, integrated over the velocity."""
    near = 1.679808 * m_phi / alpha
    binding = alpha**2 / 4 * (1 - near) ** 2

    def integrand(v):
        zeta, omega, kappa = alpha / v, v**2 / 4 + binding, v / 2 / m_phi
        s = max(0, 1 - (m_phi / omega) ** 2)
        rate = math.pi * alpha**2 * 2 * math.pi * zeta / -math.expm1(-2 * math.pi * zeta)
        rate *= 512 / 3 * zeta**4 * math.exp(-4 * zeta * math.atan(1 / zeta)) / (1 + zeta**2) ** 2
        rate *= math.sqrt(s) * (3 - s) / 2 * kappa**3 / (1 + kappa**3) / -math.expm1(-omega / t)
        return rate * 4 * math.pi * v**2 * math.exp(-(v**2) / 4 / t) / (4 * math.pi * t) ** 1.5

    slowest = 2 * math.sqrt(max(m_phi - binding, 0))
    mean = quad(integrand, slowest, slowest + 12 * math.sqrt(t), epsabs=0, limit=200)[0]
    ionisation = mean * (t / 4 / math.pi) ** 1.5 * math.exp(-binding / t)
    singlet = alpha**5 / 2 * (1 - near**2)
    triplet = singlet * 4 * alpha * (math.pi**2 - 9) / (9 * math.pi)
    return mean * (singlet / (singlet + ionisation) / 4 + 3 / 4 * triplet / (triplet + ionisation))


@pytest.mark.parametrize(("alpha", "m_phi"), [(0.1, 1e-5), (0.1, 3e-3), (0.02, 3e-4), (0.5, 0.03)])
def test_the_rate_against_a_plain_quadrature(alpha, m_phi):
    t = np.geomspace(3e-5, 0.1, 7)
    expected = [by_quadrature(alpha, m_phi, one) for one in t]
    found = capture.effective_rate(alpha, 1 / m_phi, np.sqrt(2 * t))
    np.testing.assert_allclose(found, expected, rtol=3e-3)


@pytest.mark.parametrize(("m_x_gev", "lowered"), [(1e3, 0.03), (1e4, 0.19)])
def test_capture_lowers_the_vector_coupling(m_x_gev, lowered):
    on, off = (coupling(m_x_gev=m_x_gev, m_phi_mev=100, bound_states=b) for b in (True, False))
    assert 1 - on / off == pytest.approx(lowered, abs=0.005)


@pytest.mark.parametrize(
    "settings",
    [{"mediator": "scalar"}, {"sommerfeld": False}, {"conventions": "paper"}, {"m_phi_mev": 1e6}],
)
def test_where_nothing_is_captured(settings):
    on, off = (coupling(m_x_gev=3000, bound_states=b, **settings) for b in (True, False))
    assert on == pytest.approx(off, rel=1e-5)


@pytest.mark.parametrize(("mediator", "factor"), [("vector", 0.536685), ("scalar", 3.39735)])
def test_a_heavy_mediator_reaches_the_cmb_except_in_the_papers_conventions(mediator, factor):
    for conventions, expected in [("exact", factor), ("paper", 1)]:
        same = {"mediator": mediator, "conventions": conventions, "sommerfeld": False}
        heavy, light = (
            ThermalRelic(m_x_gev=10, m_phi_mev=m_phi, **same).cmb_excess(1e-3)
            for m_phi in (9000, 1)
        )
        assert heavy / light == pytest.approx(expected * math.sqrt(0.19), rel=1e-4)


def test_capture_is_slight_at_recombination():
    on, off = (
        ThermalRelic(m_x_gev=1e4, m_phi_mev=0.1, t_kd_mev=0.01, bound_states=b).cmb_excess(0.12)
        for b in (True, False)
    )
    assert 1 < on / off < 1.02


@pytest.mark.parametrize("bound_states", [True, False])
def test_unitarity_ends_relics_near_140_tev(bound_states):
    relic = ThermalRelic(m_x_gev=1.3e5, m_phi_mev=100, bound_states=bound_states)
    assert "unitarity" not in relic.solve().message
    relic.m_x_gev = 1.45e5
    with pytest.warns(UnitarityWarning, match="past unitarity"):
        assert relic.omega_h2(relic.alpha()) < relic.least_omega_h2()


@pytest.mark.filterwarnings("error")
def test_a_density_past_unitarity_warns():
    relic = ThermalRelic(m_x_gev=1e4)
    assert relic.omega_h2(0.4) > relic.least_omega_h2()
    with pytest.warns(UnitarityWarning, match="α = 0.8 is past unitarity"):
        relic.omega_h2(0.8)
