"""How good a fit is: its χ² beside the least that a smooth curve reaches on the same data."""

import functools

import numpy as np

from sidm_model.checks import Floats
from sidm_model.observations.likelihood import MEAN_V_OVER_V0, STEP, Points, value_and_slope
from sidm_model.observations.measurements import Measurements
from sidm_model.simulation.forms import rutherford_form

# Δχ² for two parameters, at 95% and at 3σ
ALLOWED_DELTA_CHI2, MARGINAL_DELTA_CHI2 = 6.0, 11.8
WORDS = ("fits", "marginal", "poor fit")
_W_REACH = 12.0  # in ln w beyond the data, where the form is all but a power law


def _form_curve(log_ratios: Floats) -> Floats:
    """ln(⟨σ_T v⟩/σ₀w) of the simulators' form, at these ln(⟨v⟩/w)."""
    # Far above w the average reaches down to v ≈ w, so the rule starts far below v₀.
    v_over_v0 = np.exp(np.arange(-20, 2.4, 0.2))
    weights = v_over_v0**4 * np.exp(-(v_over_v0**2) / 2)
    form = rutherford_form(np.exp(log_ratios)[:, None] / MEAN_V_OVER_V0 * v_over_v0)
    return log_ratios + np.log(form @ weights / weights.sum())


@functools.lru_cache(maxsize=16)
def least_chi2(data: Measurements) -> float:
    """The least χ² that the simulators' form reaches on these data, over σ₀ and w."""
    from scipy.optimize import brentq, minimize_scalar  # slow to import

    points = Points.of(data)
    reach = np.ptp(points.x) + _W_REACH + 1
    grid = np.arange(-reach, reach, STEP)
    curve = _form_curve(grid)[None]

    def at(log_w: float) -> float:
        value, slope = value_and_slope(curve, (points.x - log_w - grid[0])[None] / STEP)
        misses, weights = value[0] - points.y, points.weights(slope[0])

        def moment(shift: float, power: int = 1) -> float:
            return float(weights * points.counts(misses + shift) @ (misses + shift) ** power)

        # χ² is convex in ln σ₀, with limits too.
        return moment(brentq(moment, -misses.max() - 1, -misses.min() + 1), 2)

    trials = np.arange(points.x.min() - _W_REACH, points.x.max() + _W_REACH, 0.4)
    lowest, near = min((at(trial), trial) for trial in trials)
    polished = minimize_scalar(at, bounds=(near - 0.4, near + 0.4), method="bounded")
    return min(lowest, float(polished.fun))


def judged(chi2: float, data: Measurements) -> tuple[int, str]:
    """An index into `WORDS`, and the reason as a clause."""
    least = least_chi2(data)
    passed = [gap for gap in (ALLOWED_DELTA_CHI2, MARGINAL_DELTA_CHI2) if chi2 > least + gap]
    against = f"more than {passed[-1]:g}" if passed else f"no more than {ALLOWED_DELTA_CHI2:g}"
    return len(passed), f"{against} above the {least:.1f} of the best smooth curve"
