"""Halo averages over a grid of models, on any `concurrent.futures` executor."""

import collections
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks, solver
from sidm_model.checks import KINDS, POTENTIALS, Floats, InputError
from sidm_model.model import YukawaModel
from sidm_model.regions import HALO_SCALES
from sidm_model.units import C_KMS, CM2_PER_G, MEV_PER_GEV

V0_KMS = tuple(scale.v0_kms for scale in HALO_SCALES)
MOST_MODELS = 10**10
_CHUNK = 200  # about half a second of work


def _averages(models: Floats, potential: str, kind: str, v0_kms: Floats) -> Floats:
    m_x_gev, m_phi_mev, alpha = models.T[:, :, None]
    ratio = MEV_PER_GEV * m_x_gev / m_phi_mev
    sigma = solver.mean_cross_section(ratio * v0_kms / (2 * C_KMS), alpha * ratio, potential, kind)
    return np.hstack([models, math.pi * CM2_PER_G * ratio**2 / m_x_gev**3 * sigma])


def scan(
    m_x_gev: ArrayLike,
    m_phi_mev: ArrayLike,
    alpha: ArrayLike,
    potential: str = "attractive",
    kind: str = "transfer",
    v0_kms: Sequence[float] = V0_KMS,
    executor: Executor | None = None,
    in_flight: int = 64,
) -> Iterator[Floats]:
    """Every combination of the three lists, with α changing fastest, as blocks of rows.

    A row holds m_X, m_φ, α, and ⟨σ⟩/m in cm²/g at each v₀. At most `in_flight` blocks are under way
    at once, so memory does not grow with the grid; raise it for a cluster with more cores than
    that. Without an executor, the work is done in this thread.
    """
    given = {"m_x_gev": m_x_gev, "m_phi_mev": m_phi_mev, "alpha": alpha, "v0_kms": v0_kms}
    *axes, speeds = (checks.positive(name, values).ravel() for name, values in given.items())
    shape = [axis.size for axis in axes]
    if not 0 < math.prod(shape) <= MOST_MODELS or not speeds.size:
        raise InputError(f"a scan must have 1 to {MOST_MODELS:g} models, not {math.prod(shape):g}")
    checks.choice("potential", potential, POTENTIALS)
    checks.choice("kind", kind, KINDS)
    checks.whole("in_flight", in_flight, 1, 10**6)
    # The corners of the grid, so that a long scan cannot fail near its end
    YukawaModel(m_x_gev=axes[0].min(), m_phi_mev=axes[1].max(), alpha=axes[2].min())
    YukawaModel(m_x_gev=axes[0].max(), m_phi_mev=axes[1].min(), alpha=axes[2].max()).kappa(speeds)

    def blocks() -> Iterator[Floats]:
        waiting: collections.deque[Future[Floats]] = collections.deque()
        try:
            for start in range(0, math.prod(shape), _CHUNK):
                indices = np.unravel_index(np.arange(start, min(start + _CHUNK, math.prod(shape))), shape)
                models = np.column_stack([axis[i] for axis, i in zip(axes, indices, strict=True)])
                if executor is None:
                    yield _averages(models, potential, kind, speeds)
                    continue
                waiting.append(executor.submit(_averages, models, potential, kind, speeds))
                if len(waiting) >= in_flight:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()

    return blocks()
