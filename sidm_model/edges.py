"""Regions in the plane of the two masses whose edges each have one m_X at every b."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats

# m_φ in MeV and m_X in GeV round a region. Bridges of no width join its islands into one polygon.
Outline = tuple[Floats, Floats]


class Edge(NamedTuple):
    """A line of the map, with b rising along it. It is straight in log-log between its vertices."""

    b: Floats
    m_phi_mev: Floats
    m_x_gev: Floats


def between(floors: Sequence[Edge], roof: Edge) -> Outline:
    """The masses above every floor and below the roof."""
    lines = [np.log(edge) for edge in (roof, *floors)]
    log_b = np.unique(np.concatenate([line[0] for line in lines]))
    heights = [np.interp(log_b, line[0], line[2]) for line in lines]
    corners = [_zeros(log_b, one - other) for one, other in itertools.combinations(heights, 2)]
    log_b = np.unique(np.concatenate([log_b, *corners]))
    top, *bottoms = (np.array([np.interp(log_b, one[0], row) for row in one[1:]]) for one in lines)
    bottom = np.choose(np.argmax([one[1] for one in bottoms], axis=0), bottoms)
    return ring(bottom, top, top[1] - bottom[1] > 1e-9)


def ring(bottom: Floats, top: Floats, inside: np.ndarray) -> Outline:
    """From rows of ln m_φ and ln m_X. An island comes to a point at the node after its last."""
    with_tips = inside | np.append(inside[1:], False) | np.append(False, inside[:-1])
    bottom = np.where(inside, bottom, top)
    m_phi, m_x = np.exp(np.hstack([top[:, with_tips], bottom[:, with_tips][:, ::-1]]))
    return m_phi, m_x


def _zeros(x: Floats, y: Floats) -> Floats:
    left = np.flatnonzero(y[:-1] * y[1:] < 0)
    return x[left] + (x[left + 1] - x[left]) * y[left] / (y[left] - y[left + 1])
