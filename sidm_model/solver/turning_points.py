"""Where a wave is classically allowed, and the WKB phase shift that it gathers there.

In x = ln r the local wavenumber is √(W − λ²), with W = κ²r² + g r e^(−r) and λ = l + ½.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.deflection import ORBITING_BETA

_GOLDEN = (1 + math.sqrt(5)) / 2
_INNERMOST = -30.0  # in ln r; inside every turning point up to b = 1e9 and κ = 1e8
# Gauss nodes drawn towards both ends of a panel, which makes a square root there smooth.
_ANGLES, _PLAIN_WEIGHTS = np.polynomial.legendre.leggauss(20)
_NODES = (1 + np.sin(_ANGLES * math.pi / 2)) / 2
_WEIGHTS = _PLAIN_WEIGHTS * np.cos(_ANGLES * math.pi / 2) * math.pi / 4


def wavenumber_squared(kappa: Floats | float, g: float, order: Floats | float, r: Floats) -> Floats:
    """W − λ², with λ = `order`."""
    return (kappa * r) ** 2 + g * r * np.exp(-r) - order**2


def _extremes(kappa: Floats, g: float) -> tuple[Floats, Floats]:
    """ln r at the maximum of W and at the minimum beyond it; the same point if it has none."""
    peak, dip = np.full((2, kappa.size), _GOLDEN)
    orbits = g / 2 > ORBITING_BETA * kappa**2
    beta = g / (2 * kappa[orbits] ** 2)
    inner, outer = peak[orbits], dip[orbits]
    for _ in range(12):  # both solve r·e^r = β(r − 1)
        inner, outer = 1 + inner * np.exp(inner) / beta, np.log(beta * (1 - 1 / outer))
    peak[orbits], dip[orbits] = inner, outer
    return np.log(peak), np.log(dip)


def turning_points(kappa: Floats, g: float, order: Floats, outermost: float) -> Floats:
    """ln r of the well's two walls and of the barrier's outer one, as [3, κ, λ].

    A wall that does not exist lies at an end of the stretch in which it was sought.
    """
    peak, dip = _extremes(kappa, g)
    ends = np.stack([np.full_like(peak, _INNERMOST), peak, dip, np.full_like(peak, outermost)])
    ends = np.minimum(ends, outermost)[:, :, None] + np.zeros(order.size)
    low, step = ends[:3], np.diff(ends, axis=0)
    rising = np.array([True, False, True])[:, None, None]
    for _ in range(44):
        step = step / 2
        forbidden = wavenumber_squared(kappa[:, None], g, order, np.exp(low + step)) < 0
        low = low + step * (forbidden == rising)
    return low + step / 2


def wkb_phases(kappa: Floats, g: float, order: Floats) -> Floats:
    """∫ [√(W − λ²) − √(κ²r² − λ²)] dx over every allowed stretch, as [κ, λ]."""
    outermost = math.log(math.log(max(1.0, abs(g))) + 18)
    walls = turning_points(kappa, g, order, outermost)
    free_wall = np.log(order / kappa[:, None])
    fixed = [np.full_like(free_wall, x) for x in (-2.0, outermost)]
    edges = np.sort(np.minimum([*walls, free_wall, *fixed], outermost), axis=0)
    widths = np.diff(edges, axis=0)
    r = np.exp(edges[:-1, ..., None] + widths[..., None] * _NODES)
    free, well = (kappa[:, None, None] * r) ** 2 - order[:, None] ** 2, g * r * np.exp(-r)
    actual, unbent = np.sqrt(np.maximum(free + well, 0)), np.sqrt(np.maximum(free, 0))
    # Where both are allowed, the difference of the roots would cancel to rounding error.
    both = (actual > 0) & (unbent > 0)
    gained = np.divide(well, actual + unbent, out=actual - unbent, where=both)
    return np.asarray((gained @ _WEIGHTS * widths).sum(axis=0))
