"""The verdict over the sliders' plane of the two masses, as polygons that are light to draw."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks, regions
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats, InputError
from sidm_model.observations.fit import MOST_SEARCH_POINTS
from sidm_model.observations.outlines import Outline
from sidm_model.observations.profile import LOG_M_PHI_RANGE, LOG_M_X_RANGE
from sidm_model.relic.line import relic_line
from sidm_model.relic.maps import T_KD_MEV
from sidm_model.scenario import polygons
from sidm_model.scenario.depths import depths, mesh_for
from sidm_model.scenario.mesh import Spacing
from sidm_model.scenario.results import STATUSES, grade
from sidm_model.scenario.scenario import Scenario
from sidm_model.units import MEV_PER_GEV

__all__ = ["VerdictMap", "relic_line", "verdict_map"]

Region = list[np.ndarray]  # polygons in ln m_φ + i ln m_X, with both in GeV


def _outlines(region: Region) -> list[Outline]:
    return [(MEV_PER_GEV * np.exp(one.real), np.exp(one.imag)) for one in region]


def _logarithm(name: str, values: ArrayLike, ends: Floats, unit: float) -> Floats:
    """Moved just off the map's rim, where the polygons end."""
    low, high = (float(f"{unit * math.exp(end):.6g}") for end in ends)
    inside = checks.within(name, values, low, high) / unit
    return np.log(inside).clip(ends[0] + 0.005, ends[1] - 0.005)


class VerdictMap:
    """Each region is a list of polygons, as m_φ in MeV and m_X in GeV, to fill on log axes.

    `passing` is allowed or marginal, and so holds `allowed`. `excluded` has what each test
    excludes, and these overlap. `note` says where the map is rougher than usual.
    """

    def __init__(
        self, allowed: Region, passing: Region, excluded: dict[str, Region], note: str
    ) -> None:
        self._allowed, self._passing, self._excluded = allowed, passing, excluded
        self.allowed, self.passing = _outlines(allowed), _outlines(passing)
        self.excluded = {key: _outlines(region) for key, region in excluded.items()}
        self.note = note

    @elementwise("m_x_gev", "m_phi_mev")
    def at(self, m_x_gev: ArrayLike, m_phi_mev: ArrayLike) -> tuple[Any, Any]:
        """The status as drawn, and the keys of the tests that exclude it, joined by commas."""
        y, x = checks.broadcast(
            m_x_gev=_logarithm("m_x_gev", m_x_gev, LOG_M_X_RANGE, 1.0),
            m_phi_mev=_logarithm("m_phi_mev", m_phi_mev, LOG_M_PHI_RANGE, MEV_PER_GEV),
        )
        holds = functools.partial(polygons.contain, x=x.ravel(), y=y.ravel())
        graded = grade(holds(self._allowed), holds(self._passing))
        reasons = np.full(x.size, "", object)
        for key, region in self._excluded.items():
            reasons[holds(region) & (graded == len(STATUSES) - 1)] += f"{key}, "
        texts = np.array(STATUSES)[graded], np.char.rstrip(reasons.astype(str), ", ")
        status, reason = (one.reshape(x.shape) if x.ndim else one.item() for one in texts)
        return status, reason


def _note(scenario: Scenario) -> str:
    notes = []
    if scenario.t_kd_mev != T_KD_MEV and scenario.relic_sommerfeld:
        notes.append(f"The map’s relic density is for T_kd = {T_KD_MEV:g} MeV.")
    if scenario.halos == "measurements" and len(scenario.measurements or ()) > MOST_SEARCH_POINTS:
        notes.append("So long a table is merged into bins here, and the fit’s edge is rough.")
    return " ".join(notes)


@public
def verdict_map(scenario: Scenario, relic: bool = False) -> VerdictMap:
    """The verdict at every pair of masses: at the scenario's α, or at the `relic` coupling.

    It is drawn from tables, so near an edge only `Scenario.verdict` decides.
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"scenario must be a Scenario, not {type(scenario).__name__}")
    alpha = None
    if not relic:
        alpha = float(checks.within("alpha", scenario.model.alpha, *regions.ALPHA_RANGE))
    mesh = mesh_for(scenario, alpha, Spacing())
    found = depths(scenario, mesh)
    x = mesh.log_m_phi.astype(float)
    traced = functools.partial(polygons.polygons, x, np.repeat(mesh.log_m[:, None], x.shape[1], 1))
    allowed, passing = (
        traced(functools.reduce(np.minimum, every)) for every in zip(*found.values(), strict=True)
    )
    # Exactly zero is a test's own limit, as for an asymmetry at the symmetric coupling: no room.
    excluded = {key: traced(1e-9 - one.passing) for key, one in found.items()}
    excluded = {key: region for key, region in excluded.items() if region}
    return VerdictMap(allowed, passing, excluded, _note(scenario))
