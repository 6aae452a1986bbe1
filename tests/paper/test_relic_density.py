"""Section VII: the relic coupling, and what it does and does not depend on."""

import math

import pytest
from pytest import approx

from sidm_model import ThermalRelic, solver
from sidm_model.relic.annihilation import MEDIATORS, Channel


def coupling(m_x_gev, mediator, **settings):
    """At the m_φ = 10 MeV and T_kd = 1 MeV of Fig. 8, unless given, and with no capture."""
    settings = {"m_phi_mev": 10, "t_kd_mev": 1, "bound_states": False} | settings
    return ThermalRelic(m_x_gev=m_x_gev, mediator=mediator, **settings).solve().alpha


@pytest.mark.parametrize(
    ("m_x_gev", "m_phi_mev", "paper", "exact"),
    [(210, 2800, 0.0229, 0.0301), (100, 670, 0.0111, 0.0148)],
)
def test_the_couplings_of_table_1(m_x_gev, m_phi_mev, paper, exact):
    found = [
        coupling(m_x_gev, "scalar", m_phi_mev=m_phi_mev, conventions=conventions)
        for conventions in ("paper", "exact")
    ]
    assert found == approx([paper, exact], abs=5e-5)


def test_three_eighths_for_three_quarters_raises_the_scalar_coupling_by_root_two():
    def change(mediator):
        paper = coupling(100, mediator, sommerfeld=False, conventions="paper")
        return coupling(100, mediator, sommerfeld=False) / paper

    # The vector's change is that of the target density alone.
    assert change("vector") == approx(0.956, abs=0.002)
    assert change("scalar") / change("vector") == approx(math.sqrt(2), rel=0.005)


def test_the_s_wave_freeze_out_estimate_needs_n_plus_one():
    # With the printed n(n + 1), this would be the logarithm of zero.
    relic, alpha = ThermalRelic(m_x_gev=100), 3.342e-3
    by_hand = math.log(0.038 * 1.22e19 * 100 * 2 / math.sqrt(80) * math.pi * alpha**2 / 100**2)
    x_f, _ = relic.estimated_freeze_out(alpha)
    assert x_f == approx(by_hand - math.log(by_hand) / 2, abs=0.05)
    assert [x_f, relic.freeze_out(alpha).x_f] == approx([22.7, 24.4], abs=0.05)


@pytest.mark.parametrize(
    ("mediator", "factors"),
    [("vector", [0.997, 0.97, 0.79, 0.62]), ("scalar", [0.995, 0.94, 0.63, 0.40])],
)
def test_sommerfeld_lowers_the_coupling_by_order_one_above_a_tev(mediator, factors):
    found = [
        coupling(mass, mediator) / coupling(mass, mediator, sommerfeld=False)
        for mass in (10, 100, 1000, 3000)
    ]
    assert found == approx(factors, abs=0.005)


@pytest.mark.parametrize(
    ("mediator", "m_x_gev", "mean"),
    [("vector", 100, 1.03), ("vector", 1000, 1.28), ("scalar", 100, 1.09), ("scalar", 1000, 1.92)],
)
def test_the_enhancement_at_freeze_out_is_negligible_only_below_a_tev(mediator, m_x_gev, mean):
    alpha, ell = coupling(m_x_gev, mediator), MEDIATORS.index(mediator)
    x_f = ThermalRelic(m_x_gev=m_x_gev, m_phi_mev=10, mediator=mediator).freeze_out(alpha).x_f
    mass_ratio = m_x_gev / 0.01
    kappa0 = mass_ratio * math.sqrt(2 / x_f) / 2
    found = solver.mean_sommerfeld(kappa0, alpha * mass_ratio, "attractive", ell, 2 * ell)
    assert found == approx(mean, abs=0.005)


@pytest.mark.parametrize("mediator", MEDIATORS)
@pytest.mark.parametrize("m_x_gev", [1000, 10_000])
def test_above_a_tev_the_mediator_mass_hardly_matters(m_x_gev, mediator):
    others = [coupling(m_x_gev, mediator, m_phi_mev=m_phi_mev) for m_phi_mev in (1, 100)]
    assert others == approx([coupling(m_x_gev, mediator)] * 2, rel=2e-3)


@pytest.mark.parametrize(
    ("mediator", "conventions", "percent"),
    [
        ("vector", "exact", [-0.4, -2.9, -7.9, -4.4, -2.7]),
        ("vector", "paper", [-0.4, -2.9, -7.7, -4.8, -2.6]),
        ("scalar", "exact", [27.5, 0.9, -0.2, -1.8, -1.3]),
        ("scalar", "paper", [27.9, 0.9, 0.0, -1.2, -1.1]),
    ],
)
def test_decoupling_at_1_gev_can_change_alpha_by_over_3_percent(mediator, conventions, percent):
    def change(mass):
        early = coupling(mass, mediator, conventions=conventions, t_kd_mev=1e3)
        return 100 * (early / coupling(mass, mediator, conventions=conventions) - 1)

    assert [change(mass) for mass in (10, 100, 300, 3000, 10_000)] == approx(percent, abs=0.1)


def density_near_resonance(detuning, t_kd_mev, conventions):
    """Ωh² over its target, for a 100 GeV vector model beside its fourth resonance, near 13 MeV."""
    alpha = coupling(100, "vector", conventions=conventions)
    m_phi_mev = 1e5 * alpha / Channel("vector", conventions).threshold(4) * (1 + detuning)
    relic = ThermalRelic(
        m_x_gev=100, m_phi_mev=m_phi_mev, t_kd_mev=t_kd_mev, conventions=conventions
    )
    return relic.omega_h2(alpha) / relic.target_omega_h2


@pytest.mark.parametrize(
    ("conventions", "t_kd_mev", "shares"),
    [
        ("exact", 1, [1.00, 0.68, 0.26]),
        ("paper", 1, [1.00, 0.67, 0.23]),
        ("exact", 1e3, [0.81, 0.06, 0.01]),
    ],
)
def test_annihilation_resumes_close_to_a_resonance(conventions, t_kd_mev, shares):
    found = [density_near_resonance(off, t_kd_mev, conventions) for off in (1e-2, 1e-4, 1e-5)]
    assert found == approx(shares, abs=0.01)
