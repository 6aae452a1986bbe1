"""The solver against limits, identities and a SciPy integration that shares no code with it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from sidm_model import YukawaModel, solver
from tests.sidm_model.solver import oracle

both_signs = pytest.mark.parametrize("potential", oracle.SIGNS)
CM2_PER_G = 2.1842581e-4  # one GeV⁻³
C_KMS = 299792.458


def assert_cross_sections(kappa, b, potential, expected):
    ours = {kind: solver.cross_section(kappa, b, potential, kind) for kind in expected}
    rtol = float(oracle.tolerance(kappa, b, potential))
    assert ours == pytest.approx(expected, rel=rtol, abs=0)


@pytest.mark.parametrize(
    ("kappa", "b", "potential"),
    [
        (0.02, 0.5, "repulsive"),
        (0.05, 9.0, "attractive"),  # just below the first p-wave threshold
        (0.3, 21.5, "attractive"),  # just below the first d-wave threshold
        (0.1, 3000.0, "attractive"),
        (0.1, 3000.0, "repulsive"),
        (1.0, 0.05, "attractive"),
        (2.5, 140.0, "attractive"),
        (6.0, 4.0, "repulsive"),
        (9.9, 2500.0, "attractive"),
        (12.0, 30.0, "repulsive"),
        (14.0, 8000.0, "attractive"),  # orbits wind round the barrier
        (25.0, 900.0, "repulsive"),
    ],
)
def test_against_a_plain_integration(kappa, b, potential):
    delta, factors = oracle.partial_waves(kappa, b, oracle.SIGNS[potential])
    assert_cross_sections(kappa, b, potential, oracle.cross_sections(kappa, delta))

    rtol = float(oracle.tolerance(kappa, b, potential))
    ours = [solver.sommerfeld(kappa, b, potential, ell) for ell in (0, 1)]
    assert_allclose(ours, factors, rtol=rtol)

    low_waves = solver.phase_shifts(kappa, b, potential)[:3]
    assert_allclose(np.sin(low_waves - delta[: len(low_waves)]), 0, atol=rtol)

    # Between diffraction peaks dσ nearly vanishes, so there the error is set against its median.
    cosines = np.linspace(-1, 1, 41)
    expected = oracle.differential(kappa, delta, cosines)
    ours = solver.differential(kappa, b, potential, cosines)
    assert_allclose(ours, expected, rtol=1e-3, atol=1e-4 * np.median(expected))


@both_signs
@pytest.mark.parametrize("kappa", [1e-6, 1e-2, 0.5, 3, 9.9, 15, 40, 300, 1e4, 1e8])
@pytest.mark.parametrize("b", [1e-11, 1e-6])
def test_born_limit(kappa, b, potential):
    assert_cross_sections(kappa, b, potential, oracle.born(kappa, b))
    for ell in (0, 1):
        assert solver.sommerfeld(kappa, b, potential, ell) == pytest.approx(1, rel=1e-4)


@both_signs
@pytest.mark.parametrize("kappa", [0.1, 3, 30])
def test_born_limit_in_angle(kappa, potential):
    cosines = np.linspace(-1, 1, 21)
    expected = (1e-6 / (1 + 2 * kappa**2 * (1 - cosines))) ** 2
    assert_allclose(solver.differential(kappa, 1e-6, potential, cosines), expected, rtol=1e-3)


@both_signs
@pytest.mark.parametrize("eta", [0.01, 0.3, 1, 4])
@pytest.mark.parametrize("kappa", [1e6, 1e8])
def test_coulomb_limit(kappa, eta, potential):
    b = 2 * kappa * eta
    assert_cross_sections(kappa, b, potential, oracle.coulomb(kappa, b))

    x = 2 * np.pi * eta * oracle.SIGNS[potential]
    s_wave = x / -np.expm1(-x)
    ours = [solver.sommerfeld(kappa, b, potential, ell) for ell in (0, 1)]
    assert_allclose(ours, [s_wave, s_wave * (1 + eta**2)], rtol=1e-3)


@both_signs
@pytest.mark.parametrize("beta", [0.02, 0.5, 5, 50])
def test_classical_limit(beta, potential):
    kappa = 3000.0
    expected = oracle.classical(beta, oracle.SIGNS[potential])
    assert_cross_sections(kappa, 2 * beta * kappa**2, potential, expected)


@both_signs
@pytest.mark.parametrize("b", [0.01, 1.0, 5.0, 100.0, 1e4])
def test_slow_scattering_is_set_by_the_scattering_length(b, potential):
    sigma = 4 * oracle.scattering_length(b, oracle.SIGNS[potential]) ** 2
    shares = {"total": 1, "transfer": 1, "viscosity": 2 / 3, "viscosity_even": 4 / 3}
    assert_cross_sections(1e-6, b, potential, {kind: sigma * shares[kind] for kind in shares})


@pytest.mark.parametrize("b", [1.679808, 6.447260, 14.342028, 25.371660])
def test_a_bound_state_at_threshold_saturates_unitarity(b):
    assert_cross_sections(1e-4, b, "attractive", {"total": 4e8})


ANGULAR_POINTS = [(0.2, 9.0), (2.0, 0.3), (5.0, 200.0), (15.0, 6000.0), (30.0, 50.0)]


@both_signs
@pytest.mark.parametrize(("kappa", "b"), ANGULAR_POINTS)
def test_optical_theorem(kappa, b, potential):
    forward = solver.amplitude(kappa, b, potential, 1.0)
    assert_cross_sections(kappa, b, potential, {"total": 4 * forward.imag / kappa})


@both_signs
@pytest.mark.parametrize(("kappa", "b"), ANGULAR_POINTS)
def test_angular_integrals_equal_the_sums(kappa, b, potential):
    cosines, weights = special.roots_legendre(800)
    dsigma = solver.differential(kappa, b, potential, cosines)
    f = solver.amplitude(kappa, b, potential, cosines)
    sine_squared = 1 - cosines**2
    even, odd = (np.abs(f + sign * f[::-1]) ** 2 / 2 * sine_squared for sign in (1, -1))
    integrands = {
        "total": dsigma,
        "transfer": dsigma * (1 - cosines),
        "viscosity": dsigma * sine_squared,
        "viscosity_even": even,
        "viscosity_odd": odd,
        "viscosity_spin_0": even,
        "viscosity_spin_half": even / 4 + 3 * odd / 4,
        "viscosity_spin_1": 2 * even / 3 + odd / 3,
    }
    integrals = {kind: 2 * weights @ values for kind, values in integrands.items()}
    assert_cross_sections(kappa, b, potential, integrals)


@both_signs
@pytest.mark.parametrize("kappa", [35.0, 120.0, 2000.0])
@pytest.mark.parametrize("beta", [1e-5, 1e-3, 0.1, 3, 100])
def test_smoothed_angles_integrate_to_the_transfer_cross_section(kappa, beta, potential):
    b = 2 * beta * kappa**2
    theta = np.r_[np.geomspace(0.01 / kappa, 0.1, 1500)[:-1], np.linspace(0.1, np.pi, 3000)]
    dsigma = solver.differential(kappa, b, potential, np.cos(theta))
    integral = 2 * np.trapezoid(dsigma * (1 - np.cos(theta)) * np.sin(theta), theta)
    expected = solver.cross_section(kappa, b, potential, "transfer")
    assert integral == pytest.approx(expected, rel=0.02, abs=0)


def test_physical_units_against_the_born_formula():
    m_x, m_phi, alpha, v = 10.0, 1.0, 1e-7, 3000 / C_KMS
    x = (m_x * v / m_phi) ** 2
    sigma = 8 * np.pi * alpha**2 / (m_x**2 * v**4) * (np.log1p(x) - x / (1 + x))
    sideways = (alpha * m_x / (m_phi**2 * (1 + x / 2))) ** 2
    model = YukawaModel(m_x_gev=m_x, m_phi_mev=1e3 * m_phi, alpha=alpha, potential="repulsive")
    assert_allclose(model.sigma_over_m(3000), sigma / m_x * CM2_PER_G, rtol=1e-4)
    assert_allclose(model.dsigma_over_m(3000, 0), sideways / m_x * CM2_PER_G, rtol=1e-4)


@both_signs
def test_scaling_at_fixed_kappa_and_b(potential):
    # Heavier by 7 and faster by 3, with m_φ and α following: σ m_φ² and S must stay.
    v = np.array([3.0, 40.0, 900.0, 3000.0])
    first = YukawaModel(m_x_gev=100, m_phi_mev=5, alpha=3e-3, potential=potential)
    second = YukawaModel(m_x_gev=700, m_phi_mev=105, alpha=9e-3, potential=potential)
    assert_allclose(second.sigma_over_m(3 * v) * 7 * 21**2, first.sigma_over_m(v), rtol=1e-6)
    assert_allclose(second.sommerfeld(3 * v), first.sommerfeld(v), rtol=1e-6)


@pytest.mark.parametrize(("m_phi_mev", "potential"), [(17.0, "attractive"), (3.0, "repulsive")])
@pytest.mark.parametrize("v0_kms", [10, 200])
def test_maxwell_averages_against_a_dense_grid(m_phi_mev, potential, v0_kms):
    model = YukawaModel(m_x_gev=100, m_phi_mev=m_phi_mev, alpha=3e-3, potential=potential)
    v = v0_kms * np.geomspace(1e-3, 8, 2500)
    weight = v**3 * np.exp(-0.5 * (v / v0_kms) ** 2)
    mean = np.average(model.sigma_over_m(v), weights=weight)
    assert_allclose(model.mean_sigma_over_m(v0_kms), mean, rtol=5e-3)
    mean = np.average(model.sigma_over_m(v, "viscosity"), weights=weight * v**5)
    assert_allclose(model.mean_sigma_over_m(v0_kms, "viscosity", power=5), mean, rtol=5e-3)
    mean = np.average(model.sommerfeld(v), weights=weight)
    assert_allclose(model.mean_sommerfeld(v0_kms), mean, rtol=5e-3)
