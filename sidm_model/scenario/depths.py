"""Every test at every node of a mesh, from the tables and not the solver.

A test has two depths: one is above zero where it allows the model, the other where it does not
exclude it. Each is a smooth measure of the room left, mostly the logarithm of a margin, so that an
edge can be found between two nodes.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from sidm_model import checks
from sidm_model.checks import Floats
from sidm_model.model import YukawaModel
from sidm_model.observations import goodness
from sidm_model.observations.fit import binned
from sidm_model.observations.likelihood import MEAN_V_OVER_V0, STEP, Points, score, value_and_slope
from sidm_model.observations.measurements import given_or_published
from sidm_model.observations.profile import LOG_M_PHI_RANGE, LOG_SPEED, tabulated_curves
from sidm_model.regions import V0_RANGE_KMS
from sidm_model.relic import boltzmann, cmb
from sidm_model.relic.annihilation import Channel
from sidm_model.relic.line import log_depletion
from sidm_model.relic.maps import relic_map
from sidm_model.scenario import cosmology, halos, mixing, xenon
from sidm_model.scenario.mesh import FEW_ROWS, Mesh, Spacing, fixed_mesh, relic_mesh
from sidm_model.solver.quantities import SCATTERING_SIGNS
from sidm_model.tables import table
from sidm_model.units import C_KMS, CM2_PER_G, CM3_PER_S, MEV_PER_GEV

# `Scenario` calls the search, which calls this module, so importing it here would make a circle.
AnyScenario = Any

_SPEEDS = "v0_dwarf_kms", "v0_milky_way_kms", "v0_cluster_kms"
_LOG_UNIT = math.log(math.pi * CM2_PER_G)
_CHI2_UNIT = 40.0  # near its limit, χ² changes by about this much where σ changes by a factor e
_LOG_M_PHI = np.linspace(LOG_M_PHI_RANGE[0], LOG_M_PHI_RANGE[1], 461)
_M_PHI_MEV = MEV_PER_GEV * np.exp(_LOG_M_PHI)
_LOG_DEPLETIONS = np.linspace(0, 5, 200)


class Depths(NamedTuple):
    """Above zero where a test allows the model, and where it at least does not exclude it."""

    allowed: np.ndarray
    passing: np.ndarray


def _single(values: Floats) -> Floats:
    """Single precision halves the time of a map, and is far finer than a pixel."""
    return np.asarray(values, np.float32)


def _channel(scenario: AnyScenario) -> Channel:
    channel = Channel(scenario.mediator, scenario.conventions)
    return channel.with_capture(scenario.bound_states and scenario.relic_sommerfeld)


def _log_sigma_over_m(mesh: Mesh, potential: str, v0_kms: float) -> Floats:
    log_alpha = mesh.log_alpha if mesh.few_log_alpha is None else mesh.few_log_alpha
    log_ratio = mesh.log_b - log_alpha
    log_kappa0 = log_ratio + math.log(v0_kms / (2 * C_KMS))
    band, signs = table.band_of(log_kappa0), SCATTERING_SIGNS[potential]
    tables = [table.load(f"transfer_{'attractive' if s > 0 else 'repulsive'}") for s in signs]
    mean = sum(np.exp(one.at(band, mesh.log_b)(log_kappa0)) for one in tables) / len(tables)
    area = _LOG_UNIT + 2 * log_ratio + np.log(mean)
    area = _single(area) if mesh.few_log_alpha is None else mesh.filled_in(area)
    return area - _single(3 * mesh.log_m[:, None])


def _levels(scenario: AnyScenario, mesh: Mesh) -> dict[str, Depths]:
    speeds = (getattr(scenario, key) for key in _SPEEDS)
    dwarfs, *larger = (_log_sigma_over_m(mesh, scenario.model.potential, v0) for v0 in speeds)
    room = math.log(scenario.dwarf_max) - dwarfs
    found = [Depths(np.minimum(room, dwarfs - math.log(scenario.dwarf_min)), room)]
    safe = math.log(min(scenario.marginal_above, scenario.excluded_above))
    found += [Depths(safe - one, math.log(scenario.excluded_above) - one) for one in larger]
    return dict(zip(halos.LEVEL_KEYS, found, strict=True))


def _chi2(mesh: Mesh, potential: str, points: Points) -> Floats:
    log_alphas = mesh.log_alpha if mesh.few_log_alpha is None else mesh.few_log_alpha
    first = (LOG_SPEED + points.x.min() - log_alphas.max()) // STEP - 1
    last = (LOG_SPEED + points.x.max() - log_alphas.min()) // STEP + 3
    curves = tabulated_curves(mesh.log_b, STEP * np.arange(first, last), potential)

    def at_one_gev(log_alpha: Floats) -> tuple[Floats, Floats]:
        """Each point's miss and weight."""
        position = (LOG_SPEED + points.x - log_alpha[:, None]) / STEP - first
        log_sigma, slope = value_and_slope(curves, position)
        unit = _LOG_UNIT + 2 * (mesh.log_b - log_alpha)[:, None]
        return _single(unit + log_sigma + points.x - points.y), _single(points.weights(1 + slope))

    rows, limited = [], points.limit.any()
    for index, log_m in enumerate(FEW_ROWS.tolist()):
        if index < len(log_alphas):
            unshifted, weights = at_one_gev(log_alphas[index])
        misses = unshifted - 3 * log_m
        counted = weights * points.counts(misses) if limited else weights
        rows.append(np.einsum("bp,bp,bp->b", counted, misses, misses))
    return mesh.filled_in(np.array(rows))


def _measurements(scenario: AnyScenario, mesh: Mesh) -> Depths:
    data, potential = given_or_published(scenario.measurements), scenario.model.potential
    points = binned(Points.of(data))
    chi2 = _chi2(mesh, potential, points)
    if points.x.size < len(data):  # merging has lost the scatter within the bins
        row, column = np.unravel_index(
            np.where(on_sliders(mesh), chi2, np.inf).argmin(), chi2.shape
        )
        best = YukawaModel(
            m_x_gev=math.exp(mesh.log_m[row]),
            m_phi_mev=MEV_PER_GEV * math.exp(mesh.log_m_phi[row, column]),
            alpha=math.exp(np.broadcast_to(mesh.log_alpha, chi2.shape)[row, column]),
            potential=potential,
        )
        chi2 += score(best, data).chi2 - chi2[row, column]
    room = (goodness.least_chi2(data) - chi2) / _CHI2_UNIT
    rises = goodness.ALLOWED_DELTA_CHI2, goodness.MARGINAL_DELTA_CHI2
    return Depths(*(room + rise / _CHI2_UNIT for rise in rises))


def _channel_open(mesh: Mesh) -> Floats:
    """Above zero where m_φ is below m_X, so that dark matter can annihilate."""
    return _single(mesh.log_b) - mesh.log_alpha


def _relic(scenario: AnyScenario, mesh: Mesh, depletion: Floats) -> Depths:
    possible = _channel_open(mesh)
    if mesh.few_log_alpha is not None:  # there is no relic coupling above 1
        possible = np.minimum(possible, -mesh.log_alpha)
    if scenario.is_asymmetric:
        rooms = [depletion - math.log(cosmology.LEAST_DEPLETION), depletion]
    else:
        rooms = [
            np.minimum(depletion + math.log(high), -math.log(low) - depletion)
            for low, high in (cosmology.ALLOWED_RATIOS, cosmology.MARGINAL_RATIOS)
        ]
    return Depths(*(np.minimum(room, possible) for room in rooms))


def _cmb(scenario: AnyScenario, mesh: Mesh, depletion: Floats) -> Depths:
    channel, masses = _channel(scenario), np.geomspace(1e-2, 1e4, 7)
    pasts = [boltzmann.history(mass, scenario.t_kd_mev / MEV_PER_GEV) for mass in masses.tolist()]
    cooling = cmb.RECOMBINATION_GEV / boltzmann.LAST_TEMPERATURE_GEV
    rates = [channel.tree_level(past.m_x_gev, past.v0[-1:] * cooling)[0] for past in pasts]
    bare = np.log(cmb.excess(CM3_PER_S, 1.0, scenario.f_eff) * np.array(rates) / masses)
    r2 = np.exp(2 * (mesh.log_alpha - mesh.log_b))
    # Nearer to m_φ = m_X the relic coupling rises, past its table, to keep the rate as it is.
    closest = 0.99 if mesh.few_log_alpha is None else 0.6
    across = 2 * mesh.log_alpha + np.log(channel.mass_factor(r2.clip(max=closest)))
    if scenario.relic_sommerfeld:
        curve = cmb.plateau_curve(scenario.conventions, scenario.mediator)
        across += np.interp(mesh.log_b, *np.log(curve))
    room = -_single(np.interp(mesh.log_m, np.log(masses), bare))[:, None] - _single(across)
    if scenario.is_asymmetric:
        left = np.log(cosmology.cmb_suppression(np.exp(-_LOG_DEPLETIONS)))
        room -= np.interp(depletion, _LOG_DEPLETIONS, left)
    room = np.maximum(room, -_channel_open(mesh))
    return Depths(room, room)


@functools.lru_cache(maxsize=2)
def _log_unit_limit(mediator: str) -> tuple[Floats, Floats]:
    """ln m_X, and ln of xenon's largest ε at α = 1 for each of `_LOG_M_PHI`."""
    log_m = fixed_mesh(1.0, None, Spacing()).log_m
    largest = xenon.largest_mixing(np.exp(log_m)[:, None], _M_PHI_MEV, 1.0, mediator)
    return log_m, np.log(largest.clip(max=1e9))


def _mediator(scenario: AnyScenario, mesh: Mesh) -> Depths:
    """On a grid of the two masses, as nothing here has resonances."""
    log_m, unit = _log_unit_limit(scenario.mediator)
    below, s = np.divmod(np.interp(mesh.log_m, log_m, np.arange(log_m.size) * (1 - 1e-12)), 1)
    unit = unit[below.astype(int)] + s[:, None] * np.diff(unit, axis=0)[below.astype(int)]
    log_alpha = mesh.log_alpha
    if mesh.few_log_alpha is not None:
        pairs = zip(mesh.log_m_phi[:, ::-1], log_alpha[:, ::-1], strict=True)
        log_alpha = np.array([np.interp(_LOG_M_PHI, *pair) for pair in pairs])
    where = _M_PHI_MEV, scenario.mediator
    least = mixing.least_mixing(*where, scenario.lifetime_s)
    margins = mixing.mediator_margins(least, np.exp(unit - log_alpha / 2), *where)
    # A depth that is cut off, and tapers to each jump in the rules, puts a straight edge there.
    jumps = np.log(np.array(mixing.JUMPS_MEV)[:, None] / _M_PHI_MEV)
    taper = (abs(jumps).min(axis=0) / 0.1).clip(max=1)
    grids = [taper * np.log(margin.clip(0.5, 2)) for margin in margins]
    return Depths(
        *(
            np.array(
                [
                    np.interp(at, _LOG_M_PHI, row)
                    for at, row in zip(mesh.log_m_phi, grid, strict=True)
                ],
                np.float32,
            )
            for grid in grids
        )
    )


def on_sliders(mesh: Mesh) -> np.ndarray:
    """The nodes that stand where their own b puts them."""
    own = _single(mesh.log_m[:, None]) + mesh.log_alpha - _single(mesh.log_b)
    return abs(own - mesh.log_m_phi) < 1e-4


def mesh_for(
    scenario: AnyScenario,
    alpha: float | None,
    spacing: Spacing,
    around: tuple[float, float] | None = None,
) -> Mesh:
    """At this α, or with None at the relic coupling."""
    if scenario.halos == "levels":
        slowest = min(
            float(checks.within(key, getattr(scenario, key), *V0_RANGE_KMS)) for key in _SPEEDS
        )
    else:
        slowest = math.exp(Points.of(given_or_published(scenario.measurements)).x.min())
        slowest /= MEAN_V_OVER_V0
    v0_kms = None if scenario.model.potential == "repulsive" else slowest
    if alpha is not None:
        return fixed_mesh(alpha, v0_kms, spacing, around)
    physics = scenario.conventions, scenario.relic_sommerfeld, scenario.bound_states
    return relic_mesh(relic_map(scenario.mediator, *physics), v0_kms, spacing)


def depths(scenario: AnyScenario, mesh: Mesh) -> dict[str, Depths]:
    """Those of each test that applies. The scenario's masses and α are not used."""
    by_levels = scenario.halos == "levels"
    found = (
        _levels(scenario, mesh) if by_levels else {"measurements": _measurements(scenario, mesh)}
    )
    depletion = _single(np.zeros((1, 1)))
    if mesh.few_log_alpha is None:
        alpha, physics = (
            math.exp(mesh.log_alpha[0, 0]),
            (_channel(scenario), scenario.relic_sommerfeld),
        )
        depletion = _single(log_depletion(*physics, alpha, mesh.log_b, mesh.log_m))
    found["relic"] = _relic(scenario, mesh, depletion)
    if scenario.decays == "visible":
        found |= {"cmb": _cmb(scenario, mesh, depletion), "mediator": _mediator(scenario, mesh)}
    return found
