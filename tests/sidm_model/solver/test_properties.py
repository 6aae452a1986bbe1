"""What must hold at every κ and b, on seeded samples of the whole domain."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sidm_model import YukawaModel, regions, solver
from sidm_model.checks import KINDS, MAX_B, MAX_KAPPA
from tests.sidm_model.solver import oracle

pytestmark = pytest.mark.filterwarnings("error")
both_signs = pytest.mark.parametrize("potential", oracle.SIGNS)


def sample(count, seed):
    """The corners, `count` points over the domain, and as many where methods meet."""
    rng = np.random.default_rng(seed)
    log_kappa = np.r_[-9, -9, 8, 8, rng.uniform(-9, 8, count), rng.uniform(0, 3, count)]
    log_b = np.r_[-12, 9, -12, 9, rng.uniform(-12, 9, count), rng.uniform(-1, 9, count)]
    return 10**log_kappa, 10**log_b


def largest_step(function, low, high):
    """The largest jump in ln `function` that survives zooming in on the roughest places."""

    def roughest(x):
        # A fourth difference all but removes a smooth curve, and leaves a step as it is.
        return np.argsort(np.abs(np.diff(np.log(function(x)), 4)))[::-1]

    grid = np.geomspace(low, high, 400)
    starts = []
    for start in roughest(grid):
        if len(starts) < 3 and all(abs(start - other) > 4 for other in starts):
            starts.append(start)
    steps = []
    for start in starts:
        x = grid
        while x[start + 4] / x[start] > 1 + 1e-10:
            x = np.geomspace(x[start], x[start + 4], 21)
            start = roughest(x)[0]
        ends = x[[start, start + 4]]
        steps.append((abs(np.diff(np.log(function(ends)))[0]), ends[0]))
    return max(steps)


def test_the_step_finder_finds_a_small_step():
    size, place = largest_step(lambda x: (1 + 2e-4 * (x > 37.3)) / (1 + x**2), 1e-2, 1e8)
    assert (size, place) == pytest.approx((2e-4, 37.3), rel=1e-3)


@both_signs
def test_cross_sections_are_finite_and_within_unitarity(potential):
    kappa, b = sample(100, seed=1)
    sigma = {kind: solver.cross_section(kappa, b, potential, kind) for kind in KINDS}
    for kind, values in sigma.items():
        assert np.all(np.isfinite(values) & (values >= 0)), kind
    assert np.all(sigma["transfer"] > 0)

    # Beyond this many waves the potential is too weak to matter; each gives at most 4(2l+1)/κ².
    waves = 2 + kappa * (3 + np.log1p(b))
    assert np.all(sigma["total"] <= 4 * waves**2 / kappa**2)
    # 1 − cos θ ≤ 2, sin²θ ≤ 1 and sin²θ ≤ 2(1 − cos θ), up to the error of each side.
    slack = 1 + 2 * oracle.tolerance(kappa, b, potential)
    assert np.all(sigma["transfer"] <= 2 * sigma["total"] * slack)
    assert np.all(sigma["viscosity"] <= sigma["total"] * slack)
    assert np.all(sigma["viscosity"] <= 2 * sigma["transfer"] * slack)
    both = sigma["viscosity_even"] + sigma["viscosity_odd"]
    assert_allclose(both, 2 * sigma["viscosity"], rtol=1e-9)


@both_signs
def test_attraction_enhances_annihilation_and_repulsion_suppresses_it(potential):
    kappa, b = sample(150, seed=2)
    s_wave, p_wave = (solver.sommerfeld(kappa, b, potential, ell) for ell in (0, 1))
    for values in (s_wave, p_wave):
        assert np.all(np.isfinite(values) & (values >= 0))
    assert np.all(oracle.SIGNS[potential] * (s_wave - 1) >= -1e-4)


@both_signs
def test_angular_distributions_are_finite(potential):
    cosines = np.r_[np.linspace(-1, 1, 21), 1 - 1e-12]
    for kappa, b in zip(*sample(15, seed=3), strict=True):
        values = solver.differential(kappa, b, potential, cosines)
        assert np.all(np.isfinite(values) & (values >= 0)), (kappa, b)


def test_mixed_scatters_with_the_mean_and_annihilates_attractively():
    kappa, b = sample(20, seed=4)
    mean = np.mean([solver.cross_section(kappa, b, p, "transfer") for p in oracle.SIGNS], axis=0)
    assert_allclose(solver.cross_section(kappa, b, "mixed", "transfer"), mean, rtol=1e-12)
    attractive = solver.sommerfeld(kappa, b, "attractive", 0)
    assert_allclose(solver.sommerfeld(kappa, b, "mixed", 0), attractive, rtol=1e-12)


def test_a_value_does_not_depend_on_its_neighbours_in_the_array():
    kappa, b = sample(15, seed=5)
    pairs = zip(kappa, b, strict=True)
    singly = [solver.cross_section(*pair, "attractive", "transfer") for pair in pairs]
    assert_allclose(solver.cross_section(kappa, b, "attractive", "transfer"), singly, rtol=1e-9)


@both_signs
@pytest.mark.parametrize("b", [1e-3, 30.0, 2e4])
def test_no_step_along_kappa(b, potential):
    size, kappa = largest_step(
        lambda kappa: solver.cross_section(kappa, b, potential, "transfer"), 1e-2, MAX_KAPPA
    )
    assert size < oracle.tolerance(kappa, b, potential), kappa


@both_signs
@pytest.mark.parametrize("kappa", [2.0, 50.0])
def test_no_step_along_b(kappa, potential):
    size, b = largest_step(
        lambda b: solver.cross_section(kappa, b, potential, "viscosity"), 1e-6, MAX_B
    )
    assert size < oracle.tolerance(kappa, b, potential), b


@both_signs
def test_no_step_at_round_values_of_kappa(potential):
    # Methods change at round numbers, and among resonances the step finder could miss it.
    seams = np.outer([1, 10, 100], [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).reshape(-1, 1)
    b = 10 ** (np.arange(-1, 7) + np.random.default_rng(6).uniform(size=(len(seams), 8)))
    sides = seams * np.array([1 - 1e-11, 1 + 1e-11]).reshape(2, 1, 1)
    rtol = oracle.tolerance(seams, b, potential)
    for below, above in (
        solver.cross_section(sides, b, potential, "transfer"),
        solver.sommerfeld(sides, b, potential, 0),
    ):
        assert np.all(np.abs(above - below) <= rtol * below + 1e-290)


@pytest.mark.parametrize(("b", "ell"), [(9.07, 1), (17.73, 1), (21.85, 2)])
def test_a_curve_reaches_the_top_of_a_narrow_peak(b, ell):
    # Just below a threshold one wave passes through π/2 and alone gives 4(2l + 1)/κ².
    model = YukawaModel(m_x_gev=100, m_phi_mev=300 / b, alpha=3e-3, potential="attractive")
    v_kms, sigma = model.sigma_curve(1, 1e4, kind="total")
    assert np.all(np.diff(v_kms) > 0)
    top = np.argmax(sigma)
    nearby = v_kms[top] * (1 + np.linspace(-1, 1, 1001) ** 3 * 0.05)
    assert sigma[top] == pytest.approx(model.sigma_over_m(nearby, "total").max(), rel=0.01)
    momentum_gev = 50 * v_kms[top] / 299792.458
    assert sigma[top] > 0.95 * 4 * np.pi * (2 * ell + 1) / momentum_gev**2 / 100 * 2.1842581e-4


@pytest.mark.parametrize("potential", ["attractive", "repulsive", "mixed"])
@pytest.mark.parametrize("alpha", [2e-5, 1e-3, 0.013, 0.4])
def test_map_contours_hold_their_level(alpha, potential):
    rng = np.random.default_rng(7)
    errors = []
    for scale in regions.HALO_SCALES:
        m_phi, m_x = regions.scattering_curve(alpha, potential, scale.v0_kms).contour(1.0)
        shown = np.flatnonzero((m_phi >= 0.1) & (m_phi <= 1e4) & (m_x >= 0.01) & (m_x <= 1e4))
        for i in rng.choice(shown, 7):
            model = YukawaModel(
                m_x_gev=m_x[i], m_phi_mev=m_phi[i], alpha=alpha, potential=potential
            )
            errors.append(abs(model.mean_sigma_over_m(scale.v0_kms) - 1))
    assert np.mean(np.array(errors) < 0.02) >= 0.95, sorted(errors)[-3:]
