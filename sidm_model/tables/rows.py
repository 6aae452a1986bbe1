"""Look-ups of many κ₀ at each b, which share their search for the nodes in b."""

import numpy as np

from sidm_model.checks import Floats
from sidm_model.interpolation import cubic
from sidm_model.tables import table

_LOG_GRID = np.log(table.band_grid(0))
_STEPS = _LOG_GRID.size - 3
_LOG_A_MIN, _LOG_A_MAX = np.log(table.A_RANGE)
_WILD = 0.03  # an error beyond which the nodes are too uneven for a parabola


def _across_b(nodes: table.Table, bands: np.ndarray, log_b: Floats) -> Floats:
    """Each band's values at its b, from the mean of two parabolas through the nearest nodes."""
    right = nodes.right_node(bands, log_b, margin=1)
    around = [right + shift for shift in (-2, -1, 0, 1)]
    x = [(nodes.log_b[node] - log_b)[..., None] for node in around]
    # Single precision is faster, and holds the table's values, though not its nodes.
    single = np.float32
    y = [nodes.log_mean.take(node, axis=0).astype(single) for node in around]
    slopes = [(y[i + 1] - y[i]) / (x[i + 1] - x[i]).astype(single) for i in range(3)]
    bulges = [(x[1] * x[2] / (x[i + 2] - x[i])).astype(single) for i in range(2)]
    bends = [(slopes[i + 1] - slopes[i]) * bulges[i] for i in range(2)]
    tame = (abs(bends[0] - bends[1]) < _WILD).all(axis=-1, keepdims=True)
    return y[1] - slopes[1] * x[1].astype(single) + tame * (bends[0] + bends[1]) / 2


def look_up_rows(name: str, log_b: Floats, log_a: Floats) -> Floats:
    """The average at κ₀ = a·b: a row for each b, and a column for each a, which must rise."""
    log_kappa0 = log_b[:, None] + np.clip(log_a, _LOG_A_MIN, _LOG_A_MAX)
    band = table.band_of(log_kappa0)
    first = band[:, :1]
    bands = (first + np.arange((band - first).max() + 1)).clip(max=table.BAND_COUNT - 1)
    values = _across_b(table.load(name), bands, log_b[:, None]).ravel()
    position = (log_kappa0 - _LOG_GRID[1]) / (_LOG_GRID[1] - _LOG_GRID[0]) - _STEPS * band
    position = position.clip(0, _STEPS - 1e-9)
    cell = position.astype(int)
    s = (position - cell).astype(np.float32)
    start = (bands.shape[1] * np.arange(log_b.size)[:, None] + band - first) * _LOG_GRID.size + cell
    return np.exp(cubic(s, *(values[shift:][start] for shift in range(4))), dtype=float)
