"""Regions of a mesh as light polygons, and which points lie in them. Both axes are logarithms."""

from typing import Any, cast

import contourpy
import numpy as np

from sidm_model.checks import Floats

# In the logarithms. A plot has about 50 pixels to the unit.
_TOLERANCE, _LEAST_AREA = 0.004, 2e-4
_THINNINGS = 14


def _from_segment(point: np.ndarray, start: np.ndarray, end: np.ndarray) -> Floats:
    """Points are complex numbers. Not the distance from the line, or a spike would lose its tip."""
    chord, offset = end - start, point - start
    along = (offset * chord.conj()).real / (chord.real**2 + chord.imag**2 + 1e-30)
    return abs(offset - along.clip(0, 1) * chord)


def _thinned(points: np.ndarray, ring: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Closed rings, end to end and numbered, without the vertices that they can spare."""
    moved = np.zeros(points.size)  # a bound on how far the segment after each vertex has moved
    for turn in range(_THINNINGS):
        # Every other vertex, so that no two neighbours go at once
        left, middle, right = (slice(turn % 2 + i, points.size - 2 + i, 2) for i in range(3))
        error = _from_segment(points[middle], points[left], points[right])
        error += np.maximum(moved[left], moved[middle])
        kept = np.ones(points.size, bool)
        kept[middle] = (error > _TOLERANCE) | (ring[left] != ring[right])
        moved[left] = np.where(kept[middle], moved[left], error)
        points, ring, moved = points[kept], ring[kept], moved[kept]
    return points, ring


def polygons(x: Floats, y: Floats, depth: Floats) -> list[np.ndarray]:
    """Where `depth` is above zero: closed polygons, each vertex as x + iy.

    A hole runs the other way round, and is joined to its polygon by a seam of no width.
    """
    if not (depth > 0).any():
        return []
    tracer = contourpy.contour_generator(x, y, depth, fill_type="ChunkCombinedOffsetOffset")
    (pairs,), (offsets,), (outers,) = cast(Any, tracer.filled(0, np.inf))
    points, ring = _thinned(
        pairs[:, 0] + 1j * pairs[:, 1], np.repeat(np.arange(offsets.size - 1), np.diff(offsets))
    )
    rings = np.split(points, np.flatnonzero(np.diff(ring)) + 1)
    swept = (points[:-1].conj() * points[1:]).imag * (ring[:-1] == ring[1:]) / 2
    visible = abs(np.bincount(ring[:-1], swept, len(rings))) > _LEAST_AREA
    found = []
    for outer, end in zip(outers[:-1].tolist(), outers[1:].tolist(), strict=True):
        if visible[outer]:
            found.append(
                _joined(rings[outer], [rings[i] for i in range(outer + 1, end) if visible[i]])
            )
    return found


def _joined(outer: np.ndarray, holes: list[np.ndarray]) -> np.ndarray:
    """Each seam leaves from the vertex nearest to its hole."""
    seams = np.array([abs(outer - hole[0]).argmin() for hole in holes], int)
    parts, start = [], 0
    for index in seams.argsort():
        parts += [outer[start : seams[index] + 1], holes[index]]
        start = seams[index]
    return np.concatenate([*parts, outer[start:]])


def contain(region: list[np.ndarray], x: Floats, y: Floats) -> np.ndarray:
    """Which points have an odd number of edges to their left. Those of one y share the work."""
    inside = np.zeros(x.shape, bool)
    if not region:
        return inside
    start = np.concatenate([polygon[:-1] for polygon in region])
    end = np.concatenate([polygon[1:] for polygon in region])
    for level in np.unique(y):
        cut = (start.imag > level) != (end.imag > level)
        first, edge, row = start[cut], end[cut] - start[cut], y == level
        crossings = np.sort(first.real + (level - first.imag) * edge.real / edge.imag)
        inside[row] = np.searchsorted(crossings, x[row]) % 2
    return inside
