"""The angular distribution as a curve that is fit to draw."""

import math
from typing import NamedTuple

import numpy as np

from sidm_model import solver
from sidm_model.checks import Floats

# The paper averages its curves over this interval on each side, in cos θ.
SMOOTHING_HALF_WIDTH = 0.01


class AngularCurve(NamedTuple):
    """dσ/dΩ over m_X in cm²/g/sr against rising cos θ. `method` is exact, smoothed or classical."""

    cos_theta: Floats
    dsigma_over_m: Floats
    method: str


def _cosines(kappa: float, waves: float) -> Floats:
    """Even in θ, with several points on each fringe, and closing in on the forward peak."""
    count = int(min(max(5 * waves, 181), 3000))
    even = np.linspace(0, math.pi, count)
    # cos θ cannot tell angles much below 1e-7 from zero.
    narrowest = max(0.05 / max(kappa, 1.0), 1e-7)
    forward = np.exp(np.arange(math.log(narrowest), math.log(12 * even[1]), 0.08))
    return np.unique(np.cos(np.append(even, forward)))


def _window_mean(cosines: Floats, values: Floats) -> Floats:
    area = np.append(0.0, np.cumsum(np.diff(cosines) * (values[1:] + values[:-1]) / 2))
    low = np.maximum(cosines - SMOOTHING_HALF_WIDTH, -1)
    high = np.minimum(cosines + SMOOTHING_HALF_WIDTH, 1)
    return (np.interp(high, cosines, area) - np.interp(low, cosines, area)) / (high - low)


def angular_curve(
    kappa: float, b: float, potential: str, smoothed: bool, unit: float
) -> AngularCurve:
    """The curve, with dσ/dΩ in 1/m_φ² multiplied by `unit`. A classical one is smooth already."""
    method = solver.differential_method(kappa)
    fringes = kappa * (2 + math.log1p(b / (1 + kappa**2))) if b > kappa / 10 else 0
    cosines = _cosines(kappa, fringes if method == "exact" else 80)
    values = unit * solver.differential(kappa, b, potential, cosines)
    if smoothed and method == "exact":
        return AngularCurve(cosines, _window_mean(cosines, values), "smoothed")
    return AngularCurve(cosines, values, method)
