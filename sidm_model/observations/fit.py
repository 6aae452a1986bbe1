"""The masses that fit halo measurements best, from a global search."""

import math
import reprlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sidm_model import checks, regions
from sidm_model.checks import POTENTIALS, Floats, InputError
from sidm_model.model import YukawaModel
from sidm_model.observations.likelihood import POOR_FIT_SIGMAS, Points, chi2, excess_sigmas
from sidm_model.observations.measurements import Measurements, given_or_published
from sidm_model.observations.profile import (
    LOG_M_PHI_RANGE,
    LOG_M_X_RANGE,
    LOG_SPEED,
    Coupling,
    Profile,
    exact_curves,
    profile,
    tabulated_curves,
)
from sidm_model.relic import POTENTIAL_OF, ThermalRelic, maps
from sidm_model.tables import table
from sidm_model.units import MEV_PER_GEV

# Δχ² that encloses each probability, for two parameters
DELTA_CHI2 = {0.68: 2.28, 0.95: 5.99}
_MOST_NODES = 3000
_MOST_SEARCH_POINTS = 60
_POLISHED_MINIMA = 5

Outline = tuple[Floats, Floats]  # m_φ in MeV and m_X in GeV round one island


class Fit(NamedTuple):
    """The best point, with its exact χ², and the islands of the 68% and 95% regions."""

    m_x_gev: float
    m_phi_mev: float
    alpha: float
    potential: str
    chi2: float
    points: int
    regions: dict[float, list[Outline]]
    notes: tuple[str, ...]


def _binned(points: Points) -> Points:
    """A long table, merged into bins of velocity for the search. The final χ² uses every row."""
    if points.x.size <= _MOST_SEARCH_POINTS:
        return points
    edges = np.linspace(points.x.min(), points.x.max(), _MOST_SEARCH_POINTS + 1)[1:-1]
    cell = np.unique(np.searchsorted(edges, points.x), return_inverse=True)[1]
    shares = points.weights(1.0) / np.bincount(cell, points.weights(1.0))[cell]
    pairs = zip(points, (1, 1, 2, 2), strict=True)  # means, and the variances of those means
    return Points._make(np.bincount(cell, shares**power * values) for values, power in pairs)


def _nodes(points: Points, potential: str, log_alphas: tuple[float, float]) -> Floats:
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


def _minima(found: Profile, count: int) -> np.ndarray:
    """The lowest local minima that could, given the table's error, be the global one."""
    values = found.chi2
    padded = np.pad(values, 1, constant_values=np.inf)
    dips = np.flatnonzero((values <= padded[:-2]) & (values < padded[2:]))
    dips = dips[np.argsort(values[dips])[:count]]
    slack = 1 + 0.1 * values.min() + 1e-4 * found.curvature[dips[0]]
    return dips[values[dips] < values.min() + slack]


def _joined(parts: list[Profile]) -> Profile:
    columns = np.concatenate(parts, axis=1)
    return Profile(*columns[:, np.unique(columns[0], return_index=True)[1]])


def _outlines(found: Profile, coupling: Coupling, level: float) -> list[Outline]:
    inside = np.flatnonzero(found.chi2 < level)
    outlines = []
    for run in np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1):
        half = np.sqrt((level - found.floor[run]) / found.curvature[run])
        low = np.maximum(found.centre[run] - half, found.low[run])
        high = np.minimum(found.centre[run] + half, found.high[run])
        log_m, log_b = np.append(low, high[::-1]), found.log_b[np.append(run, run[::-1])]
        m_phi = MEV_PER_GEV * np.exp(coupling(log_b)(log_m) + log_m - log_b)
        outlines.append((m_phi, np.exp(log_m)))
    return outlines


class _Search(NamedTuple):
    points: Points
    potential: str
    coupling: Coupling
    log_alphas: tuple[float, float]

    def rough(self, log_b: Floats) -> Profile:
        return profile(self.points, log_b, *self[1:], tabulated_curves)

    def polished(self, found: Profile, index: int) -> tuple[float, float]:
        """m_X and m_φ at the exact solver's minimum beside a node of the rough profile."""
        from scipy.optimize import minimize_scalar  # slow to import

        here = slice(index, index + 1)
        log_alpha = float(self.coupling(found.log_b[here])(found.log_m[here])[0])
        near = max(log_alpha - 0.4, self.log_alphas[0]), min(log_alpha + 0.4, self.log_alphas[1])
        seen = []

        def exact(log_b: float) -> float:
            seen.append(profile(self.points, np.array([log_b]), *self[1:3], near, exact_curves))
            return min(float(seen[-1].chi2[0]), 1e300)

        # As far to each side as the rough χ² stays within its own error of this minimum
        values = found.chi2
        beyond = np.flatnonzero(values > values[index] + 0.3 + 3e-5 * found.curvature[index])
        left = beyond[beyond < index].max(initial=0)
        right = beyond[beyond > index].min(initial=values.size - 1)
        low, high = found.log_b[left], found.log_b[right]
        exact(found.log_b[index])
        options = {"xatol": (high - low) / 200, "maxiter": 9}
        minimize_scalar(exact, bounds=(low, high), method="bounded", options=options)
        best = min(seen, key=lambda one: one.chi2[0])
        log_m_phi = self.coupling(best.log_b)(best.log_m) + best.log_m - best.log_b
        return (
            float(np.exp(best.log_m[0])),
            MEV_PER_GEV * float(np.exp(log_m_phi[0].clip(*LOG_M_PHI_RANGE))),
        )


def _notes(model: YukawaModel, value: float, count: int, islands: int) -> tuple[str, ...]:
    notes = []
    for name in ("m_x_gev", "m_phi_mev"):
        if any(abs(getattr(model, name) / end - 1) < 0.02 for end in model.param[name].softbounds):
            notes.append(f"The best {name} is at the end of the searched range.")
    if count < 3:
        notes.append("Fewer than three measurements cannot test a model with two free masses.")
    elif excess_sigmas(value, count) > POOR_FIT_SIGMAS:
        notes.append("Even the best point fits poorly, so the regions mean little.")
    if islands > 1:
        notes.append(f"The 95% region has {islands} separate islands.")
    return tuple(notes)


def fit_masses(
    data: Measurements | None = None,
    alpha: float | None = None,
    potential: str = "attractive",
    relic: ThermalRelic | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Fit:
    """Fit m_X and m_φ over the sliders' ranges, at `alpha` and `potential` or at a relic coupling.

    The masses of `relic` are not used, and its T_kd enters only the best point's α and χ².
    `progress` is given the fraction that is done.
    """
    data = given_or_published(data)
    if (alpha is None) == (relic is None):
        raise InputError("give either alpha or relic, to say what fixes the coupling")
    points = _binned(Points.of(data))
    if alpha is not None:
        fixed = math.log(
            checks.single("alpha", checks.within("alpha", alpha, *regions.ALPHA_RANGE))
        )
        potential = checks.choice("potential", potential, POTENTIALS)
        search = _Search(
            points, potential, lambda _: lambda m: np.full_like(m, fixed), (fixed, fixed)
        )
    elif not isinstance(relic, ThermalRelic):
        raise InputError(f"relic must be a ThermalRelic, not {reprlib.repr(relic)}")
    else:
        relic_map = maps.relic_map(relic.mediator, relic.conventions, relic.sommerfeld)
        potential = POTENTIAL_OF[relic.mediator]
        search = _Search(points, potential, relic_map.coupling_at, (math.log(4e-7), 0.0))

    parts = []
    for step, log_b in enumerate(np.array_split(_nodes(points, potential, search.log_alphas), 8)):
        parts.append(search.rough(log_b))
        progress(0.06 * (step + 1))
    for _ in range(2):  # precise data give islands thinner than the nodes' spacing
        found = _joined(parts)
        around = found.log_b[(_minima(found, 12)[:, None] + [-2, 2]).clip(0, found.log_b.size - 1)]
        parts.append(search.rough(np.linspace(around[:, 0], around[:, 1], 25).ravel()))
    found = _joined(parts)

    models = []
    for step, index in enumerate(minima := _minima(found, _POLISHED_MINIMA)):
        progress(0.5 + 0.5 * step / minima.size)
        masses = dict(zip(("m_x_gev", "m_phi_mev"), search.polished(found, index), strict=True))
        if relic is not None:
            settings = {key: getattr(relic, key) for key in relic.param if key != "name"}
            alpha = ThermalRelic(**settings | masses).solve().alpha
        if alpha is not None:
            models.append(YukawaModel(**masses, alpha=alpha, potential=potential))
    if not models:
        raise InputError("no coupling gives the relic density at the masses that these data prefer")
    value, best = min(((chi2(model, data), model) for model in models), key=lambda pair: pair[0])

    lowest = found.chi2.min()
    islands = {
        p: _outlines(found, search.coupling, lowest + rise) for p, rise in DELTA_CHI2.items()
    }
    notes = _notes(best, value, len(data), len(islands[0.95]))
    if relic is not None and relic.t_kd_mev != maps.T_KD_MEV:
        notes = (
            f"The masses and regions are those for kinetic decoupling at {maps.T_KD_MEV:g} MeV. "
            f"At {relic.t_kd_mev:g} MeV, others may fit better.",
            *notes,
        )
    progress(1.0)
    return Fit(
        best.m_x_gev, best.m_phi_mev, best.alpha, potential, value, len(data), islands, notes
    )
