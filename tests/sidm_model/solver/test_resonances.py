"""Thresholds, narrow peaks, and the curves and averages that must catch them."""

import numpy as np
import pytest

from sidm_model import InputError, solver


@pytest.mark.parametrize(
    ("n", "ell", "b"),
    [
        (1, 0, 1.679808),
        (2, 0, 6.447260),
        (3, 0, 14.342028),
        (4, 0, 25.371660),
        (1, 1, 9.081959),
        (2, 1, 17.744576),
        (1, 2, 21.894984),
    ],
)
def test_known_thresholds(n, ell, b):
    assert solver.resonance(n, ell) == pytest.approx(b, abs=1e-6)
    nearest = solver.nearest_resonance(1.02 * b)
    assert (nearest.n, nearest.ell) == (n, ell)


@pytest.mark.parametrize("n", [1, 2, 7, 60])
def test_slow_scattering_is_unitary_on_a_resonance_and_vanishes_between(n):
    kappa = 1e-5
    assert solver.cross_section(kappa, solver.resonance(n)) == pytest.approx(4 / kappa**2, rel=1e-4)
    assert solver.cross_section(kappa, solver.antiresonance(n)) < 1e-6
    assert solver.resonance(n) < solver.antiresonance(n) < solver.resonance(n + 1)


def test_first_antiresonance():
    assert solver.antiresonance(1) == pytest.approx(4.4657, abs=5e-5)


@pytest.mark.parametrize("b", [1e-9, 40.0, 1e4, 1e9])
def test_the_nearest_resonance_is_within_one_spacing(b):
    found = solver.nearest_resonance(b)
    assert found.b == pytest.approx(max(b, 1.68), rel=min(0.1, b**-0.5))


def test_threshold_errors_name_the_argument():
    with pytest.raises(InputError, match="n must be a whole number from 1"):
        solver.resonance(0)
    with pytest.raises(InputError, match="ell must be a whole number from 0 to 2, not 3"):
        solver.resonance(1, 3)


@pytest.mark.parametrize(("n", "ell"), [(1, 1), (2, 1), (1, 2), (9, 2)])
@pytest.mark.parametrize("below", [1e-2, 1e-4, 1e-6])
def test_curves_reach_the_top_of_a_narrow_peak(n, ell, below):
    b = solver.resonance(n, ell) * (1 - below / n)
    kappa, sigma = solver.cross_section_curve(1e-4, 1.0, b)
    assert (np.diff(kappa) > 0).all()
    np.testing.assert_allclose(sigma, solver.cross_section(kappa, b), rtol=1e-5)

    # Bisect on where this wave's phase passes π/2, then zoom in on the top.
    peaks = solver.narrow_peaks(b)
    (centre,), (width,) = peaks.where(peaks.ell == ell)[1:]
    assert abs(np.sin(solver.phase_shifts(centre, b)[ell])) > 0.9
    close = centre * (1 + width * np.linspace(-1.5, 1.5, 401))
    near = (kappa >= close[0]) & (kappa <= close[-1])
    assert sigma[near].max() == pytest.approx(solver.cross_section(close, b).max(), rel=3e-3)


def test_no_peak_seen_on_a_fine_grid_is_missed():
    b, kappas = 2000.0, np.arange(0.3, 3, 1e-3)
    phases = np.array([solver.phase_shifts(kappa, b)[:20] for kappa in kappas])
    steps, waves = np.nonzero(np.angle(np.exp(2j * np.diff(phases, axis=0))) > 0.1)
    peaks = solver.narrow_peaks(b)
    assert len(set(waves)) >= 4
    for step, ell in zip(steps, waves, strict=True):
        assert (abs(peaks.kappa[peaks.ell == ell] - kappas[step]) < 0.03).any()


def brute_force_mean(function, kappa0, power, step):
    x = np.exp(np.arange(-7, 2.2, step))
    weight = x ** (3 + power) * np.exp(-(x**2) / 2)
    return weight @ function(kappa0 * x) / weight.sum()


@pytest.mark.parametrize(
    ("kappa0", "b", "kind", "power", "step"),
    [
        (0.004, 9.0817, "transfer", 0, 1e-3),
        (0.03, 21.88, "transfer", 1, 6e-5),
        (0.1, 623.7, "viscosity", 5, 5e-5),
        (2.0, 3000.0, "transfer", 0, 1e-3),
        (14.0, 28435.0, "viscosity", 5, 5e-3),
        (300.0, 3e4, "transfer", 0, 1e-2),
    ],
)
def test_averages_match_a_dense_sum(kappa0, b, kind, power, step):
    dense = brute_force_mean(
        lambda kappa: solver.cross_section(kappa, b, "attractive", kind), kappa0, power, step
    )
    assert solver.mean_cross_section(kappa0, b, "attractive", kind, power) == pytest.approx(
        dense, rel=3e-3
    )


@pytest.mark.parametrize(("potential", "b"), [("attractive", 9.0817), ("repulsive", 40.0)])
def test_p_wave_sommerfeld_average_matches_a_dense_sum(potential, b):
    dense = brute_force_mean(lambda kappa: solver.sommerfeld(kappa, b, potential, 1), 0.02, 2, 2e-3)
    assert solver.mean_sommerfeld(0.02, b, potential, 1, 2) == pytest.approx(dense, rel=1e-3, abs=0)


def test_peak_widths_follow_the_threshold_law_down_to_rounding_error():
    below = np.geomspace(1e-9, 1e-5, 60)
    peaks = [solver.narrow_peaks(solver.resonance(5, 1) * (1 - step)) for step in below]
    ratios = [found.width[0] / found.kappa[0] for found in peaks]
    assert ratios == pytest.approx([ratios[-1]] * below.size, rel=0.05)


@pytest.mark.parametrize(("kappa0", "b"), [(10, 400), (10, 1600), (10, 1e4), (1e3, 3e6)])
def test_a_repulsive_average_resolves_the_gamow_peak(kappa0, b):
    x = np.exp(np.arange(-4, 3.5, 0.02))
    weight = x**3 * np.exp(-(x**2) / 2)
    dense = np.average(solver.sommerfeld(kappa0 * x, b, "repulsive"), weights=weight)
    assert dense > 0
    assert solver.mean_sommerfeld(kappa0, b, "repulsive") == pytest.approx(dense, rel=2e-3, abs=0)
