"""Interpolation, and where a line of straight segments needs more vertices."""

from collections.abc import Callable

import numpy as np

from sidm_model.checks import Floats

_STRIDE = 4
# The quintic through six evenly spaced values, at each step across their middle interval
_QUINTIC = np.linalg.solve(
    np.vander(np.arange(-2.0, 4)).T, np.vander(np.arange(_STRIDE) / _STRIDE, 6).T
)
# The quintic's error is 0.005 of the sixth difference.
_SIXTH_DIFFERENCE = 2e-4
_LONGEST_STEP = 0.05


def cubic(s: Floats, before: Floats, left: Floats, right: Floats, after: Floats) -> Floats:
    """The cubic through four evenly spaced values, a fraction s of the way from left to right."""
    inner = (s + 1) * (s - 2) * ((s - 1) * left - s * right) / 2
    return inner + s * (s - 1) * ((s + 1) * after - (s - 2) * before) / 6


def filled_in(f: Callable[[Floats], Floats], t: Floats) -> Floats:
    """f(eᵗ) on an even grid, for an f with no narrow features, mostly from every fourth point.

    The others are interpolated where that holds to 1e-5, and computed where it does not.
    """
    step = (t[-1] - t[0]) / (t.size - 1)
    if step > _LONGEST_STEP or t.size < 20 * _STRIDE:
        return f(np.exp(t))
    cells = -(-t.size // _STRIDE)
    known = f(np.exp(t[0] + _STRIDE * step * np.arange(-3, cells + 4)))
    logs = np.log(np.where(known > 0, known, np.nan))
    values = np.exp(logs[np.arange(cells)[:, None] + np.arange(1, 7)] @ _QUINTIC).ravel()[: t.size]
    smooth = abs(np.diff(logs, 6)) < _SIXTH_DIFFERENCE
    rough = ~np.repeat(smooth[1:] & smooth[:-1], _STRIDE)[: t.size]
    rough[::_STRIDE], values[::_STRIDE] = False, known[3:-4]
    if rough.any():
        values[rough] = f(np.exp(t[rough]))
    return values


def subdivided(x: Floats, bulge: Floats, tolerance: float, most: int = 8) -> Floats:
    """Points that cut each interval of x evenly, until its bulge from the chord is in tolerance."""
    cut = np.flatnonzero(bulge > tolerance)
    # A bulge shrinks as the square of the interval.
    pieces = np.ceil(np.sqrt(bulge[cut] / tolerance)).clip(2, most)
    row, step = np.nonzero(np.arange(1, most) < pieces[:, None])
    return x[cut][row] + (x[cut + 1] - x[cut])[row] * (step + 1) / pieces[row]
