"""A mesh over the sliders' plane of the two masses: rows of one m_X, and columns of one b.

Resonances are thin spikes along lines of constant b. The columns follow them, and crowd where they
do. Along a column everything is smooth, so what is costly is computed on a few rows alone.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.interpolation import cubic
from sidm_model.observations.profile import LOG_M_PHI_RANGE, LOG_M_X_RANGE
from sidm_model.relic.maps import RelicMap
from sidm_model.scenario import xenon
from sidm_model.tables import table
from sidm_model.units import C_KMS

_FEW_STEP = 0.2
FEW_ROWS = LOG_M_X_RANGE[0] + _FEW_STEP * np.arange(-1, np.ptp(LOG_M_X_RANGE) / _FEW_STEP + 2)
_TYPICAL_ALPHA = 0.01  # where the relic coupling meets the sharpest spikes
_LOG_RATIO_RANGE = LOG_M_X_RANGE - LOG_M_PHI_RANGE[::-1]
_LOG_FIRST_SPIKE = math.log(0.5)


class Spacing(NamedTuple):
    """In ln m_X between rows; in ln b between columns, at most and at least."""

    rows: float = 0.05
    widest: float = 0.06
    closest: float = 0.005


class Mesh(NamedTuple):
    """Logarithms, with masses in GeV. A node past the end of m_φ's slider is put on that end."""

    log_m: Floats  # a value for each row
    log_b: Floats  # and for each column
    log_m_phi: Floats
    log_alpha: Floats
    few_log_alpha: Floats | None  # on `FEW_ROWS`, if α is the relic coupling

    def filled_in(self, values: Floats) -> Floats:
        """From `FEW_ROWS` to every row."""
        return _filled_in(self.log_m, values)


def _filled_in(log_m: Floats, values: Floats) -> Floats:
    cell, s = np.divmod((log_m - FEW_ROWS[0]) / _FEW_STEP + 1e-9, 1)
    s, cell, values = s.astype(np.float32)[:, None], cell.astype(int), values.astype(np.float32)
    shares = cubic(s, *np.eye(4, dtype=np.float32))
    return np.asarray(sum(shares[:, i, None] * values[cell + i - 1] for i in range(4)))


def _rows(step: float, more: Floats) -> Floats:
    low, high = LOG_M_X_RANGE
    starts = np.log([search.lightest_gev for search in xenon.SEARCHES])  # where a limit jumps
    even = np.linspace(low, high, math.ceil((high - low) / step) + 1)
    return np.unique(np.concatenate([even, starts - 1e-4, starts + 1e-4, more]).clip(low, high))


def _columns(low: float, high: float, a: float | None, spacing: Spacing) -> np.ndarray:
    """ln b: an even grid, and the table's nodes along κ₀ = a·b if the force has resonances."""
    nodes = np.arange(low - spacing.widest, high + 2 * spacing.widest, spacing.widest)
    if a is not None and high > _LOG_FIRST_SPIKE:
        spikes = table.load("transfer_attractive").on_ray(
            a, math.exp(max(low, _LOG_FIRST_SPIKE)), min(math.exp(high), table.RESOLVED_B)
        )
        nodes = np.append(nodes, spikes)
    return np.unique(np.round(nodes / spacing.closest)) * spacing.closest


def _on_slider(log_m_phi: np.ndarray) -> np.ndarray:
    return log_m_phi.astype(np.float32).clip(*LOG_M_PHI_RANGE.astype(np.float32))


def fixed_mesh(
    alpha: float, v0_kms: float | None, spacing: Spacing, around: tuple[float, float] | None = None
) -> Mesh:
    """`v0_kms` is that of the slowest halos, or None for a force without resonances.

    The mesh is finer `around` a pair of ln m_X and ln m_φ.
    """
    log_alpha = math.log(alpha)
    a = v0_kms / C_KMS / (2 * alpha) if v0_kms else None
    low, high = _LOG_RATIO_RANGE + log_alpha
    closing = log_alpha + np.array([-0.005, 0.005, 0.02])  # freeze-out ends at m_φ = m_X
    log_b, near = np.union1d(_columns(low, high, a, spacing), closing), np.empty(0)
    if around:
        near = around[0] + 0.01 * np.arange(-12, 13)
        log_b = np.union1d(log_b, (near - around[1] + log_alpha).clip(low, high))
    log_m = _rows(spacing.rows, near)
    log_m_phi = log_m.astype(np.float32)[:, None] + (log_alpha - log_b).astype(np.float32)
    return Mesh(log_m, log_b, _on_slider(log_m_phi), np.array([[log_alpha]], np.float32), None)


@functools.lru_cache(maxsize=2)
def relic_mesh(relic: RelicMap, v0_kms: float | None, spacing: Spacing) -> Mesh:
    """With the relic coupling at each node."""
    a = v0_kms / C_KMS / (2 * _TYPICAL_ALPHA) if v0_kms else None
    log_b = _columns(math.log(1e-10), _LOG_RATIO_RANGE[1], a, spacing)
    coupling, log_m = relic.coupling_at(log_b), _rows(spacing.rows, np.empty(0))
    few = np.array([coupling(np.full(log_b.size, row)) for row in FEW_ROWS])
    log_alpha = _filled_in(log_m, few)
    # Beside a resonance several α share two masses. The largest counts, and the rest get no area.
    log_ratio = np.minimum.accumulate((log_b - log_alpha)[:, ::-1], axis=1)[:, ::-1]
    return Mesh(log_m, log_b, _on_slider(log_m[:, None] - log_ratio), log_alpha, few)
