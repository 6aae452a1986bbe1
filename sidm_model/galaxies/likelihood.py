"""A galaxy's χ² as a sum of squared residuals: its points, then the priors.

The unknowns are log₁₀ of M₂₀₀, c and the two mass-to-light ratios, the distance over the
catalogue's, and the inclination in degrees. Curves are compared in the catalogue's frame: a
distance d times larger scales r and V_bar² by d, and a measured velocity goes as 1/sin i.
"""

import math
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.galaxies import jeans
from sidm_model.galaxies.core import Baryons, cross_section, depth, speed2_unit
from sidm_model.galaxies.galaxy import Galaxy
from sidm_model.halo import _log_median_concentration, _nfw_scales, _nfw_v_max
from sidm_model.model import YukawaModel

MASS, CONCENTRATION, DISK, BULGE, DISTANCE, INCLINATION = range(6)
NAMES = (
    *("halo's mass", "concentration", "disc's mass-to-light ratio"),
    *("bulge's mass-to-light ratio", "distance", "inclination"),
)
LOWEST = np.array([5.0, 0.0, -3.0, -3.0, 0.02, 1.0])
HIGHEST = np.array([16.0, 2.3, 2.0, 2.0, 50.0, 90.0])
UPSILON_DISK, UPSILON_BULGE, UPSILON_DEX = 0.5, 0.7, 0.1
CONCENTRATION_DEX, V_MAX_DEX = 0.11, 0.15

_NUDGE = 1e-5  # for derivatives, in widths of the prior
_TABLE_POINTS = 256
_LATTICE_STEP = 0.25  # in ln V_max


def squared_shares(galaxy: Galaxy, r_kpc: Floats) -> Floats:
    """V·|V| of gas, disc and bulge: linear in r from the origin on, and Keplerian at the end."""
    radii = np.append(0.0, galaxy.r_kpc)
    speeds = (galaxy.v_gas_kms, galaxy.v_disk_kms, galaxy.v_bulge_kms)
    inside = np.array([np.interp(r_kpc, radii, np.append(0.0, v * abs(v))) for v in speeds])
    return inside * radii[-1] / np.maximum(r_kpc, radii[-1])


def weights(values: Floats) -> Floats:
    """What multiplies the three squared shares, along the last axis."""
    ratios = 10 ** values[..., CONCENTRATION : BULGE + 1]
    ratios[..., 0] = 1
    return ratios * values[..., DISTANCE, None]


def _potentials(galaxy: Galaxy) -> tuple[Floats, float, float]:
    """A table of Φ = ∫V² d ln r and V² for each share. V² is integrated exactly."""
    knots = galaxy.r_kpc
    grid = np.geomspace(knots[0], knots[-1], _TABLE_POINTS)
    r = np.union1d(grid, knots)
    speed2 = squared_shares(galaxy, r)
    mean_inverse = np.log1p(np.diff(r) / r[:-1]) * r[:-1] / np.diff(r)
    pieces = speed2[:, :-1] * np.diff(np.log(r)) + np.diff(speed2) * (1 - mean_inverse)
    potential = np.cumsum(np.hstack([speed2[:, :1], pieces]), axis=1)
    tables = np.stack([potential, speed2], axis=1)[..., np.searchsorted(r, grid)]
    step = math.log(knots[-1] / knots[0]) / (_TABLE_POINTS - 1)
    return np.ascontiguousarray(tables), math.log(knots[0]), step


class CrossSections:
    """σ/m against V_max. A particle model's is a cubic through a few exact values."""

    def __init__(self, model: YukawaModel | float) -> None:
        self._model = model
        self._constant = None if isinstance(model, YukawaModel) else cross_section(model, 0.0)
        self._known: dict[int, float] = {}
        self._origin, self._step = 0.0, _LATTICE_STEP

    def refine_at(self, v_max_kms: float) -> bool:
        """Put an exact value here and finer ones round it. False if all are exact anyway."""
        self._known, self._origin, self._step = {}, math.log(v_max_kms), _LATTICE_STEP / 5
        return self._constant is None

    def _node(self, index: int) -> float:
        if index not in self._known:
            exact = cross_section(self._model, math.exp(self._origin + index * self._step))
            self._known[index] = math.log(max(exact, 1e-300))
        return self._known[index]

    def __call__(self, v_max_kms: Floats) -> Floats | float:
        """At velocities that lie close together."""
        if self._constant is not None:
            return self._constant
        place = (np.log(v_max_kms) - self._origin) / self._step
        index = math.floor(place[0])
        a, b, c, d = map(self._node, range(index - 1, index + 3))
        f = place - index
        cubic = c - a + f * (2 * a - 5 * b + 4 * c - d + f * (3 * (b - c) + d - a))
        return np.exp(b + f * cubic / 2)


class Trial(NamedTuple):
    """The residuals at `values`, and their derivatives by the free unknowns, in prior widths.

    The last residual is how far ln σ lies past the model's end, times a stiffness.
    """

    values: Floats
    residuals: Floats
    jacobian: Floats
    cost: float
    past_end: float
    near_end: bool


class Likelihood:
    """One galaxy under one model, with one choice of priors."""

    def __init__(
        self,
        galaxy: Galaxy,
        model: YukawaModel | float,
        error_floor: float,
        free_geometry: bool,
        v_max_prior: bool,
        age_gyr: float,
    ) -> None:
        self.galaxy, self.age_gyr, self.v_max_prior = galaxy, age_gyr, v_max_prior
        self.cross_sections = CrossSections(model)
        self.v_last = float(galaxy.v_kms[-1])
        self.errors = np.hypot(galaxy.error_kms, error_floor * self.v_last)
        ratios = math.log10(UPSILON_DISK), math.log10(UPSILON_BULGE)
        self.centre = np.array([0.0, 0.0, *ratios, 1.0, galaxy.inclination_deg or 90.0])
        self.widths = np.array([0.3, CONCENTRATION_DEX, 0, 0, 0, 0])
        self.widths[DISK] = UPSILON_DEX * galaxy.v_disk_kms.any()
        self.widths[BULGE] = UPSILON_DEX * galaxy.v_bulge_kms.any()
        if free_geometry and galaxy.distance_mpc:
            self.widths[DISTANCE] = (galaxy.distance_error_mpc or 0) / galaxy.distance_mpc
        if free_geometry and galaxy.inclination_deg:
            self.widths[INCLINATION] = galaxy.inclination_error_deg or 0
        self.free = np.flatnonzero(self.widths > 1e-9)
        self._nudges = np.vstack([np.zeros(6), _NUDGE * np.diag(self.widths)[self.free]])
        self._radii = galaxy.r_kpc.copy()  # writeable, as the kernel is compiled for
        self._shares = squared_shares(galaxy, galaxy.r_kpc)
        self._tables = _potentials(galaxy)

    def baryons(self, values: Floats) -> Baryons:
        tables, first, step = self._tables
        table = np.tensordot(weights(values), tables, 1)
        return Baryons(table, first + math.log(values[DISTANCE]), step)

    def projection(self, values: Floats) -> Floats:
        """A true velocity times this is the one that the catalogue would list."""
        listed = math.sin(math.radians(self.centre[INCLINATION]))
        return np.sin(np.radians(values[..., INCLINATION])) / listed

    def residuals(self, rows: Floats, dark2: Floats, v_max_kms: Floats) -> Floats:
        """For each row of unknowns, with the dark matter's V² at the measured radii."""
        speed2 = dark2 + weights(rows) @ self._shares
        speed = np.copysign(np.sqrt(abs(speed2)), speed2) * self.projection(rows)[:, None]
        offsets = rows - self.centre
        offsets[:, CONCENTRATION] -= _log_median_concentration(rows[:, MASS])
        priors = offsets[:, self.free[1:]] / self.widths[self.free[1:]]
        v_max = self.v_max_prior / V_MAX_DEX * np.log10(v_max_kms / self.v_last)
        return np.hstack(
            [(self.galaxy.v_kms - speed) / self.errors, priors, np.reshape(v_max, (-1, 1))]
        )

    def trial(self, values: Floats, stiffness: float, on_end: bool = False) -> Trial:
        """Past the model's end, or `on_end` wherever it lies, the core is the branch's last."""
        rows = values + self._nudges
        rho_s, r_s = _nfw_scales(10 ** rows[:, MASS], 10 ** rows[:, CONCENTRATION])
        unit, v_max = speed2_unit(rho_s, r_s)[:, None], _nfw_v_max(rho_s, r_s)
        cases = np.empty((len(rows), 5))
        cases[:, 0] = r_s / rows[:, DISTANCE]
        cases[:, 1] = depth(rho_s, r_s, self.cross_sections(v_max), self.age_gyr)
        cases[:, 2:] = weights(rows) / unit
        found = jeans.neighbouring_curves(self._radii, cases, on_end, *self._tables)
        past, slope = found[:, -2:-1], found[0, -1]
        every = np.hstack([self.residuals(rows, unit * found[:, :-2], v_max), stiffness * past])
        jacobian = (every[1:] - every[0]).T / _NUDGE
        cost = float(every[0] @ every[0]) if np.isfinite(jacobian).all() else math.inf
        return Trial(values, every[0], jacobian, cost, float(past[0, 0]), bool(slope < 0.25))
