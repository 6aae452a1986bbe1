"""The format of a table, and look-ups in it.

A table is a row of bands, each half a decade of κ₀. An average is smooth in κ₀, so a band has an
even grid there. It is spiky in b, so a band has its own nodes in b, which follow the resonances.
"""

import functools
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sidm_model.assets import asset_path
from sidm_model.checks import Floats
from sidm_model.interpolation import cubic
from sidm_model.tables.refine import pack, unpack

# The averages of σ_T and of the s-wave Sommerfeld factor, for each sign
NAMES = tuple(
    f"{quantity}_{sign}"
    for quantity in ("transfer", "sommerfeld")
    for sign in ("attractive", "repulsive")
)
# Below this κ₀ the tables reach only b < 0.6, where no average depends on κ₀ any more.
LOWEST_KAPPA0 = 1e-6
BAND_COUNT = 26
# a = κ₀/b = v₀/2α. The sliders span 1.7e-6 to 1.7e4; relic couplings go a little below α = 1e-6.
A_RANGE = (1.6e-6, 2e5)
# The nodes trace every spike where κ₀/b is above the first (v₀/α = 10 km/s) and b is below the
# second (250 bound states). Elsewhere they are as accurate, but may step over spikes.
RESOLVED_A, RESOLVED_B = 1.6e-5, 1e5
_BAND_WIDTH = math.log(10) / 2
_STEPS = 12
_KEY_SPACING = 64  # more than the range of ln b
_QUANTUM = 1e-4  # ln of an average is stored as a whole number of these


def band_span(index: int) -> tuple[float, float]:
    """The range of κ₀ that a band answers for."""
    low = LOWEST_KAPPA0 * math.exp(index * _BAND_WIDTH)
    return low, low * math.exp(_BAND_WIDTH)


def band_grid(index: int) -> Floats:
    """A band's values of κ₀, with one beyond each end for the cubic interpolation."""
    return band_span(index)[0] * np.exp(np.arange(-1, _STEPS + 2) * _BAND_WIDTH / _STEPS)


class Band(NamedTuple):
    """ln b at each node, and ln of the average there for each κ₀ of the grid."""

    log_b: Floats
    log_mean: Floats
    drawn: np.ndarray  # a mask of the nodes that a map needs


def table_path(name: str) -> Path:
    """Where the table of this name is kept."""
    return asset_path("tables", f"{name}.npz")


def save(path: Path, bands: Sequence[Band]) -> None:
    """Write a table."""
    np.savez_compressed(
        path,
        sizes=[band.log_b.size for band in bands],
        log_b=np.concatenate([band.log_b for band in bands]),
        drawn=np.concatenate([band.drawn for band in bands]),
        differences=pack(np.concatenate([band.log_mean for band in bands]), _QUANTUM),
    )


class Table:
    """All the bands of one of `NAMES`, end to end, so that one search serves points in any."""

    def __init__(self, name: str) -> None:
        with np.load(table_path(name)) as file:
            self._ends = np.cumsum(file["sizes"])
            self.band = np.repeat(np.arange(BAND_COUNT), file["sizes"])
            self.log_b, self.drawn = file["log_b"], file["drawn"]
            self.log_mean = unpack(file["differences"], _QUANTUM).copy()
        self._keys = self.log_b + _KEY_SPACING * self.band
        self._drawn_keys, self._drawn_log_b = self._keys[self.drawn], self.log_b[self.drawn]

    def on_ray(self, a: float, b_min: float, b_max: float) -> Floats:
        """ln b at the ends of the line κ₀ = a·b, at its nodes, and where it changes band."""
        bands = np.arange(BAND_COUNT + 1)
        edges = math.log(LOWEST_KAPPA0 / a) + _BAND_WIDTH * bands
        edges[[0, -1]] = -np.inf, np.inf
        edges = edges.clip(math.log(b_min), math.log(b_max))
        starts = np.searchsorted(self._drawn_keys, edges[:-1] + _KEY_SPACING * bands[:-1])
        stops = np.searchsorted(self._drawn_keys, edges[1:] + _KEY_SPACING * bands[:-1])
        nodes = [self._drawn_log_b[start:stop] for start, stop in zip(starts, stops, strict=True)]
        return np.unique(np.concatenate([edges, *nodes]).clip(edges[0], edges[-1]))

    def right_node(self, band: np.ndarray, log_b: Floats, margin: int = 0) -> np.ndarray:
        """The node just above each point, at least `margin` nodes inside its band."""
        first, last = np.append(0, self._ends)[band] + 1, self._ends[band] - 1
        found = np.searchsorted(self._keys, log_b + _KEY_SPACING * band)
        return found.clip(first + margin, last - margin)

    def at(self, band: np.ndarray, log_b: Floats) -> Callable[[Floats], Floats]:
        """ln of the average as a function of ln κ₀, for points with these bands and ln b."""
        right = self.right_node(band, log_b)
        along = (log_b - self.log_b[right - 1]) / (self.log_b[right] - self.log_b[right - 1])
        start = math.log(LOWEST_KAPPA0) + band * _BAND_WIDTH
        # Flat indices are gathered faster than rows and columns.
        flat, width = self.log_mean.ravel(), self.log_mean.shape[1]
        row, rest = (right - 1) * width, 1 - along

        def log_mean(log_kappa0: Floats) -> Floats:
            position = np.clip((log_kappa0 - start) * (_STEPS / _BAND_WIDTH), 0, _STEPS - 1e-9)
            cell = position.astype(int)
            first = row + cell
            columns = (
                rest * flat[shift:][first] + along * flat[width + shift :][first]
                for shift in range(4)
            )
            return cubic(position - cell, *columns)

        return log_mean


load = functools.lru_cache(maxsize=len(NAMES))(Table)


def band_of(log_kappa0: Floats) -> np.ndarray:
    """The band that answers for each κ₀."""
    position = (log_kappa0 - math.log(LOWEST_KAPPA0)) / _BAND_WIDTH
    return position.clip(0, BAND_COUNT - 1).astype(int)


def look_up(name: str, kappa0: Floats, b: Floats) -> Floats:
    """The average at any points of the table's range, given as two arrays of one shape."""
    log_kappa0 = np.log(kappa0)
    return np.exp(load(name).at(band_of(log_kappa0), np.log(b))(log_kappa0))


def along_ray(name: str, a: float, b_min: float, b_max: float) -> tuple[Floats, Floats]:
    """b and the average at every node on the line κ₀ = a·b, which is a map's line at fixed α."""
    b = np.exp(load(name).on_ray(a, b_min, b_max))
    return b, look_up(name, a * b, b)


def look_up_closely(name: str, kappa0: Floats, b: Floats) -> tuple[Floats, Floats]:
    """As `look_up`, but curved between the nodes, and with an estimate of each relative error.

    The two parabolas through the nearest nodes are averaged. Their difference is the estimate.
    """
    table, log_kappa0, log_b = load(name), np.log(kappa0), np.log(b)
    band = band_of(log_kappa0)
    right = table.right_node(band, log_b, margin=1)
    x = [table.log_b[right + shift] for shift in (-2, -1, 0, 1)]
    y = [table.at(band, node)(log_kappa0) for node in x]
    slopes = [(y[i + 1] - y[i]) / (x[i + 1] - x[i]) for i in range(3)]
    bends = [(slopes[i + 1] - slopes[i]) / (x[i + 2] - x[i]) for i in range(2)]
    bulge = (log_b - x[1]) * (log_b - x[2])
    value = y[1] + slopes[1] * (log_b - x[1]) + bulge * (bends[0] + bends[1]) / 2
    return np.exp(value), np.abs(bulge * (bends[0] - bends[1]))
