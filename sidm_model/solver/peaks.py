"""Quasi-bound states: the peaks in κ that a fixed grid steps over.

However narrow a peak is, its wave's A·e^(iδ) is smooth and turns through π across it. A coarse scan
sees that turn, and the secant method finds the complex zero behind it, κ·(1 − iγ).
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH
from sidm_model.solver.partial_waves import DIGITS, jost_values

# With less attraction than this, no wave lingers behind its barrier.
LEAST_B = 5.0
# A narrower peak cannot be located in double precision.
NARROWEST = 1e-11
# Peaks are sought while fewer waves than this take part. A peak adds at most 10/waves of σ.
MOST_WAVES = 48.0
_LOWEST_KAPPA = 1e-7
# The scan only brackets each peak. Slow waves need every digit even for that.
_SCAN_DIGITS, _ROUGH_SCAN_FROM = 4.5, 1.0


class Peaks(NamedTuple):
    """Each peak's wave, position and half width over κ, in rising κ."""

    ell: Floats
    kappa: Floats
    width: Floats

    def where(self, keep: np.ndarray) -> "Peaks":
        """The peaks picked out by a mask or a list of indices."""
        return Peaks(*(column[keep] for column in self))

    @property
    def height(self) -> Floats:
        """The most that each can add to a cross section, by unitarity, in π/m_φ²."""
        return 4 * (2 * self.ell + 1) / self.kappa**2


@kernel
def force_range(kappa: float, b: float) -> float:
    """About how far out the attraction bends a wave. κ times this counts the waves it bends."""
    return 1.5 + math.log(1 + b / (1 + 2 * kappa**2))


@kernel
def _unit(value: complex) -> complex:
    return value * (1 / abs(value))


@kernel
def _reduced(b: float, ell: int, energy: float, unit_kappa: float) -> complex:
    """κ^(l+1)·A·e^(iδ), which is close to linear in the energy κ², right down to threshold."""
    kappa = math.sqrt(energy)
    values = jost_values(kappa, b, ell - ell % WIDTH, np.int64(1), DIGITS)
    return values[ell % WIDTH] * math.pow(kappa / unit_kappa, ell + 1)


@kernel
def _secant(energy: float, value: complex, other_energy: float, other: complex) -> complex:
    slope = value - other
    return energy - value * _unit(slope).conjugate() * ((energy - other_energy) / abs(slope))


@kernel
def _stencil(width: float) -> float:
    """A step in ln κ long enough to rise above rounding error, and short enough to be straight."""
    return min(max(width, 0.03 * math.sqrt(width)), 0.05)


@kernel
def _polish(b: float, ell: int, energy: float, width: float) -> tuple[float, float]:
    """Newton's method from close by. Two secant points can end up too near to give the width."""
    for _ in range(6):
        step, kappa = _stencil(width), math.sqrt(energy)
        left, right = energy * (1 - 2 * step), energy * (1 + 2 * step)
        zero = _secant(left, _reduced(b, ell, left, kappa), right, _reduced(b, ell, right, kappa))
        width, move = abs(zero.imag) / (2 * energy), abs(zero.real - energy) / (2 * energy)
        if not (move < 0.25 and NARROWEST < width < 0.5):
            break
        energy = zero.real
        if move < 2 * _stencil(width) and 0.2 < step / _stencil(width) < 3:
            return math.sqrt(energy), width
    return 0.0, 0.0


@kernel
def _complex_zero(
    b: float, ell: int, low: float, high: float, at_low: complex, at_high: complex
) -> tuple[float, float]:
    """Position and width of the peak between two κ; width 0 if there is none to be resolved."""
    below, at_below = low**2, at_low * math.pow(low / high, ell + 1)
    above, at_above = high**2, at_high
    # Along this direction the value changes sign across the peak, which keeps it bracketed.
    across = (_unit(at_high) - _unit(at_low)).conjugate()
    old_energy, old, energy, new = below, at_below, above, at_above
    for iteration in range(24):
        zero = _secant(energy, new, old_energy, old)
        width, move = abs(zero.imag) / (2 * energy), abs(zero.real - energy) / (2 * energy)
        spacing = abs(old_energy - energy) / (2 * energy)
        if iteration > 1 and width + 30 * move * spacing < NARROWEST:
            break
        if iteration > 0 and move < min(3 * _stencil(width), 0.2):
            return _polish(b, ell, zero.real, width)
        old_energy, old, energy = energy, new, zero.real
        if not below < energy < above:
            under, over = (at_below * across).real, (at_above * across).real
            energy = below + (above - below) * under / (under - over)
        new = _reduced(b, ell, energy, high)
        if (new * across).real < 0:
            below, at_below = energy, new
        else:
            above, at_above = energy, new
    return 0.0, 0.0


@kernel
def _scan(b: float, highest: float) -> Floats:
    found = np.empty((3, 1024))
    count = 0
    low = _LOWEST_KAPPA
    before = jost_values(low, b, np.int64(0), np.int64(1), DIGITS)
    # Past β = 2 no barrier is left to hide behind.
    while low < min(highest, math.sqrt(b) / 2) and low * force_range(low, b) < MOST_WAVES:
        reach = force_range(low, b)
        high = low + 0.6 / reach  # so that the background phases fall by at most 0.6
        waves = min(math.sqrt(b / math.e + high**2) + 1, high * reach + 11)
        digits = _SCAN_DIGITS if high > _ROUGH_SCAN_FROM else DIGITS
        after = jost_values(high, b, np.int64(0), int(waves) // WIDTH + 1, digits)
        for ell in range(1, min(before.size, after.size, int(waves) + 1)):
            turn = _unit(after[ell]) * _unit(before[ell]).conjugate()
            if not -1.8 < math.atan2(turn.imag, turn.real) < 0.7:
                kappa, width = _complex_zero(b, ell, low, high, before[ell], after[ell])
                if width > 0 and count < found.shape[1]:
                    found[0, count], found[1, count], found[2, count] = ell, kappa, width
                    count += 1
        low, before = high, after
    return found[:, :count]


@functools.lru_cache(maxsize=64)
def _peaks_below(g: float, highest: float) -> Peaks:
    found = _scan(g, highest) if g > LEAST_B else np.empty((3, 0))
    peaks = Peaks(*found[:, np.argsort(found[1])])
    # A broad peak can be caught from two neighbouring steps of the scan.
    repeated = (np.diff(peaks.ell, prepend=-1) == 0) & (
        np.diff(np.log(peaks.kappa), prepend=-np.inf) < peaks.width
    )
    return peaks.where(~repeated)


def find_peaks(g: float, highest_kappa: float) -> Peaks:
    """The peaks below `highest_kappa`. A curve and its averages share one search."""
    peaks = _peaks_below(
        g, 0.25 if highest_kappa < 0.25 else 2.0 if highest_kappa < 2 else math.inf
    )
    return peaks.where(peaks.kappa < highest_kappa)
