"""Section IV B: the curves of Figs. 3 and 4."""

import math

import numpy as np
import pytest
from pytest import approx

from sidm_model import solver
from sidm_model.units import C_KMS, CM2_PER_G
from tests.paper.models import SIGNS, model_at


def share_of_s_wave_limit(model, v_kms):
    limit = 16 * math.pi * CM2_PER_G / model.m_x_gev**3 / (np.array(v_kms) / C_KMS) ** 2
    return model.sigma_over_m(v_kms) / limit


def test_the_first_s_wave_resonance_is_at_1_68_and_reaches_16_pi_over_mv_squared():
    assert solver.resonance(1) == approx(1.68, abs=5e-4)
    assert share_of_s_wave_limit(model_at(solver.resonance(1)), [0.01, 1, 100]) == approx(
        1, abs=1e-3
    )


def test_the_rounded_resonance_levels_off_below_one_km_per_second():
    shares = share_of_s_wave_limit(model_at(1.68), [0.1, 1, 10])
    assert shares == approx([0.098, 0.916, 0.999], abs=1e-3)


def test_the_antiresonance_is_at_4_4657_and_4_52_dips_at_a_finite_velocity():
    assert solver.antiresonance(1) == approx(4.4657, abs=5e-5)
    printed = model_at(4.52)
    assert model_at(4.4657).sigma_over_m(0.01) < 1e-6 * printed.sigma_over_m(0.01)
    v_kms, sigma = printed.sigma_curve(1, 300, points=1000)
    assert v_kms[sigma.argmin()] == approx(114, abs=1)
    assert sigma[0] / printed.approximate_sigma_over_m("born", 1)[0] == approx(4.2e-4, rel=0.01)


def test_b_17_6_has_a_p_wave_peak_near_30_km_per_second():
    v_kms, sigma = model_at(17.6).sigma_curve(1, 1000, points=2000)
    assert v_kms[sigma.argmax()] == approx(31.2, abs=0.1)
    assert list(solver.narrow_peaks(17.6).ell) == [1]


@pytest.mark.parametrize("potential", SIGNS)
def test_fast_scattering_is_coulomb_but_keeps_a_logarithm_of_the_mediator_mass(potential):
    v_kms = 29_000
    coulomb = 8 * math.pi * 1e-2**2 * CM2_PER_G / 100**3 / (v_kms / C_KMS) ** 4
    models = [model_at(b, potential) for b in (10, 100, 1000)]
    logarithms = np.array([model.sigma_over_m(v_kms) for model in models]) / coulomb
    assert logarithms == approx([8.1, 12.7, 17.3], abs=0.06)
    assert np.diff(logarithms) == approx(2 * math.log(10), rel=0.01)
    slower, faster = models[-1].sigma_over_m([v_kms / 1.01, v_kms])
    assert math.log(faster / slower) / math.log(1.01) == approx(-3.88, abs=0.005)


@pytest.mark.parametrize("potential", SIGNS)
def test_another_alpha_or_mass_only_shifts_the_axes(potential):
    v_kms = np.array([3, 31, 1000])
    original = model_at(17.6, potential).sigma_over_m(v_kms) * 100**3
    other = model_at(17.6, potential, alpha=0.1, m_x_gev=7).sigma_over_m(10 * v_kms) * 7**3
    assert other * (0.1 / 1e-2) ** 2 == approx(original, rel=1e-8)


def test_repulsion_has_no_peaks_and_grows_with_the_range():
    v_kms = np.geomspace(1, 1e4, 100)
    sigma = np.array([model_at(b, "repulsive").sigma_over_m(v_kms) for b in (1, 10, 100, 1000)])
    assert (np.diff(sigma, axis=0) > 0).all()
    assert (np.diff(sigma, axis=1) < 0).all()
