"""The outlines of a fit's regions, with vertices added until the lines between them are true."""

from collections.abc import Sequence

import numpy as np

from sidm_model.checks import Floats
from sidm_model.model import YukawaModel
from sidm_model.observations.likelihood import terms
from sidm_model.observations.profile import Profile, Slices, tabulated_curves
from sidm_model.observations.search import Search, slack
from sidm_model.units import MEV_PER_GEV

# In ln m_X, over two gaps. Within one the line strays a quarter as far: 0.2% of the cross section.
_TOLERANCE = 2.5e-3
_ROUNDS = 8
_MOST_SPLITS = 400  # in one round, the longest first
_FINEST_LOG_B = 1e-7

Outline = tuple[Floats, Floats]  # m_φ in MeV and m_X in GeV round one island


class _Tracer:
    """At each b: the least χ², and for each level the two edges, as ln m_φ and ln m_X."""

    def __init__(self, search: Search, found: Profile, model: YukawaModel, rises: Sequence[float]):
        self._search = search
        best_log_b, exact = np.log(model.b), terms(model, search.points).sum()
        near = found.chi2 < max(found.chi2.min(), exact) + max(rises) + slack(found)
        near = np.convolve(near, np.ones(3), "same") > 0  # with a node beyond each end
        self.log_b = np.union1d(found.log_b[near], best_log_b)
        log_alphas = search.coupling(found.log_b[near])(found.log_m[near])
        low, high = search.log_alphas
        # How far α can move across a region. Limits hide how wide that is on their open side.
        reach = 0.3 + 3 * np.sqrt(max(rises) / found.curvature[near])
        reach = reach.clip(min=2.5 * search.points.limit.any())
        self._log_alphas = (
            max((log_alphas - reach).min(), low),
            min((log_alphas + reach).max(), high),
        )
        slices = self._slices(self.log_b)
        best = slices.profile()
        # Counted from the best model, as the tables can have a false dip beside a spike.
        lowest = min(best.chi2[self.log_b == best_log_b][0], max(exact, best.chi2.min()))
        self.levels = lowest + np.array(rises)
        self.chi2, self.edges = best.chi2, self._edges(slices, best)

    def _slices(self, log_b: Floats) -> Slices:
        points, potential, coupling = self._search[:3]
        return Slices(points, log_b, potential, coupling, self._log_alphas, tabulated_curves)

    def _edges(self, slices: Slices, best: Profile) -> Floats:
        """Indexed by level, side, mass and node."""
        log_alpha = self._search.coupling(best.log_b)
        log_ms = [[slices.edge(best, level, side) for side in (-1, 1)] for level in self.levels]
        return np.array([[(log_alpha(m) + m - best.log_b, m) for m in pair] for pair in log_ms])

    def add(self, log_b: Floats) -> None:
        slices = self._slices(log_b)
        best = slices.profile()
        order = np.argsort(np.append(self.log_b, log_b))
        self.log_b = np.append(self.log_b, log_b)[order]
        self.chi2 = np.append(self.chi2, best.chi2)[order]
        self.edges = np.append(self.edges, self._edges(slices, best), axis=-1)[..., order]

    @property
    def inside(self) -> np.ndarray:
        return self.chi2 < self.levels[:, None]

    def blunt_tips(self) -> np.ndarray:
        """For each gap between nodes, whether an island ends in it with some width left."""
        wide = self.inside & (self.edges[:, 1, 1] - self.edges[:, 0, 1] > 2 * _TOLERANCE)
        return ((wide[:, :-1] & ~self.inside[:, 1:]) | (wide[:, 1:] & ~self.inside[:, :-1])).any(0)

    def bent(self) -> np.ndarray:
        """For each gap, whether the edges at an end lie off the lines between its neighbours'."""
        before, at, after = self.edges[..., :-2], self.edges[..., 1:-1], self.edges[..., 2:]
        span = self.log_b[2:] - self.log_b[:-2]
        off = at - before - (after - before) * (self.log_b[1:-1] - self.log_b[:-2]) / span
        # Where α curves, a straight line in the masses also strays in b.
        stray = abs(off[:, :, 0] - off[:, :, 1]) * abs(after - before)[:, :, 1] / span
        far = ((abs(off[:, :, 1]) + stray).max(axis=1) * self.inside[:, 1:-1]).max(axis=0)
        # Of two gaps at a node, the longer holds more of the bend.
        gaps = np.diff(self.log_b)
        ratio = (gaps[1:] / gaps[:-1]).clip(1 / 16, 16)
        return np.maximum(np.append(far / ratio, 0), np.append(0, far * ratio)) > _TOLERANCE

    def lengths(self) -> Floats:
        """Of the longest line that crosses each gap."""
        return np.linalg.norm(np.diff(self.edges), axis=2).max(axis=(0, 1))


def outlines(
    search: Search, found: Profile, model: YukawaModel, rises: Sequence[float]
) -> list[list[Outline]]:
    """For each rise of χ² above the best `model`, the islands. `found` says roughly where."""
    tracer = _Tracer(search, found, model, rises)
    for _ in range(_ROUNDS):
        gaps = np.diff(tracer.log_b)
        tips = tracer.blunt_tips() & (gaps > _FINEST_LOG_B)
        split = np.flatnonzero(tips | tracer.bent() & (gaps > _FINEST_LOG_B))
        if not split.size:
            break
        split = split[np.argsort(-tracer.lengths()[split])[:_MOST_SPLITS]]
        ends = split[tips[split]]  # a tip narrows only as the root of the gap
        quarters = tracer.log_b[ends] + gaps[ends] * np.array([[0.25], [0.75]])
        tracer.add(np.append(tracer.log_b[split] + gaps[split] / 2, quarters))

    def islands(inside: np.ndarray, edges: Floats) -> list[Outline]:
        runs = np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1)
        rings = (np.exp(np.hstack([edges[0][:, run], edges[1][:, run[::-1]]])) for run in runs)
        return [(MEV_PER_GEV * m_phi, m_x) for m_phi, m_x in rings]

    return list(map(islands, map(np.flatnonzero, tracer.inside), tracer.edges))
