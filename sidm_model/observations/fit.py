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
from sidm_model.observations.goodness import WORDS, judged
from sidm_model.observations.intervals import Interval, spans
from sidm_model.observations.likelihood import Points, Score, score
from sidm_model.observations.measurements import Measurements, given_or_published
from sidm_model.observations.outlines import Outline, outlines
from sidm_model.observations.profile import LOG_M_X_RANGE, Coupling, Profile
from sidm_model.observations.search import Search
from sidm_model.relic import POTENTIAL_OF, ThermalRelic, maps
from sidm_model.units import MEV_PER_GEV

# Δχ² that encloses each probability, for two parameters
DELTA_CHI2 = {0.68: 2.28, 0.95: 5.99}
MOST_SEARCH_POINTS = 60
_CORRECTED_MASSES = 61

TrueCoupling = Callable[[float, float], float | None]  # α at m_X and m_φ, if there is one


class Fit(NamedTuple):
    """The best point, with its exact χ², and the islands of the 68% and 95% regions.

    `points` counts the terms of that χ²: the measurements, and the limits that it violates.
    """

    m_x_gev: float
    m_phi_mev: float
    alpha: float
    potential: str
    chi2: float
    points: int
    regions: dict[float, list[Outline]]
    notes: tuple[str, ...]

    @property
    def intervals(self) -> dict[float, dict[str, Interval]]:
        """For each region, the span of `m_x_gev` and of `m_phi_mev` over all its islands."""
        return {p: spans(own, self.m_x_gev, self.m_phi_mev) for p, own in self.regions.items()}


def _merged(points: Points, cells: np.ndarray) -> Points:
    """One point for each distinct column of `cells`: the means, and the variances of those."""
    cell = np.unique(cells, axis=-1, return_inverse=True)[1].ravel()
    shares = points.weights(1.0) / np.bincount(cell, points.weights(1.0))[cell]
    pairs = zip(points, (1, 1, 2, 2, 1), strict=True)
    merged = Points._make(np.bincount(cell, shares**power * values) for values, power in pairs)
    return merged._replace(limit=merged.limit.round())


def binned(points: Points) -> Points:
    """A long table, merged into bins for the search. The final χ² uses every row."""
    measured, given = points.where(points.limit == 0), points.where(points.limit != 0)
    if measured.x.size > MOST_SEARCH_POINTS:
        edges = np.linspace(measured.x.min(), measured.x.max(), MOST_SEARCH_POINTS + 1)[1:-1]
        measured = _merged(measured, np.searchsorted(edges, measured.x))
    # A limit merges only with one of its sign and near its rate, or a weak one would hide a strong.
    limits, width = given, 0.01
    while limits.x.size > 2 * MOST_SEARCH_POINTS:
        limits = _merged(given, np.array([given.limit, given.x // width, given.y // width]))
        width *= 1.3
    return Points._make(np.concatenate([measured, limits], axis=1))


def _notes(model: YukawaModel, data: Measurements, scored: Score, islands: int) -> tuple[str, ...]:
    notes = []
    for name in ("m_x_gev", "m_phi_mev"):
        if any(abs(getattr(model, name) / end - 1) < 0.02 for end in model.param[name].softbounds):
            notes.append(f"The best {name} is at the end of the searched range.")
    graded, reason = judged(scored.chi2, data)
    if WORDS[graded] == "poor fit":
        notes.append(f"Even the best point is a poor fit, {reason}, so the regions mean little.")
    elif graded:
        notes.append(f"Even the best point is marginal, {reason}.")
    elif scored.measurements < 3:
        notes.append("Fewer than three measurements cannot test a model with two free masses.")
    if scored.violated:
        which = "the limit" if scored.limits == 1 else f"{scored.violated:,} of the limits"
        notes.append(f"The best point violates {which}.")
    if islands > 1:
        notes.append(f"The 95% region has {islands} separate islands.")
    return tuple(notes)


def _best(
    data: Measurements, search: Search, alpha_at: TrueCoupling, progress: Callable[[float], None]
) -> tuple[Profile, Score, YukawaModel]:
    """The search may only approximate the coupling. The best point has the true one."""
    found, candidates = search.run(progress)
    models = [
        YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, potential=search.potential)
        for m_x, m_phi in candidates
        if (alpha := alpha_at(m_x, m_phi)) is not None
    ]
    if not models:
        raise InputError("no coupling gives the relic density at the masses that these data prefer")
    return found, *min(((score(one, data), one) for one in models), key=lambda pair: pair[0].chi2)


def _fit(
    data: Measurements, search: Search, alpha_at: TrueCoupling, progress: Callable[[float], None]
) -> Fit:
    """Limits only raise χ², so the best point without them stands if it satisfies them all."""
    measured = search._replace(points=search.points.where(search.points.limit == 0))
    share = 0.5 if data.limit.any() else 1.0
    found, scored, best = _best(data, measured, alpha_at, lambda part: progress(share * part))
    if scored.violated:
        found, scored, best = _best(data, search, alpha_at, lambda part: progress((1 + part) / 2))
    drawn = outlines(search, found, best, list(DELTA_CHI2.values()))
    islands = dict(zip(DELTA_CHI2, drawn, strict=True))
    point = best.m_x_gev, best.m_phi_mev, best.alpha, best.potential
    notes = _notes(best, data, scored, len(islands[0.95]))
    return Fit(*point, scored.chi2, scored.points, islands, notes)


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
    if data.limit.all():
        raise InputError(
            "the table holds only limits, which rule masses out but single out no best fit. "
            "Add a measurement, or test a model by its χ², which is 0 if it satisfies them all"
        )
    points = binned(Points.of(data))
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
