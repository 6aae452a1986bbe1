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
from sidm_model.tables import table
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
_Q = 0.05 * np.exp(_Q_STEP * np.arange(12))
_Q_WEIGHTS = _Q_STEP / (2 * np.sqrt(math.pi * _Q))
_Q_WEIGHTS[[0, -1]] /= -math.expm1(-_Q_STEP / 2)  # the ends stand in for the tails beyond them


def exact_curves(log_b: Floats, log_a: Floats, potential: str) -> Floats:
    """From the solver."""
    kappa0 = np.exp(log_b[:, None] + log_a)
    return np.log(solver.mean_cross_section(kappa0, np.exp(log_b)[:, None], potential, power=1))


def tabulated_curves(log_b: Floats, log_a: Floats, potential: str) -> Floats:
    """From the map's tables: right to a percent or two, and a thousand times faster."""
    shifts = np.log1p(_Q) / (2 * STEP)
    below = int(shifts[-1]) + 2
    wide = log_a[0] + STEP * np.arange(-below, log_a.size + 2)
    b = np.exp(log_b)[:, None] * np.ones(wide.size)
    kappa0 = b * np.exp(wide).clip(*table.A_RANGE)
    names = [
        f"transfer_{'attractive' if s > 0 else 'repulsive'}" for s in SCATTERING_SIGNS[potential]
    ]
    log_mean = np.log(sum(table.look_up(name, kappa0, b) for name in names) / len(names))
    mean = np.exp(log_mean[:, below : below + log_a.size])
    total = np.zeros_like(mean)
    for q, weight, shift in zip(_Q, _Q_WEIGHTS, shifts, strict=True):
        cell, s = divmod(below - shift, 1)
        around = (log_mean[:, int(cell) + i :][:, : log_a.size] for i in (-1, 0, 1, 2))
        total += weight * (mean - np.exp(cubic(np.asarray(s), *around)) / (1 + q) ** 1.5)
    # Beside a spike the differences can drown in the table's error.
    return np.log(np.maximum(total * math.sqrt(math.pi) / 2, 1e-4 * mean))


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
        log_m = np.zeros(log_b.size)
        for _ in range(30):  # α rises no faster than m_X², so half steps converge
            log_m += (log_m_phi + log_b - log_alpha(log_m) - log_m) / 2
        ends.append(log_m)
    return np.maximum(ends[0], LOG_M_X_RANGE[0]), np.minimum(ends[1], LOG_M_X_RANGE[1])


def profile(
    points: Points,
    log_b: Floats,
    potential: str,
    coupling: Coupling,
    log_alphas: tuple[float, float],
    curves: Curves,
) -> Profile:
    """`log_alphas` is the range of ln α that the best m_X can need."""
    first = (LOG_SPEED + points.x.min() - log_alphas[1]) // STEP - 1
    log_a = STEP * np.arange(first, (LOG_SPEED + points.x.max() - log_alphas[0]) // STEP + 3)
    rows = curves(log_b, log_a, potential)
    log_alpha = coupling(log_b)
    low, high = _window(log_b, log_alpha)
    log_m = (low + high) / 2
    for _ in range(12):
        at = log_alpha(log_m)[:, None]
        position = (LOG_SPEED + points.x - at - log_a[0]) / STEP
        log_sigma, sigma_slope = value_and_slope(rows, position)
        unit = math.log(math.pi * CM2_PER_G) + 2 * (log_b[:, None] - at) - 3 * log_m[:, None]
        misses = unit + log_sigma + points.x - points.y
        weights = points.weights(1 + sigma_slope)
        alpha_slope = (log_alpha(log_m + 0.01)[:, None] - at) / 0.01
        gradients = -3 - alpha_slope * (2 + sigma_slope.clip(min=-4))
        curvature = (weights * gradients**2).sum(axis=1)
        step = -(weights * gradients * misses).sum(axis=1) / curvature
        floor = (weights * misses**2).sum(axis=1) - curvature * step**2
        found = Profile(log_b, floor, curvature, log_m + step, low, high)
        moved, log_m = abs(found.log_m - log_m).max(), found.log_m
        if moved < 1e-3 or not alpha_slope.any():
            break
    return found
