"""Interpolation, and where a line of straight segments needs more vertices."""

import numpy as np

from sidm_model.checks import Floats


def cubic(s: Floats, before: Floats, left: Floats, right: Floats, after: Floats) -> Floats:
    """The cubic through four evenly spaced values, a fraction s of the way from left to right."""
    inner = (s + 1) * (s - 2) * ((s - 1) * left - s * right) / 2
    return inner + s * (s - 1) * ((s + 1) * after - (s - 2) * before) / 6


def subdivided(x: Floats, bulge: Floats, tolerance: float, most: int = 8) -> Floats:
    """Points that cut each interval of x evenly, until its bulge from the chord is in tolerance."""
    cut = np.flatnonzero(bulge > tolerance)
    # A bulge shrinks as the square of the interval.
    pieces = np.ceil(np.sqrt(bulge[cut] / tolerance)).clip(2, most)
    row, step = np.nonzero(np.arange(1, most) < pieces[:, None])
    return x[cut][row] + (x[cut + 1] - x[cut])[row] * (step + 1) / pieces[row]
