"""The two masses that a sample of galaxies prefers, from a grid in b and m_X.

At each b the solver gives σ_eff as one smooth function of κ₀, which serves every m_X and galaxy.
"""

import math
import reprlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sidm_model import checks, regions, solver
from sidm_model.arguments import public
from sidm_model.checks import POTENTIALS, Floats, InputError
from sidm_model.galaxies.profiles import SIGMA_GRID
from sidm_model.galaxies.sample import FEWEST_FOR_BOOTSTRAP, Sample, resamples
from sidm_model.model import YukawaModel
from sidm_model.observations.fit import DELTA_CHI2
from sidm_model.observations.outlines import Outline
from sidm_model.observations.profile import LOG_M_PHI_RANGE, LOG_M_X_RANGE, Coupling
from sidm_model.relic import POTENTIAL_OF, ThermalRelic, maps
from sidm_model.units import C_KMS, CM2_PER_G, MEV_PER_GEV

_B_STEP = 0.05
_KAPPA_STEP = 0.3
_LOG_M = np.linspace(LOG_M_X_RANGE[0], LOG_M_X_RANGE[1], 461)  # 3% in m_X, or 9% in σ/m
_MARGIN = 0.2  # in ln m_φ beyond the sliders, so that outlines run on to the map's edge
_RESAMPLES = 400
_LOG_SIGMAS = np.linspace(math.log(1e-4), math.log(SIGMA_GRID[-1]), 2401)
_V0_OVER_V_MAX = math.sqrt(2) * 0.64  # as in `effective_sigma_over_m`


class SampleMasses(NamedTuple):
    """The grid's best point, with the solver's own χ², and outlines as m_φ (MeV) and m_X (GeV).

    `regions` hold 68% and 95% of the best points of resampled galaxies: there χ² is within
    `delta_chi2` of its least. In `ended` most galaxies are past the model's end: it is not judged.
    """

    m_x_gev: float
    m_phi_mev: float
    alpha: float
    potential: str
    chi2: float
    delta_chi2: dict[float, float]
    regions: dict[float, list[Outline]]
    ended: list[Outline]
    notes: tuple[str, ...]

    @property
    def model(self) -> YukawaModel:
        """The best point."""
        return YukawaModel(**dict(zip(self._fields[:4], self, strict=False)))


def _log_sigmas(log_b: float, log_m: Floats, log_alpha: Floats, v_max: Floats, sign: str) -> Floats:
    """ln σ_eff/m at one b: a row for each m_X and its α, and a column for each V_max."""
    from scipy.interpolate import CubicSpline  # slow to import

    log_ratio = (log_b - log_alpha)[:, None]  # of m_X to m_φ
    log_kappa = log_ratio + np.log(_V0_OVER_V_MAX * v_max / (2 * C_KMS))
    low, high = log_kappa.min() - 0.01, log_kappa.max() + 0.01
    nodes = np.linspace(low, high, 2 + math.ceil((high - low) / _KAPPA_STEP))
    mean = solver.mean_cross_section(np.exp(nodes), math.exp(log_b), sign, "viscosity", 5)
    unit = math.log(1.5 * math.pi * CM2_PER_G) + 2 * log_ratio - 3 * log_m[:, None]
    return np.asarray(unit + CubicSpline(nodes, np.log(mean))(log_kappa))


def _outlines(log_m_phi: Floats, values: Floats, level: float) -> list[Outline]:
    """Round the places where `values` is below `level`. A slit joins each hole to its island."""
    import contourpy

    log_m = np.broadcast_to(_LOG_M, values.shape)
    tracer = contourpy.contour_generator(log_m_phi, log_m, values, fill_type="OuterOffset")
    islands = []
    for points, offsets in zip(*tracer.filled(-np.inf, level), strict=True):
        rings = np.split(np.exp(np.asarray(points)), np.asarray(offsets)[1:-1])
        m_phi, m_x = np.vstack([np.vstack([ring, rings[0][:1]]) for ring in rings]).T
        islands.append((MEV_PER_GEV * m_phi.clip(*np.exp(LOG_M_PHI_RANGE)), m_x))
    return islands


def _coupling(alpha: float | None, relic: ThermalRelic | None) -> tuple[Coupling, Floats]:
    """ln α as a function of b and m_X, and its range."""
    if (alpha is None) == (relic is None):
        raise InputError("give either alpha or relic, to say what fixes the coupling")
    if alpha is not None:
        log = math.log(checks.single("alpha", checks.within("alpha", alpha, *regions.ALPHA_RANGE)))
        return lambda _: lambda log_m: np.full_like(log_m, log), np.array([log, log])
    if not isinstance(relic, ThermalRelic):
        raise InputError(f"relic must be a ThermalRelic, not {reprlib.repr(relic)}")
    physics = relic.mediator, relic.conventions, relic.sommerfeld, relic.bound_states
    return maps.relic_map(*physics).coupling_at, np.log([4e-7, 1.0])


@public
def fit_sample_masses(
    sample: Sample,
    alpha: float | None = None,
    potential: str = "attractive",
    relic: ThermalRelic | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> SampleMasses:
    """Search m_X and m_φ over the sliders' ranges. The other arguments are as in `fit_masses`."""
    if not isinstance(sample, Sample):
        raise InputError(f"sample must come from fit_sample, not {reprlib.repr(sample)}")
    coupling, log_alphas = _coupling(alpha, relic)
    checks.choice("potential", potential, POTENTIALS)
    potential = POTENTIAL_OF[relic.mediator] if relic else potential
    lowest, highest = log_alphas + LOG_M_X_RANGE - LOG_M_PHI_RANGE[::-1]
    log_bs = np.arange(lowest, highest, _B_STEP)
    log_alpha = np.array([coupling(np.full(_LOG_M.size, log_b))(_LOG_M) for log_b in log_bs])
    log_m_phi = log_alpha + _LOG_M - log_bs[:, None]
    outside = np.maximum(LOG_M_PHI_RANGE[0] - log_m_phi, log_m_phi - LOG_M_PHI_RANGE[1])

    count = len(sample.profiles)
    table = np.array([one.chi2_at(np.exp(_LOG_SIGMAS)) for one in sample.profiles])
    log_ends = np.log([max(one.end_sigma_over_m, 1e-300) for one in sample.profiles])
    weights = np.vstack([np.ones(count), resamples(count, _RESAMPLES)])  # first, the sample itself
    chi2, ended = np.full((2, *log_alpha.shape), np.nan)
    least, places = np.full(len(weights), np.inf), np.zeros((2, len(weights)), int)
    for row, log_b in enumerate(log_bs):
        progress(row / log_bs.size)
        cells = np.flatnonzero((outside[row] < _MARGIN) & (log_alpha[row] <= 0))
        if not cells.size:
            continue
        at = _log_sigmas(log_b, _LOG_M[cells], log_alpha[row, cells], sample.v_max_kms, potential)
        nodes = np.rint((at - _LOG_SIGMAS[0]) / (_LOG_SIGMAS[1] - _LOG_SIGMAS[0]))
        each = table[np.arange(count), nodes.clip(0, _LOG_SIGMAS.size - 1).astype(int)]
        chi2[row, cells], ended[row, cells] = each.sum(axis=1), np.median(at - log_ends, axis=1)
        if (judged := (ended[row, cells] <= 0) & (outside[row, cells] <= 0)).any():
            sums = weights @ each[judged].T
            better = sums.min(axis=1) < least
            least[better] = sums.min(axis=1)[better]
            places[0, better], places[1, better] = row, cells[judged][sums.argmin(axis=1)[better]]
    if not np.isfinite(least[0]):
        raise InputError("at this coupling, all masses take most galaxies past the model's end")

    rises = chi2[places[0], places[1]][1:] - least[0]
    levels = {p: max(float(np.quantile(rises, p)), floor) for p, floor in DELTA_CHI2.items()}
    # The larger of the two is below 0 only where the model is both good and judged.
    depths = {p: np.maximum((chi2 - least[0]) / rise - 1, ended) for p, rise in levels.items()}
    best = tuple(places[:, 0])
    model = YukawaModel(
        m_x_gev=math.exp(_LOG_M[best[1]]),
        m_phi_mev=MEV_PER_GEV * math.exp(log_m_phi[best]),
        alpha=alpha or math.exp(log_alpha[best]),
        potential=potential,
    )
    notes = []
    if (chi2[ended > 0] < least[0] + levels[0.95]).any():
        notes.append("The regions run into the model's end, which is no limit.")
    if (outside[depths[0.68] < 0] > 0).any():
        notes.append("The 68% region runs on past the range of m_φ.")
    if sample.overall.chi2_nfw < least[0] + levels[0.95]:
        notes.append("No scattering at all lies within the 95% region.")
    if count < FEWEST_FOR_BOOTSTRAP:
        notes.append("So few galaxies allow no real bootstrap.")
    if relic and relic.t_kd_mev != maps.T_KD_MEV:
        notes.append(f"The galaxies' regions are for T_kd = {maps.T_KD_MEV:g} MeV.")
    progress(1.0)
    return SampleMasses(
        model.m_x_gev,
        model.m_phi_mev,
        model.alpha,
        potential,
        sample.chi2(model),
        levels,
        {p: _outlines(log_m_phi, depth, 0.0) for p, depth in depths.items()},
        _outlines(log_m_phi, -ended, 0.0),
        tuple(notes),
    )
