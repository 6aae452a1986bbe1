"""The nearest model that is allowed, or else the tests that no model passes together.

Meshes at one α after another propose models, and direct verdicts decide. The distance is that
between the logarithms of m_X, m_φ and α.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from sidm_model import checks
from sidm_model.arguments import public
from sidm_model.checks import InputError
from sidm_model.model import YukawaModel
from sidm_model.scenario.depths import AnyScenario, depths, mesh_for, on_sliders
from sidm_model.scenario.mesh import Spacing
from sidm_model.scenario.results import STATUSES, TITLES, written
from sidm_model.units import MEV_PER_GEV

NUDGE = 0.01  # a result still passes when any one of its three numbers is off by this share
_KEYS = ("m_x_gev", "m_phi_mev", "alpha")
_SLIDERS = {key: YukawaModel.param[key].softbounds for key in _KEYS}
# What rounding and a nudge can cost: in a test's depth, and in ln b
_LEAST_DEPTH, _B_REACH = 0.04, 0.02
_FINE, _ROUGH = Spacing(0.05, 0.03, 0.01), Spacing(0.08, 0.08, 0.02)
_ALPHA_STEP = 0.8  # in ln α, and then halved three times round the best
_PROPOSALS, _MOST_TRIALS = 8, 24


class Nearest(NamedTuple):
    """What was found, or None and the keys of tests that conflict. `message` says it in words."""

    scenario: AnyScenario | None
    conflict: tuple[str, ...]
    message: str


class _Proposal(NamedTuple):
    distance: float
    m_x_gev: float
    m_phi_mev: float
    alpha: float | None  # None for the relic coupling


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _on_slider(key: str, value: float) -> float:
    return float(np.clip(value, *_SLIDERS[key]))


class _Search:
    def __init__(self, start: AnyScenario, relic: bool, accept: str) -> None:
        self.start, self.relic, self.grade = start, relic, STATUSES.index(accept)
        m_x, m_phi, self.log_alpha = (math.log(getattr(start.model, key)) for key in _KEYS)
        self.masses = m_x, m_phi - math.log(MEV_PER_GEV)
        self.deepest: dict[float, float] = {}  # the most room at each α of the ladder
        self.passed_together: set[int] = set()  # with a bit for each test that applies

    def proposals(self, alpha: float | None, spacing: Spacing) -> list[_Proposal]:
        """The nearest nodes with room to spare, ever further apart in case the first ones fail."""
        mesh = mesh_for(self.start, alpha, spacing, self.masses)
        rooms = [one[self.grade] for one in depths(self.start, mesh).values()]
        usable = on_sliders(mesh) & (mesh.log_alpha > math.log(_SLIDERS["alpha"][0]) - 1e-4)
        bits = sum((room > 0).view(np.uint8) << index for index, room in enumerate(rooms))
        self.passed_together.update(np.flatnonzero(np.bincount(np.asarray(bits)[usable])).tolist())

        depth = functools.reduce(np.minimum, rooms)
        left, right = (np.searchsorted(mesh.log_b, mesh.log_b + s * _B_REACH) for s in (-1, 1))
        if alpha:
            beside = np.minimum(depth[:, left], depth[:, right.clip(max=right.size - 1)])
            self.deepest[alpha] = np.minimum(depth, beside)[usable].max()
        live = np.flatnonzero((usable & (depth > _LEAST_DEPTH)).any(axis=1))
        failures = np.pad((depth[live] < _LEAST_DEPTH / 2).cumsum(axis=1), ((0, 0), (1, 0)))
        steady = (failures[:, left] == failures[:, right]) & (depth[live] > _LEAST_DEPTH)
        row, column = np.nonzero(steady & usable[live])
        row = live[row]
        m_x, m_phi = mesh.log_m[row], mesh.log_m_phi[row, column]
        distance = np.hypot(m_x - self.masses[0], m_phi - self.masses[1])
        if not self.relic:
            log_alpha = np.broadcast_to(mesh.log_alpha, depth.shape)[row, column]
            distance = np.hypot(distance, log_alpha - self.log_alpha)

        found: list[_Proposal] = []
        while len(found) < _PROPOSALS and distance.min(initial=np.inf) < np.inf:
            best = distance.argmin()
            masses = math.exp(m_x[best]), MEV_PER_GEV * math.exp(m_phi[best])
            found.append(_Proposal(distance[best], *masses, alpha))
            apart = np.hypot(m_x - m_x[best], m_phi - m_phi[best])
            distance[apart < 0.008 * 2 ** len(found)] = np.inf
        return found

    def with_other_couplings(self, progress: Callable[[float], None]) -> list[_Proposal]:
        """A thermal relic can only be near the relic coupling. An asymmetric one needs a ladder."""
        found = [] if self.start.is_asymmetric else self.proposals(None, _FINE)
        if found and not self.grade:
            return found
        low, high = np.log(_SLIDERS["alpha"])
        rungs = np.linspace(low, high, round((high - low) / _ALPHA_STEP) + 1)

        def climb(log_alpha: float, spacing: Spacing) -> None:
            if abs(log_alpha - self.log_alpha) < min(
                (one.distance for one in found), default=np.inf
            ):
                found.extend(
                    self.proposals(_on_slider("alpha", _rounded(math.exp(log_alpha))), spacing)
                )

        for index, rung in enumerate(sorted(rungs, key=lambda rung: abs(rung - self.log_alpha))):
            climb(rung, _ROUGH)
            progress(0.3 + 0.5 * index / rungs.size)
        for step in _ALPHA_STEP / np.array([2, 4, 8]):
            roomiest = max(self.deepest, key=self.deepest.__getitem__)
            best = (min(found, key=_distance).alpha if found else None) or roomiest
            climb(math.log(best) - step, _FINE)
            climb(math.log(best) + step, _FINE)
        return found

    def _at_relic_coupling(self, scenario: AnyScenario) -> AnyScenario | None:
        alpha = scenario.relic.solve().alpha
        return scenario.replace(alpha=alpha) if alpha and alpha >= _SLIDERS["alpha"][0] else None

    def _passes(self, scenario: AnyScenario | None) -> bool:
        passing = STATUSES[: self.grade + 1]
        if scenario is None:
            return False
        return all(scenario.test(key).status in passing for key in scenario.applicable)

    def is_steady(self, scenario: AnyScenario) -> bool:
        """Whether it passes, also when nudged. The relic coupling follows the masses."""
        nudged = (
            scenario.replace(**{key: _on_slider(key, getattr(scenario.model, key) * factor)})
            for key in _KEYS[: 2 if self.relic else 3]
            for factor in (1 - NUDGE, 1 + NUDGE)
        )
        around = map(self._at_relic_coupling, nudged) if self.relic else nudged
        return self._passes(scenario) and all(map(self._passes, around))

    def first_steady(self, proposals: Iterable[_Proposal]) -> AnyScenario | None:
        for _, m_x, m_phi, alpha in sorted(proposals, key=_distance)[:_MOST_TRIALS]:
            moved = self.start.replace(
                m_x_gev=_rounded(m_x), m_phi_mev=_rounded(m_phi), alpha=alpha or 1.0
            )
            tried = moved if alpha else self._at_relic_coupling(moved)
            if tried and not (alpha or self.relic):
                tried = tried.replace(alpha=_rounded(tried.model.alpha))
            if tried and self.is_steady(tried):
                return tried
        return None

    def own(self) -> AnyScenario | None:
        """The start itself, if it will do."""
        if any(_on_slider(key, value := getattr(self.start.model, key)) != value for key in _KEYS):
            return None
        own = self._at_relic_coupling(self.start) if self.relic else self.start.replace()
        return own if own and self.is_steady(own) else None

    def conflict(self) -> tuple[str, ...]:
        """The fewest tests that no node of any mesh passed together."""
        keys = self.start.applicable
        for count in range(1, len(keys) + 1):
            for chosen in itertools.combinations(range(len(keys)), count):
                wanted = sum(1 << index for index in chosen)
                if all(bits & wanted != wanted for bits in self.passed_together):
                    return tuple(keys[index] for index in chosen)
        return ()


def _distance(proposal: _Proposal) -> float:
    return proposal.distance


def _success(start: YukawaModel, found: AnyScenario, relic: bool) -> str:
    model, status = found.model, found.verdict().status
    if all(getattr(model, key) == getattr(start, key) for key in _KEYS[: 2 if relic else 3]):
        return f"This model is already {status}."
    coupling = "the same α" if model.alpha == start.alpha else f"α = {written(model.alpha)}"
    masses = f"m_X = {written(model.m_x_gev)} GeV, m_φ = {written(model.m_phi_mev)} MeV"
    return f"The nearest {status} model has {masses} and {coupling}."


def _failure(conflict: tuple[str, ...], relic: bool, accept: str) -> str:
    where = f"within the sliders{', at the relic coupling' if relic else ''}"
    opening = (
        f"No {'allowed' if accept == 'allowed' else 'allowed or marginal'} model was found {where}"
    )
    if not conflict:
        return f"{opening}: those that pass lose a test when a number changes by {NUDGE:.0%}."
    *others, last = (f"“{TITLES[key]}”" for key in conflict)
    if not others:
        return f"{opening}: none passes the test {last}."
    return f"{opening}: none passes the tests {', '.join(others)} and {last} together."


@public
def search_allowed(
    scenario: AnyScenario,
    relic: bool = False,
    accept: str = "allowed",
    progress: Callable[[float], None] | None = None,
) -> Nearest:
    """Move the masses, and α only if no masses will do, as little as possible within the sliders.

    What moves is rounded to three digits. With `relic`, α stays the relic coupling. With
    `accept="marginal"` that status is enough. `progress` is given the fraction that is done.
    """
    if not hasattr(scenario, "nearest_allowed"):
        raise InputError(f"scenario must be a Scenario, not {type(scenario).__name__}")
    search = _Search(scenario, relic, checks.choice("accept", accept, STATUSES[:2]))
    report = progress or (lambda _: None)
    found = search.own()
    report(0.1)
    if not found:
        alpha = None if relic else _on_slider("alpha", scenario.model.alpha)
        found = search.first_steady(search.proposals(alpha, _FINE))
        report(0.3)
    if not found and not relic:
        found = search.first_steady(search.with_other_couplings(report))
    report(1.0)
    if found:
        return Nearest(found, (), _success(scenario.model, found, relic))
    conflict = search.conflict()
    return Nearest(None, conflict, _failure(conflict, relic, accept))
