"""The format of a table, and look-ups in it.

A table is a row of bands, each half a decade of κ₀. An average is smooth in κ₀, so a band has an
even grid there. It is spiky in b, so a band has its own nodes in b, which follow the resonances.
"""

import functools
import math
from collections.abc import Iterator, Sequence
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
# The nodes trace every spike where κ₀/b is above the first (v₀/α = 10 km/s) and b is below the
# second (250 bound states). Elsewhere they are as accurate, but may step over spikes.
RESOLVED_A, RESOLVED_B = 1.6e-5, 1e5
_BAND_WIDTH = math.log(10) / 2
_STEPS = 12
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

    number: int
    log_b: Floats
    log_mean: Floats

    def at_nodes(self, nodes: np.ndarray, log_kappa0: Floats) -> Floats:
        """ln of the average at the given nodes, each with its own κ₀."""
        start = math.log(band_span(self.number)[0])
        position = np.clip((log_kappa0 - start) * (_STEPS / _BAND_WIDTH), 0, _STEPS - 1e-9)
        cell = position.astype(int)
        s = position - cell
        return cubic(s, *(self.log_mean[nodes, cell + shift] for shift in range(4)))

    def between_nodes(self, log_b: Floats, log_kappa0: Floats) -> Floats:
        """ln of the average anywhere in the band."""
        right = np.searchsorted(self.log_b, log_b).clip(1, self.log_b.size - 1)
        s = (log_b - self.log_b[right - 1]) / (self.log_b[right] - self.log_b[right - 1])
        return (1 - s) * self.at_nodes(right - 1, log_kappa0) + s * self.at_nodes(right, log_kappa0)


def table_path(name: str) -> Path:
    """Where the table of this name is kept."""
    return asset_path("tables", f"{name}.npz")


def save(path: Path, bands: Sequence[Band]) -> None:
    """Write a table."""
    np.savez_compressed(
        path,
        sizes=[band.log_b.size for band in bands],
        log_b=np.concatenate([band.log_b for band in bands]),
        differences=pack(np.concatenate([band.log_mean for band in bands]), _QUANTUM),
    )


@functools.lru_cache(maxsize=len(NAMES))
def load(name: str) -> tuple[Band, ...]:
    """The bands of one of `NAMES`."""
    with np.load(table_path(name)) as file:
        cuts = np.cumsum(file["sizes"])[:-1]
        log_mean = unpack(file["differences"], _QUANTUM)
        pieces = zip(np.split(file["log_b"], cuts), np.split(log_mean, cuts), strict=True)
    return tuple(Band(index, *piece) for index, piece in enumerate(pieces))


def look_up(name: str, kappa0: Floats, b: Floats) -> Floats:
    """The average at any points of the table's range, given as two arrays of one shape."""
    log_kappa0, log_b = np.log(kappa0), np.log(b)
    index = (
        ((log_kappa0 - math.log(LOWEST_KAPPA0)) / _BAND_WIDTH).clip(0, BAND_COUNT - 1).astype(int)
    )
    out = np.empty(log_b.shape)
    for number in np.unique(index):
        here = index == number
        out[here] = load(name)[number].between_nodes(log_b[here], log_kappa0[here])
    return np.exp(out)


def _pieces(name: str, log_a: float, low: float, high: float) -> Iterator[tuple[Floats, Floats]]:
    for band in load(name):
        start, end = (math.log(kappa0) - log_a for kappa0 in band_span(band.number))
        start, end = max(start, low) if band.number else low, min(end, high)
        if start < end:
            nodes = np.flatnonzero((band.log_b > start) & (band.log_b < end))
            ends = np.array([start, high] if end == high else [start])
            at_ends = band.between_nodes(ends, ends + log_a)
            yield ends[:1], at_ends[:1]
            yield band.log_b[nodes], band.at_nodes(nodes, band.log_b[nodes] + log_a)
            yield ends[1:], at_ends[1:]


def along_ray(name: str, a: float, b_min: float, b_max: float) -> tuple[Floats, Floats]:
    """b and the average at every node on the line κ₀ = a·b, which is a map's line at fixed α."""
    log_b, log_mean = zip(
        *_pieces(name, math.log(a), math.log(b_min), math.log(b_max)), strict=True
    )
    return np.exp(np.concatenate(log_b)), np.exp(np.concatenate(log_mean))
