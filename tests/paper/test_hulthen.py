"""Section VI: the analytic s-wave result, and the benchmarks of Table I."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from sidm_model import YukawaModel, approximations, solver
from sidm_model.units import C_KMS


def test_the_antiresonance_roots():
    roots = np.sqrt(approximations.hulthen_antiresonances(5, screening=1))
    assert roots == approx([1.69, 2.75, 3.78, 4.80, 5.81], abs=0.005)


def test_weak_scattering_fixes_the_screening_at_1_55():
    exact = solver.cross_section(1e-3, 1e-4)
    screening = brentq(
        lambda s: approximations.hulthen_transfer(1e-3, 1e-4, "attractive", s) / exact - 1, 1, 2
    )
    assert screening == approx(1.55, abs=0.005)


def test_weak_annihilation_fixes_the_screening_at_1_64():
    # Slow and weak, Hulthén's S_s − 1 is (π²/3)·b/screening.
    excess = solver.sommerfeld(1e-3, 1e-4) - 1
    assert math.pi**2 / 3 * 1e-4 / excess == approx(1.64, abs=0.006)
    assert approximations.hulthen_sommerfeld(1e-3, 1e-4, "attractive") - 1 == approx(
        excess, rel=1e-3
    )


def test_the_screening_that_places_a_resonance_falls_from_1_68_to_1_57():
    screenings = [solver.resonance(n) / n**2 for n in (1, 2, 3, 30)]
    assert screenings == approx([1.68, 1.61, 1.59, 1.57], abs=0.005)


@pytest.mark.parametrize(
    ("alpha", "potential", "median", "share_over_two"),
    [
        (0.001, "attractive", 1.13, 0.10),
        (0.1, "attractive", 1.46, 0.355),
        (0.001, "repulsive", 1.15, 0),
        (0.1, "repulsive", 1.37, 0.047),
    ],
)
def test_the_agreement_in_figure_7(alpha, potential, median, share_over_two):
    v = 10 / C_KMS
    mass_ratio = np.geomspace(10, 1 / v, 1000)
    point = (mass_ratio * v / 2, alpha * mass_ratio, potential)
    ratio = approximations.hulthen_transfer(*point) / solver.cross_section(*point)
    factor = np.maximum(ratio, 1 / ratio)
    assert [np.median(factor), np.mean(factor > 2)] == approx([median, share_over_two], abs=0.005)


@pytest.mark.parametrize(
    ("m_x_gev", "m_phi_mev", "alpha", "sigma"),
    [(210, 2800, 0.023, 0.0043), (100, 670, 0.011, 0.21)],
)
def test_table_1_as_printed_misses_the_resonance(m_x_gev, m_phi_mev, alpha, sigma):
    model = YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha)
    assert float(f"{model.sigma_over_m(10):.2g}") == sigma


@pytest.mark.parametrize(
    ("m_x_gev", "m_phi_mev", "alpha", "sigma", "momentum", "share_of_limit"),
    [(210, 2875.33, 0.023, 1.0655, 0.24, 0.98), (100, 654.837, 0.011, 9.868, 0.51, 0.93)],
)
def test_table_1_on_resonance_is_s_wave_up_to_clusters(
    m_x_gev, m_phi_mev, alpha, sigma, momentum, share_of_limit
):
    model = YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha)
    assert model.sigma_over_m(10) == approx(sigma, rel=1e-4)
    assert 2 * model.kappa(1000) == approx(momentum, abs=0.005)
    assert model.sigma_over_m(1000) * 100**2 / sigma == approx(share_of_limit, abs=0.005)
    isotropic = model.sigma_over_m(1000) / (4 * math.pi)
    assert model.dsigma_over_m(1000, [-1, 0, 1]) == approx(isotropic, rel=0.05)
