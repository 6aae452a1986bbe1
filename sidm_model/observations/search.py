"""The global search along b: roughly from the tables, then exactly beside the lowest minima."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.observations.likelihood import Points
from sidm_model.observations.profile import (
    LOG_M_PHI_RANGE,
    LOG_M_X_RANGE,
    LOG_SPEED,
    Coupling,
    Profile,
    Slices,
    exact_curves,
    tabulated_curves,
)
from sidm_model.tables import table
from sidm_model.units import MEV_PER_GEV

_MOST_NODES = 3000

Masses = tuple[float, float]  # m_X in GeV and m_φ in MeV


def nodes_in_b(points: Points, potential: str, log_alphas: tuple[float, float]) -> Floats:
    """ln b: an even grid, and the table's nodes, which trace the spikes in the slowest halo."""
    low = log_alphas[0] + LOG_M_X_RANGE[0] - LOG_M_PHI_RANGE[1]
    high = log_alphas[1] + LOG_M_X_RANGE[1] - LOG_M_PHI_RANGE[0]
    even = np.arange(low, high, 0.04)
    if potential == "repulsive":
        return even
    # Relics reach their first resonances with α near 0.01.
    a = math.exp(LOG_SPEED + points.x.min() - np.clip(math.log(0.01), *log_alphas))
    spiky = np.log(table.along_ray("transfer_attractive", a, math.exp(low), math.exp(high))[0])
    return np.union1d(even, spiky[:: spiky.size // _MOST_NODES + 1])


def slack(found: Profile) -> float:
    """How far off the table's error can put a rough χ² near the lowest."""
    lowest = found.chi2.argmin()
    return float(1 + 0.1 * found.chi2[lowest] + 1e-4 * found.curvature[lowest])


def _minima(found: Profile, count: int) -> np.ndarray:
    """The lowest local minima that could, given the table's error, be the global one."""
    values = found.chi2
    padded = np.pad(values, 1, constant_values=np.inf)
    dips = np.flatnonzero((values <= padded[:-2]) & (values < padded[2:]))
    dips = dips[np.argsort(values[dips])[:count]]
    return dips[values[dips] < values.min() + slack(found)]


def _joined(parts: list[Profile]) -> Profile:
    columns = np.concatenate(parts, axis=1)
    return Profile(*columns[:, np.unique(columns[0], return_index=True)[1]])


def _valley(found: Profile, index: int) -> tuple[int, int]:
    """The nodes as far to each side as the rough χ² stays within its own error of this minimum."""
    values = found.chi2
    beyond = np.flatnonzero(values > values[index] + 0.3 + 3e-5 * found.curvature[index])
    return beyond[beyond < index].max(initial=0), beyond[beyond > index].min(
        initial=values.size - 1
    )


def _distinct_minima(found: Profile, count: int) -> list[int]:
    """One to a valley. In a deep well the table's ripple makes many, and each is slow to polish."""
    kept: list[int] = []
    for index in _minima(found, count):
        if not any(left < index < right for left, right in (_valley(found, one) for one in kept)):
            kept.append(index)
    return kept


class Search(NamedTuple):
    """`log_alphas` is the range of ln α that `coupling` can give."""

    points: Points
    potential: str
    coupling: Coupling
    log_alphas: tuple[float, float]
    polished_minima: int = 5

    def run(self, progress: Callable[[float], None]) -> tuple[Profile, list[Masses]]:
        """The rough χ² along b, and the points that could be the global minimum."""
        parts = []
        nodes = nodes_in_b(self.points, self.potential, self.log_alphas)
        for step, log_b in enumerate(np.array_split(nodes, 4)):
            parts.append(self._rough(log_b))
            progress(0.12 * (step + 1))
        for _ in range(2):  # precise data give islands thinner than the nodes' spacing
            found = _joined(parts)
            beside = (_minima(found, 12)[:, None] + [-2, 2]).clip(0, found.log_b.size - 1)
            low, high = found.log_b[beside].T
            parts.append(self._rough(np.linspace(low, high, 25).ravel()))
        found, candidates = _joined(parts), []
        minima = _distinct_minima(found, self.polished_minima)
        # In a deep well each takes over a second, in kernels that release the GIL.
        with ThreadPoolExecutor(2) as pool:
            for masses in pool.map(partial(self._polished, found), minima):
                candidates.append(masses)
                progress(0.5 + 0.5 * len(candidates) / len(minima))
        return found, candidates

    def _rough(self, log_b: Floats) -> Profile:
        return Slices(self.points, log_b, *self[1:4], tabulated_curves).profile()

    def _polished(self, found: Profile, index: int) -> Masses:
        """m_X and m_φ at the exact solver's minimum beside a node of the rough profile."""
        from scipy.optimize import minimize_scalar  # slow to import

        here = slice(index, index + 1)
        log_alpha = float(self.coupling(found.log_b[here])(found.log_m[here])[0])
        near = max(log_alpha - 0.4, self.log_alphas[0]), min(log_alpha + 0.4, self.log_alphas[1])
        seen = []

        def exact(log_b: float) -> float:
            one = Slices(self.points, np.array([log_b]), *self[1:3], near, exact_curves)
            seen.append(one.profile())
            return min(float(seen[-1].chi2[0]), 1e300)

        low, high = found.log_b[list(_valley(found, index))]
        exact(found.log_b[index])
        options = {"xatol": (high - low) / 200, "maxiter": 9}
        minimize_scalar(exact, bounds=(low, high), method="bounded", options=options)
        best = min(seen, key=lambda one: one.chi2[0])
        log_m_phi = self.coupling(best.log_b)(best.log_m) + best.log_m - best.log_b
        return (
            float(np.exp(best.log_m[0])),
            MEV_PER_GEV * float(np.exp(log_m_phi[0].clip(*LOG_M_PHI_RANGE))),
        )
