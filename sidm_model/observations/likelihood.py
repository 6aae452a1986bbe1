"""χ² of a model against halo measurements, with the errors on both axes.

    χ² = Σ (log₁₀ model − log₁₀ measured)² / (σ_y² + slope²·σ_x²)

The slope is the model's, d log⟨σv⟩/d log⟨v⟩, and carries the velocity's error to the other axis.
An upper or a lower limit has its term only where the model is on the wrong side of it.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats
from sidm_model.model import YukawaModel
from sidm_model.observations.measurements import Measurements, given_or_published

MEAN_V_OVER_V0 = math.sqrt(8 / math.pi)
STEP = 0.125  # of the grids in ln v that curves are interpolated on


class Points(NamedTuple):
    """Measurements in natural logarithms, with their variances."""

    x: Floats
    y: Floats
    x_variance: Floats
    y_variance: Floats
    limit: Floats  # +1 for an upper limit, −1 for a lower one, 0 for a measurement

    @classmethod
    def of(cls, data: Measurements) -> "Points":
        return cls(
            np.log(data.mean_v_kms),
            np.log(data.sigma_v_over_m_cm2_per_g_kms),
            (math.log(10) * data.v_error_dex) ** 2,
            (math.log(10) * data.sigma_v_error_dex) ** 2,
            data.limit.astype(float),
        )

    def where(self, chosen: np.ndarray) -> "Points":
        return Points._make(values[chosen] for values in self)

    def counts(self, misses: Floats) -> np.ndarray:
        """Which points enter χ², if the model is above each by this much."""
        return (self.limit == 0) | (self.limit * misses > 0)

    def weights(self, slope: Floats | float) -> Floats:
        return 1 / (self.y_variance + slope**2 * self.x_variance)


def value_and_slope(curves: Floats, position: Floats) -> tuple[Floats, Floats]:
    """Each row of `curves`, and its slope per unit ln v, at that row's positions on the grid."""
    position = position.clip(1, curves.shape[1] - 2 - 1e-9)
    cell = position.astype(int)
    s, start = position - cell, cell - 1 + curves.shape[1] * np.arange(len(curves))[:, None]
    before, left, right, after = (curves.ravel()[shift:][start] for shift in range(4))
    # The cubic through the four, in powers of s
    second, third = (before + right) / 2 - left, (after - before) / 6 + (left - right) / 2
    first = right - left - second - third
    value = left + s * (first + s * (second + s * third))
    return value, (first + s * (2 * second + 3 * s * third)) / STEP


@elementwise("mean_v_kms")
def mean_sigma_v_over_m(model: YukawaModel, mean_v_kms: ArrayLike) -> Any:
    """⟨σ_T v⟩/m in cm²/g·km/s, in halos with this mean relative velocity."""
    mean_v = checks.from_zero("mean_v_kms", mean_v_kms)
    return checks.like_input(mean_v * model.mean_sigma_over_m(mean_v / MEAN_V_OVER_V0, power=1))


class Score(NamedTuple):
    """χ², and what entered it. A satisfied limit adds neither to it nor to its freedom."""

    chi2: float
    measurements: int
    limits: int
    violated: int

    @property
    def points(self) -> int:
        return self.measurements + self.violated


def terms(model: YukawaModel, points: Points) -> Floats:
    """The term of χ² for each point that has one."""
    if not points.x.size:
        return np.zeros(0)
    grid = STEP * np.arange(points.x.min() // STEP - 1, points.x.max() // STEP + 3)
    curve = np.log(mean_sigma_v_over_m(model, np.exp(grid)))
    value, slope = value_and_slope(curve[None], (points.x - grid[0])[None] / STEP)
    misses = value - points.y
    return (points.weights(slope) * misses**2)[points.counts(misses)]


def score(model: YukawaModel, data: Measurements) -> Score:
    """Limits have a grid of their own, so that a satisfied one changes no digit of χ²."""
    points = Points.of(data)
    measured = terms(model, points.where(points.limit == 0))
    violated = terms(model, points.where(points.limit != 0))
    total = float(measured.sum() + violated.sum())
    return Score(total, measured.size, len(data) - measured.size, violated.size)


@public
def chi2(model: YukawaModel, data: Measurements | None = None) -> float:
    """χ² against `data`, by default the published measurements. Limits count only if violated."""
    return score(model, given_or_published(data)).chi2
