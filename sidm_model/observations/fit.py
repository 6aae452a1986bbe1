"""The masses that fit halo measurements best, from a global search."""

import math
import reprlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sidm_model import checks, regions
from sidm_model.arguments import public
from sidm_model.checks import POTENTIALS, Floats, InputError
from sidm_model.model import YukawaModel
from sidm_model.observations.likelihood import POOR_FIT_SIGMAS, Points, chi2, excess_sigmas
from sidm_model.observations.measurements import Measurements, given_or_published
from sidm_model.observations.profile import LOG_M_X_RANGE, Coupling, Profile
from sidm_model.observations.search import Search
from sidm_model.relic import POTENTIAL_OF, ThermalRelic, maps
from sidm_model.units import MEV_PER_GEV

# Δχ² that encloses each probability, for two parameters
DELTA_CHI2 = {0.68: 2.28, 0.95: 5.99}
_MOST_SEARCH_POINTS = 60
_CORRECTED_MASSES = 61

Outline = tuple[Floats, Floats]  # m_φ in MeV and m_X in GeV round one island
TrueCoupling = Callable[[float, float], float | None]  # α at m_X and m_φ, if there is one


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


def _fit(
    data: Measurements,
    search: Search,
    alpha_at: TrueCoupling,
    progress: Callable[[float], None],
) -> Fit:
    """The search may only approximate the coupling. The best point has the true one."""
    found, candidates = search.run(progress)
    models = [
        YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, potential=search.potential)
        for m_x, m_phi in candidates
        if (alpha := alpha_at(m_x, m_phi)) is not None
    ]
    if not models:
        raise InputError("no coupling gives the relic density at the masses that these data prefer")
    value, best = min(((chi2(model, data), model) for model in models), key=lambda pair: pair[0])
    lowest = found.chi2.min()
    islands = {
        p: _outlines(found, search.coupling, lowest + rise) for p, rise in DELTA_CHI2.items()
    }
    notes = _notes(best, value, len(data), len(islands[0.95]))
    return Fit(
        best.m_x_gev, best.m_phi_mev, best.alpha, best.potential, value, len(data), islands, notes
    )


def _corrected(tabulated: Coupling, alpha_at: TrueCoupling, near: Fit) -> Coupling:
    """`tabulated`, times a function of m_X that makes it true around the b of `near`."""
    b = MEV_PER_GEV * near.alpha * near.m_x_gev / near.m_phi_mev
    log_m = np.linspace(LOG_M_X_RANGE[0], LOG_M_X_RANGE[1], _CORRECTED_MASSES)
    m_x = np.exp(log_m)
    m_phi = MEV_PER_GEV * np.exp(tabulated(np.full(log_m.size, math.log(b)))(log_m)) * m_x / b
    m_phi = m_phi.clip(MEV_PER_GEV * m_x / 1e8, MEV_PER_GEV * m_x / 10)
    alphas = np.array([alpha_at(*masses) or np.nan for masses in zip(m_x, m_phi, strict=True)])
    known = np.isfinite(alphas)
    log_b = np.log(MEV_PER_GEV * alphas * m_x / m_phi)[known]
    shifts = np.log(alphas[known]) - tabulated(log_b)(log_m[known])

    def at(log_b: Floats) -> Callable[[Floats], Floats]:
        log_alpha = tabulated(log_b)
        return lambda wanted: log_alpha(wanted) + np.interp(wanted, log_m[known], shifts)

    return at


def _fit_relic(
    data: Measurements, points: Points, relic: ThermalRelic, progress: Callable[[float], None]
) -> Fit:
    """The map holds one T_kd. For another, it is corrected and the search is made again."""
    physics = relic.mediator, relic.conventions, relic.sommerfeld, relic.bound_states
    tabulated = maps.relic_map(*physics).coupling_at
    search = Search(points, POTENTIAL_OF[relic.mediator], tabulated, (math.log(4e-7), 0.0))
    settings = {key: getattr(relic, key) for key in relic.param if key != "name"}

    def alpha_at(m_x_gev: float, m_phi_mev: float) -> float | None:
        masses = {"m_x_gev": m_x_gev, "m_phi_mev": m_phi_mev}
        return ThermalRelic(**settings | masses).solve().alpha

    if relic.t_kd_mev == maps.T_KD_MEV:
        return _fit(data, search, alpha_at, progress)
    first = _fit(
        data, search._replace(polished_minima=1), alpha_at, lambda part: progress(part / 2)
    )
    search = search._replace(coupling=_corrected(tabulated, alpha_at, first))
    second = _fit(data, search, alpha_at, lambda part: progress((1 + part) / 2))
    best = min(second, first, key=lambda fit: fit.chi2)
    note = (
        f"At T_kd = {relic.t_kd_mev:g} MeV the regions are rough, and a resonance may fit better."
    )
    return best._replace(regions=second.regions, notes=(*best.notes, note))


@public
def fit_masses(
    data: Measurements | None = None,
    alpha: float | None = None,
    potential: str = "attractive",
    relic: ThermalRelic | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Fit:
    """Fit m_X and m_φ over the sliders' ranges, at `alpha` and `potential` or at a relic coupling.

    The masses of `relic` are not used. `progress` is given the fraction that is done.
    """
    data = given_or_published(data)
    if (alpha is None) == (relic is None):
        raise InputError("give either alpha or relic, to say what fixes the coupling")
    points = _binned(Points.of(data))
    if alpha is not None:
        fixed = checks.single("alpha", checks.within("alpha", alpha, *regions.ALPHA_RANGE))
        checks.choice("potential", potential, POTENTIALS)
        log_alpha = math.log(fixed)
        search = Search(
            points, potential, lambda _: lambda m: np.full_like(m, log_alpha), (log_alpha,) * 2
        )
        fit = _fit(data, search, lambda *_: fixed, progress)
    elif isinstance(relic, ThermalRelic):
        fit = _fit_relic(data, points, relic, progress)
    else:
        raise InputError(f"relic must be a ThermalRelic, not {reprlib.repr(relic)}")
    progress(1.0)
    return fit
