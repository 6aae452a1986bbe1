"""Halo averages over a grid of models, on any `concurrent.futures` executor."""

import collections
import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks, solver
from sidm_model.arguments import default_errors, public
from sidm_model.checks import KINDS, POTENTIALS, Floats, InputError
from sidm_model.model import YukawaModel
from sidm_model.regions import HALO_SCALES
from sidm_model.solver.peaks import LEAST_B
from sidm_model.tables import table
from sidm_model.units import C_KMS, CM2_PER_G, MEV_PER_GEV

V0_KMS = tuple(scale.v0_kms for scale in HALO_SCALES)
MOST_MODELS = 10**10
_CHUNK = 200  # a fraction of a second of work
_TABLE_ERROR = 1e-3


def _attractive_transfer(kappa0: Floats, b: Floats) -> Floats:
    """An average in a deep well takes 50 ms. So use the table, where it is surely as accurate."""
    resolved = (kappa0 > table.RESOLVED_A * b) & ((b < table.RESOLVED_B) | (kappa0 > 3))
    covered = (b > LEAST_B) & resolved & (kappa0 < table.band_span(table.BAND_COUNT - 1)[1])
    covered &= kappa0 < table.A_RANGE[1] * b
    sigma, error = np.empty(b.shape), np.full(b.shape, np.inf)
    sigma[covered], error[covered] = table.look_up_closely(
        "transfer_attractive", kappa0[covered], b[covered]
    )
    rest = error > _TABLE_ERROR
    sigma[rest] = solver.mean_cross_section(kappa0[rest], b[rest])
    return sigma


@default_errors
def _averages(
    models: Floats,
    potential: str,
    kind: str,
    v0_kms: Floats,
    direct: bool,
    more: Callable[[Floats], Floats] | None,
) -> Floats:
    m_x_gev, m_phi_mev, alpha = models.T[:, :, None]
    ratio = MEV_PER_GEV * m_x_gev / m_phi_mev
    kappa0, b = np.broadcast_arrays(ratio * v0_kms / (2 * C_KMS), alpha * ratio)
    if direct or kind != "transfer" or potential == "repulsive":
        sigma = solver.mean_cross_section(kappa0, b, potential, kind)
    else:
        sigma = _attractive_transfer(kappa0, b)
        if potential == "mixed":
            sigma = (sigma + solver.mean_cross_section(kappa0, b, "repulsive")) / 2
    columns = [models, math.pi * CM2_PER_G * ratio**2 / m_x_gev**3 * sigma]
    return np.hstack([*columns, more(models)] if more else columns)


@public
def scan(
    m_x_gev: ArrayLike,
    m_phi_mev: ArrayLike,
    alpha: ArrayLike,
    potential: str = "attractive",
    kind: str = "transfer",
    v0_kms: Sequence[float] = V0_KMS,
    executor: Executor | None = None,
    in_flight: int = 64,
    direct: bool = False,
    more: Callable[[Floats], Floats] | None = None,
) -> Iterator[Floats]:
    """Every combination of the three lists, with α changing fastest, as blocks of rows.

    A row holds m_X, m_φ, α, and ⟨σ⟩/m in cm²/g at each v₀. At most `in_flight` blocks are under way
    at once, so memory does not grow with the grid; raise it for a cluster with more cores than
    that. Without an executor, the work is done in this thread. `direct` never uses the tables.
    `more` is given a block's rows of m_X, m_φ and α, in the worker, and returns further columns.
    """
    given = {"m_x_gev": m_x_gev, "m_phi_mev": m_phi_mev, "alpha": alpha}
    axes = [checks.positive(name, values).ravel() for name, values in given.items()]
    speeds = checks.from_zero("v0_kms", v0_kms).ravel()
    shape = [axis.size for axis in axes]
    if not 0 < math.prod(shape) <= MOST_MODELS:
        raise InputError(f"a scan must have 1 to {MOST_MODELS:g} models, not {math.prod(shape):g}")
    if not speeds.size:
        raise InputError("v0_kms must hold at least one velocity")
    checks.choice("potential", potential, POTENTIALS)
    checks.choice("kind", kind, KINDS)
    checks.whole("in_flight", in_flight, 1, 10**6)
    # The corners of the grid, so that a long scan cannot fail near its end
    YukawaModel(m_x_gev=axes[0].min(), m_phi_mev=axes[1].max(), alpha=axes[2].min())
    YukawaModel(m_x_gev=axes[0].max(), m_phi_mev=axes[1].min(), alpha=axes[2].max()).kappa(speeds)

    how = potential, kind, speeds, direct, more

    def blocks() -> Iterator[Floats]:
        waiting: collections.deque[Future[Floats]] = collections.deque()
        try:
            for start in range(0, math.prod(shape), _CHUNK):
                indices = np.unravel_index(
                    np.arange(start, min(start + _CHUNK, math.prod(shape))), shape
                )
                models = np.column_stack([axis[i] for axis, i in zip(axes, indices, strict=True)])
                if executor is None:
                    yield _averages(models, *how)
                    continue
                waiting.append(executor.submit(_averages, models, *how))
                if len(waiting) >= in_flight:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()

    return blocks()
