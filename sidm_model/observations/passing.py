"""The masses whose χ² is under a limit, from the map's tables."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.edges import Outline, ring
from sidm_model.model import YukawaModel
from sidm_model.observations.fit import binned
from sidm_model.observations.likelihood import Points, terms
from sidm_model.observations.measurements import Measurements
from sidm_model.observations.profile import Coupling, Slices, tabulated_curves
from sidm_model.observations.search import nodes_in_b
from sidm_model.relic.maps import RelicMap
from sidm_model.units import MEV_PER_GEV

_RELIC_LOG_ALPHAS = math.log(4e-7), 0.0
# Each pass keeps the nodes whose χ² is within so much of the limit, then looks between them.
_PASSES = ((16, 60.0), (4, 15.0), (1, 3.0))
_OUTLINE_NODES = 400  # fewer are subdivided, so that an island's tips are sharp


def under_chi2(
    data: Measurements, limit: float, potential: str, coupling: float | RelicMap
) -> Outline:
    """The region where χ² against `data` is below `limit`, at this α or at a map's relic one."""
    every = Points.of(data)
    points = binned(every)
    log_alpha, log_alphas = _coupling(coupling)

    def slices(log_b: Floats) -> Slices:
        return Slices(_anchored(points), log_b, potential, log_alpha, log_alphas, tabulated_curves)

    log_b = nodes_in_b(points, potential, log_alphas)
    for stride, slack in _PASSES:
        tried = np.union1d(log_b[::stride], log_b[-1])
        found = slices(tried).profile()
        near = np.convolve(found.chi2 < limit + slack, np.ones(3))[1:-1] > 0
        log_b = log_b[np.interp(log_b, tried, near) > 0]
        if not log_b.size:
            return np.empty(0), np.empty(0)

    parts = math.ceil(_OUTLINE_NODES / log_b.size)
    steps = np.arange(parts * (log_b.size - 1) + 1) / parts
    log_b = np.interp(steps, np.arange(log_b.size), log_b)
    fine, at = slices(log_b), log_alpha(log_b)
    best = fine.profile()
    if points.x.size < every.x.size:  # merging a long table's points hid their scatter
        lowest = best.chi2.argmin()
        m_x, alpha, b = np.exp([best.log_m[lowest], at(best.log_m)[lowest], log_b[lowest]])
        m_phi = MEV_PER_GEV * alpha * m_x / b
        model = YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, potential=potential)
        limit -= terms(model, every).sum() - terms(model, points).sum()
    bottom, top = (
        np.array([math.log(MEV_PER_GEV) + at(log_m) + log_m - log_b, log_m])
        for log_m in (fine.edge(best, limit, side) for side in (-1, 1))
    )
    return ring(bottom, top, best.chi2 < limit)


def _coupling(coupling: float | RelicMap) -> tuple[Coupling, tuple[float, float]]:
    if isinstance(coupling, RelicMap):
        return coupling.coupling_at, _RELIC_LOG_ALPHAS
    fixed = math.log(coupling)
    return lambda _: lambda log_m: np.full_like(log_m, fixed), (fixed, fixed)


def _anchored(points: Points) -> Points:
    """Satisfied limits leave χ² flat. A measurement of almost no weight gives it a minimum."""
    if not points.limit.all():
        return points
    anchor = [points.x[0], points.y[0], 0.0, 1e8, 0.0]
    return Points._make(np.column_stack([points, anchor]))
