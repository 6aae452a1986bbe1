"""χ² along b, with m_X at its best for each b.

⟨σv⟩ is one function of κ₀ for each b. m_X only scales it, and at the relic coupling also shifts it,
so the best m_X follows from a few linear steps, and the many minima all lie along b.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sidm_model import solver
from sidm_model.checks import Floats
from sidm_model.interpolation import cubic
from sidm_model.model import YukawaModel
from sidm_model.observations.likelihood import MEAN_V_OVER_V0, STEP, Points, value_and_slope
from sidm_model.solver.quantities import SCATTERING_SIGNS
from sidm_model.tables.rows import look_up_rows
from sidm_model.units import C_KMS, CM2_PER_G, MEV_PER_GEV

LOG_M_X_RANGE = np.log(YukawaModel.param["m_x_gev"].softbounds)
LOG_M_PHI_RANGE = np.log(np.array(YukawaModel.param["m_phi_mev"].softbounds) / MEV_PER_GEV)
# ln a = ln(κ₀/b) is ln⟨v⟩ − ln α plus this
LOG_SPEED = -math.log(2 * C_KMS * MEAN_V_OVER_V0)

# ln α against ln m_X, for points at the given ln b
Coupling = Callable[[Floats], Callable[[Floats], Floats]]
# ln(⟨σ_T v⟩/⟨v⟩) in π/m_φ²: a row for each ln b, on an even grid in ln a
Curves = Callable[[Floats, Floats, str], Floats]

# The tables hold ⟨σ⟩. ⟨σv⟩ follows from it at lower κ₀, since x = ∫(1 − e^(−qx²))·q^(−3/2) dq/2√π.
_Q_STEP = 1.5
_Q = 0.011 * np.exp(_Q_STEP * np.arange(13))
_Q_WEIGHTS = _Q_STEP / (2 * np.sqrt(math.pi * _Q))
_Q_WEIGHTS[[0, -1]] /= -math.expm1(-_Q_STEP / 2)  # the ends stand in for the tails beyond them
_Q_SHIFTED_WEIGHTS = _Q_WEIGHTS / (1 + _Q) ** 1.5


def exact_curves(log_b: Floats, log_a: Floats, potential: str) -> Floats:
    """From the solver."""
    kappa0 = np.exp(log_b[:, None] + log_a)
    return np.log(solver.mean_cross_section(kappa0, np.exp(log_b)[:, None], potential, power=1))


def tabulated_curves(log_b: Floats, log_a: Floats, potential: str) -> Floats:
    """From the map's tables, a thousand times faster."""
    shifts = np.log1p(_Q) / (2 * STEP)
    below = int(shifts[-1]) + 2
    wide = log_a[0] + STEP * np.arange(-below, log_a.size + 2)
    names = [
        f"transfer_{'attractive' if s > 0 else 'repulsive'}" for s in SCATTERING_SIGNS[potential]
    ]
    means = sum(look_up_rows(name, log_b, wide) for name in names) / len(names)
    log_mean = np.log(means).T.copy()  # so that each slice below is one block of memory
    mean = np.exp(log_mean[below : below + log_a.size])
    total = _Q_WEIGHTS.sum() * mean
    cells, s = np.divmod(below - shifts, 1)
    shares = cubic(s[:, None], *np.eye(4))
    for weight, cell, share in zip(_Q_SHIFTED_WEIGHTS, cells.astype(int), shares, strict=True):
        shifted = sum(share[i] * log_mean[cell + i - 1 :][: log_a.size] for i in range(4))
        total -= weight * np.exp(shifted)
    # Beside a spike the differences can drown in the table's error.
    return np.log(np.maximum(total * math.sqrt(math.pi) / 2, 1e-4 * mean)).T.copy()


class Profile(NamedTuple):
    """At each b: χ² ≈ floor + curvature·(ln m_X − centre)², for ln m_X from `low` to `high`."""

    log_b: Floats
    floor: Floats
    curvature: Floats
    centre: Floats
    low: Floats
    high: Floats

    @property
    def log_m(self) -> Floats:
        """The best ln m_X within the sliders."""
        return np.clip(self.centre, self.low, self.high)

    @property
    def chi2(self) -> Floats:
        value = self.floor + self.curvature * (self.log_m - self.centre) ** 2
        return np.where(self.low <= self.high, value, np.inf)


def _window(log_b: Floats, log_alpha: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """The range of ln m_X in which both masses are on their sliders, and α is at most 1."""
    ends = []
    for log_m_phi in LOG_M_PHI_RANGE:
        log_m, slope = np.zeros(log_b.size), np.full(log_b.size, 2.0)
        miss = log_m_phi + log_b - log_alpha(log_m)
        for _ in range(30):  # secant steps; α rises no faster than m_X²
            log_m = log_m + miss / slope
            last, miss = miss, log_m_phi + log_b - log_alpha(log_m) - log_m
            if abs(miss).max() < 1e-8:
                break
            left = np.divide(miss, last, out=np.zeros_like(miss), where=last != 0)
            slope = (slope * (1 - left)).clip(1, 3)
        ends.append(log_m)
    return np.maximum(ends[0], LOG_M_X_RANGE[0]), np.minimum(ends[1], LOG_M_X_RANGE[1])


class Slices:
    """χ² against ln m_X at each b. `log_alphas` is the range of ln α that it can need."""

    def __init__(
        self,
        points: Points,
        log_b: Floats,
        potential: str,
        coupling: Coupling,
        log_alphas: tuple[float, float],
        curves: Curves,
    ) -> None:
        first = (LOG_SPEED + points.x.min() - log_alphas[1]) // STEP - 1
        log_a = STEP * np.arange(first, (LOG_SPEED + points.x.max() - log_alphas[0]) // STEP + 3)
        self._points, self._log_b, self._first_log_a = points, log_b, log_a[0]
        self._rows = curves(log_b, log_a, potential)
        self._log_alpha, self._fixed_alpha = coupling(log_b), log_alphas[0] == log_alphas[1]
        self._low, self._high = _window(log_b, self._log_alpha)

    def _linearised(self, log_m: Floats) -> tuple[Floats, Floats, Floats]:
        """Each point's miss, the miss's gradient in ln m_X, and its weight."""
        points, at = self._points, self._log_alpha(log_m)[:, None]
        position = (LOG_SPEED + points.x - at - self._first_log_a) / STEP
        log_sigma, sigma_slope = value_and_slope(self._rows, position)
        unit = math.log(math.pi * CM2_PER_G) + 2 * (self._log_b[:, None] - at) - 3 * log_m[:, None]
        alpha_slope = (self._log_alpha(log_m + 0.01)[:, None] - at) / 0.01
        gradients = -3 - alpha_slope * (2 + sigma_slope.clip(min=-4))
        return unit + log_sigma + points.x - points.y, gradients, points.weights(1 + sigma_slope)

    def _parabola(
        self, log_m: Floats, misses: Floats, gradients: Floats, weights: Floats
    ) -> Profile:
        curvature = (weights * gradients**2).sum(axis=1)
        step = -(weights * gradients * misses).sum(axis=1) / curvature
        floor = (weights * misses**2).sum(axis=1) - curvature * step**2
        return Profile(self._log_b, floor, curvature, log_m + step, self._low, self._high)

    def _counted_at_best(
        self, log_m: Floats, misses: Floats, gradients: Floats, weights: Floats
    ) -> np.ndarray:
        """By bisection, as Newton's steps can hop for ever between an upper and a lower limit."""
        low, high = self._low - log_m, self._high - log_m
        pulls = weights * gradients
        for _ in range(24):
            step = (low + high) / 2
            moved = misses + gradients * step[:, None]
            rising = (pulls * moved * self._points.counts(moved)).sum(axis=1) > 0
            low, high = np.where(rising, low, step), np.where(rising, step, high)
        # A sharp limit holds the best m_X closer to itself than the bisection resolves.
        below, above = (self._points.counts(misses + gradients * s[:, None]) for s in (low, high))
        return below | above

    def profile(self) -> Profile:
        """The parabola round the best m_X."""
        log_m = (self._low + self._high) / 2
        for _ in range(12):
            misses, gradients, weights = self._linearised(log_m)
            if self._points.limit.any():
                weights = weights * self._counted_at_best(log_m, misses, gradients, weights)
            found = self._parabola(log_m, misses, gradients, weights)
            moved, log_m = abs(found.log_m - log_m).max(), found.log_m
            if moved < 1e-3 or self._fixed_alpha:  # then one step is exact
                break
        return found

    def edge(self, best: Profile, level: float, side: int) -> Floats:
        """ln m_X above (+1) or below (−1) the best, where χ² reaches `level` or a slider ends."""
        found, log_m = best, best.log_m
        exact = self._fixed_alpha and not self._points.limit.any()  # χ² is then one parabola
        for _ in range(12):
            half = np.sqrt((level - found.floor).clip(min=0) / found.curvature)
            last, log_m = log_m, np.clip(found.centre + side * half, self._low, self._high)
            moved = abs(log_m - last)[best.chi2 < level].max(initial=0)
            if exact or (found is not best and moved < 2e-3):
                break
            misses, gradients, weights = self._linearised(log_m)
            found = self._parabola(log_m, misses, gradients, weights * self._points.counts(misses))
        return log_m
