"""A table along κ₀ = a·b, as a line of straight log-log segments that holds between its vertices.

A table's nodes follow the bends in b at one κ₀. Along a map's line κ₀ changes too, and in the Born
regime every bend comes from that. So a line is read on an even grid as well, and then thinned.
"""

import math
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.interpolation import subdivided
from sidm_model.tables.table import band_of, load

_GRID_STEP = 0.1  # in ln b. No bend of ⟨σ_T⟩ in κ₀ hides more than 0.1% between two such points.
_BULGE = 0.006  # in ln of the average
_THINNINGS = 4


class Line(NamedTuple):
    """ln b and ln of the average at each vertex."""

    x: Floats
    y: Floats


def traced(name: str, a: float, b_min: float, b_max: float) -> Line:
    """The table at its nodes and on the grid."""
    table, low, high = load(name), math.log(b_min), math.log(b_max)
    x = np.linspace(low, high, math.ceil((high - low) / _GRID_STEP) + 1)
    if name != "transfer_repulsive":  # which is neither spiky nor steep
        x = np.union1d(x, table.on_ray(a, b_min, b_max))
    log_kappa0 = x + math.log(a)
    return Line(x, table.at(band_of(log_kappa0), x)(log_kappa0))


def mean_of(spiky: Line, smooth: Line) -> Line:
    """The mean of two averages. In log-log it bends where they cross, however straight each is."""
    gap = spiky.y - np.interp(spiky.x, *smooth)
    # ln(1 + e^gap) has the second derivative 1/4cosh²(gap/2).
    nearest = np.where(gap[1:] * gap[:-1] > 0, np.minimum(abs(gap[1:]), abs(gap[:-1])), 0)
    bulge = (np.diff(gap) / np.cosh(nearest / 2)) ** 2 / 32
    x = np.union1d(spiky.x, subdivided(spiky.x, bulge, _BULGE / 2, most=16))
    return Line(x, np.log((np.exp(np.interp(x, *spiky)) + np.exp(np.interp(x, *smooth))) / 2))


def thinned(line: Line) -> Line:
    """The line without the vertices that it can spare."""
    x, y = line
    moved = np.zeros(x.size)  # a bound on how far the segment after each vertex has moved
    for turn in range(_THINNINGS):
        # Every other vertex, so that no two neighbours go at once
        start = turn % 2
        left, middle, right = (slice(start + i, x.size - 2 + i, 2) for i in range(3))
        chord = y[left] + (y[right] - y[left]) * (x[middle] - x[left]) / (x[right] - x[left])
        error = abs(y[middle] - chord) + np.maximum(moved[left], moved[middle])
        kept = np.ones(x.size, bool)
        kept[middle] = error > _BULGE
        moved[left] = np.where(kept[middle], moved[left], error)
        x, y, moved = x[kept], y[kept], moved[kept]
    return Line(x, y)
