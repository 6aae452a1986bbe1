"""A table along κ₀ = a·b, as a line of straight log-log segments that holds between its vertices.

A table's nodes follow the bends in b at one κ₀. Along a map's line κ₀ changes too, and in the Born
regime every bend comes from that. So the line is also checked on an even grid.
"""

import math
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.interpolation import subdivided
from sidm_model.tables.table import band_of, load

_GRID_STEP = 0.1  # in ln b. No bend in κ₀ hides more than 0.1% between two such points.
_BULGE = 0.003  # in ln of the average


class Line(NamedTuple):
    """ln b and ln of the average at each vertex."""

    x: Floats
    y: Floats


def traced(name: str, a: float, b_min: float, b_max: float) -> Line:
    """The table's nodes, and those points of the grid that the line between them would miss."""
    table = load(name)
    nodes = table.on_ray(a, b_min, b_max)
    grid = np.arange(nodes[0], nodes[-1], _GRID_STEP)
    places = np.searchsorted(nodes, grid)
    x = np.insert(nodes, places, grid)
    places += np.arange(grid.size)
    log_kappa0 = x + math.log(a)
    y = table.at(band_of(log_kappa0), x)(log_kappa0)

    kept = np.ones(x.size, bool)
    kept[places] = False
    for stride in (4, 2, 1):  # coarse first, since one vertex can spare its neighbours
        tried = places[::stride]
        kept[tried] |= abs(np.interp(x[tried], x[kept], y[kept]) - y[tried]) > _BULGE
    return Line(x[kept], y[kept])


def mean_of(spiky: Line, smooth: Line) -> Line:
    """The mean of two averages. In log-log it bends where they cross, however straight each is."""
    x = np.union1d(spiky.x, smooth.x)
    gap = np.interp(x, *spiky) - np.interp(x, *smooth)
    # ln(1 + e^gap) has the second derivative 1/4cosh²(gap/2).
    nearest = np.where(gap[1:] * gap[:-1] > 0, np.minimum(abs(gap[1:]), abs(gap[:-1])), 0)
    bulge = (np.diff(gap) / np.cosh(nearest / 2)) ** 2 / 32
    x = np.union1d(x, subdivided(x, bulge, _BULGE, most=16))
    return Line(x, np.log((np.exp(np.interp(x, *spiky)) + np.exp(np.interp(x, *smooth))) / 2))
