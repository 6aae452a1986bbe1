"""Section IV C: the two benchmarks of Fig. 5."""

import math

import numpy as np
import pytest
from pytest import approx

from sidm_model import YukawaModel, approximations, solver

WIDE_ANGLES = [-0.5, 0, 0.5]


def ref_p2():
    """RefP2, with its free parameter fixed by m_X v/m_φ = 10 at 10 km/s."""
    return YukawaModel(m_x_gev=503.1, m_phi_mev=1.678, alpha=4.716e-3)


def p_wave_benchmark(m_phi_mev=17.06):
    return YukawaModel(m_x_gev=100, m_phi_mev=m_phi_mev, alpha=3e-3)


def viscosity_over_transfer(model, v_kms):
    """⅔ for isotropic scattering, ⅖ for a pure p wave, and near 2 for a forward peak."""
    return model.sigma_over_m(v_kms, "viscosity") / model.sigma_over_m(v_kms)


def test_the_classical_fit_gives_22_7_where_sigma_v_peaks():
    # v_max² = 2α m_φ/π m_X is β = π, and v goes as 1/√β.
    beta = np.geomspace(0.3, 30, 2000)
    rate = approximations.classical_attractive(beta) / np.sqrt(beta)
    assert beta[rate.argmax()] == approx(math.pi, rel=0.01)
    assert math.pi * approximations.classical_attractive(math.pi) == approx(22.7, abs=0.05)


@pytest.mark.parametrize("kappa", [5, 25])
def test_the_exact_value_at_v_max_is_29_3_whichever_mass_ratio_is_chosen(kappa):
    assert math.pi * solver.cross_section(kappa, 2 * math.pi * kappa**2) == approx(29.3, abs=0.05)


def test_ref_p2_scatters_more_than_its_nominal_value():
    model = ref_p2()
    assert model.beta(30) == approx(math.pi, rel=1e-3)
    assert model.approximate_sigma_over_m("classical", 30)[0] == approx(3.5, abs=0.005)
    assert model.sigma_over_m(30) == approx(4.52, abs=0.005)
    v_kms = np.geomspace(10, 100, 400)
    assert v_kms[(v_kms * model.sigma_over_m(v_kms)).argmax()] == approx(28.4, abs=0.2)


def test_ref_p2_is_isotropic_on_average_at_10_but_not_at_30_km_per_second():
    ratios = viscosity_over_transfer(ref_p2(), [10, 30, 1000])
    assert ratios == approx([0.67, 0.41, 1.82], abs=0.005)


def test_rutherford_holds_at_small_beta_not_large():
    model = ref_p2()
    assert model.beta(1000) < 1 < model.beta(10)
    fast, slow = (
        model.dsigma_over_m(v_kms, WIDE_ANGLES) / model.rutherford_over_m(v_kms, WIDE_ANGLES)
        for v_kms in (1000, 10)
    )
    assert fast == approx(1, abs=0.01)
    assert slow.max() < 0.02


@pytest.mark.parametrize(
    ("m_phi_mev", "peak_kms", "peak", "at_10"),
    [(17, 7.70, 48.7, 4.745), (17.06, 9.84, 29.25, 28.59)],
)
def test_the_p_wave_peak(m_phi_mev, peak_kms, peak, at_10):
    model = p_wave_benchmark(m_phi_mev)
    v_kms = np.linspace(7, 11, 2001)
    sigma = model.sigma_over_m(v_kms)
    assert v_kms[sigma.argmax()] == approx(peak_kms, abs=0.005)
    assert [sigma.max(), model.sigma_over_m(10)] == approx([peak, at_10], rel=1e-3)


def test_the_p_wave_benchmark_goes_from_flat_through_cos_squared_to_rutherford():
    model, cosines = p_wave_benchmark(), [-1, 0, 1]
    slow, resonant = (
        4 * math.pi * model.dsigma_over_m(v_kms, cosines) / model.sigma_over_m(v_kms, "total")
        for v_kms in (1, 10)
    )
    assert slow == approx(1, abs=0.04)
    # A pure cos²θ would give 1, 0 and 1: the s wave tilts it.
    assert resonant / 3 == approx([0.90, 0.02, 1.04], abs=0.005)
    assert viscosity_over_transfer(model, 9.84) == approx(0.43, abs=0.005)
    fast = model.dsigma_over_m(1000, WIDE_ANGLES) / model.rutherford_over_m(1000, WIDE_ANGLES)
    assert fast == approx(1, abs=0.17)
