"""A rotation curve fitted with gas, stars and a halo with an isothermal core."""

import dataclasses
import math
import reprlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats, InputError
from sidm_model.galaxies import likelihood as unknowns
from sidm_model.galaxies.core import Core, cross_section, solve_core
from sidm_model.galaxies.galaxy import Galaxy
from sidm_model.galaxies.likelihood import Likelihood, squared_shares, weights
from sidm_model.galaxies.search import search
from sidm_model.halo import Halo, nfw
from sidm_model.model import YukawaModel

_END_MARGIN = 1.02  # a fit is at the end if the same halo has no core at this much more σ/m
_AT_END = (
    "The fit presses against the end of the isothermal model, beyond which the core would "
    "collapse. Its χ² is no evidence against this cross section, and its errors are rough."
)


class Estimate(NamedTuple):
    """A best value, and 1σ from the curvature of χ² with the priors; 0 if it was held fixed."""

    value: float
    error: float


class Curves(NamedTuple):
    """Circular velocities in km/s. A negative one is a pull outwards."""

    gas: Any
    disk: Any
    bulge: Any
    stars: Any
    dark: Any
    total: Any


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class GalaxyFit:
    """A galaxy's best halo. `chi2` counts the priors too, and `chi2_data` the points alone.

    `r_kpc`, `v_kms` and `error_kms` are the data at the fitted distance and inclination.
    """

    galaxy: Galaxy
    core: Core
    chi2: float
    chi2_data: float
    residuals: Floats  # (measured − fitted)/error
    catalogue_error_kms: Floats  # with the floor
    at_end: bool
    error_floor: float
    free_geometry: bool
    v_max_prior: bool
    age_gyr: float
    _values: Floats
    _errors: Floats
    _projection: float

    def __repr__(self) -> str:
        return (
            f"<GalaxyFit of {self.galaxy.label} at {self.sigma_over_m:.3g} cm²/g: χ² = "
            f"{self.chi2:.1f} for {self.points} points, M₂₀₀ = {self.m200_msun:.3g} M_sun"
            f"{', at the end of the model' * self.at_end}>"
        )

    def _estimate(self, index: int, unit: float = 1.0) -> Estimate:
        return Estimate(unit * float(self._values[index]), unit * float(self._errors[index]))

    def _from_log(self, index: int) -> Estimate:
        log, error = self._estimate(index)
        return Estimate(10**log, 10**log * math.log(10) * error)

    @property
    def log10_m200(self) -> Estimate:
        return self._estimate(unknowns.MASS)

    @property
    def concentration(self) -> Estimate:
        return self._from_log(unknowns.CONCENTRATION)

    @property
    def upsilon_disk(self) -> Estimate | None:
        return self._from_log(unknowns.DISK) if self.galaxy.v_disk_kms.any() else None

    @property
    def upsilon_bulge(self) -> Estimate | None:
        return self._from_log(unknowns.BULGE) if self.galaxy.v_bulge_kms.any() else None

    @property
    def distance_mpc(self) -> Estimate | None:
        listed = self.galaxy.distance_mpc
        return self._estimate(unknowns.DISTANCE, listed) if listed else None

    @property
    def inclination_deg(self) -> Estimate | None:
        return self._estimate(unknowns.INCLINATION) if self.galaxy.inclination_deg else None

    @property
    def m200_msun(self) -> float:
        return float(10**self.log10_m200.value)

    @property
    def halo(self) -> Halo:
        c = self.concentration.value
        return Halo(m200_msun=self.m200_msun, concentration=c, age_gyr=self.age_gyr)

    @property
    def v_max_kms(self) -> float:
        """Of the NFW halo."""
        return float(self.core.nfw.v_max_kms)

    @property
    def sigma_over_m(self) -> float:
        """The constant, or the particle model's σ_eff at `v_max_kms`, in cm²/g."""
        return self.core.sigma_over_m

    @property
    def points(self) -> int:
        return self.galaxy.r_kpc.size

    @property
    def r_kpc(self) -> Floats:
        return self.galaxy.r_kpc * float(self._values[unknowns.DISTANCE])

    @property
    def v_kms(self) -> Floats:
        return self.galaxy.v_kms / self._projection

    @property
    def error_kms(self) -> Floats:
        return self.catalogue_error_kms / self._projection

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was assumed, and on what limits the fit."""
        notes = [*self.galaxy.assumptions, *[_AT_END] * self.at_end]
        stopped = (self._values == unknowns.LOWEST) | (self._values == unknowns.HIGHEST)
        stopped[unknowns.INCLINATION] &= self._values[unknowns.INCLINATION] < 90
        for index in np.flatnonzero(stopped & (self._errors > 0)):
            notes.append(f"The {unknowns.NAMES[index]} ran to the edge of its range.")
        if self.points <= np.count_nonzero(self._errors):
            notes.append(f"With only {self.points} points, the priors decide much of the fit.")
        return tuple(notes)

    @elementwise("r_kpc")
    def curves(self, r_kpc: ArrayLike) -> Curves:
        """The fitted galaxy's velocities, at true radii."""
        r = checks.from_zero("r_kpc", r_kpc)
        shares = squared_shares(self.galaxy, r / self._values[unknowns.DISTANCE])
        gas, disk, bulge = (w * one for w, one in zip(weights(self._values), shares, strict=True))
        dark = self.core.circular_velocity(r) ** 2
        squares = gas, disk, bulge, disk + bulge, dark, gas + disk + bulge + dark
        return Curves(*(checks.like_input(np.copysign(np.sqrt(abs(v2)), v2)) for v2 in squares))

    @elementwise("r_kpc")
    def in_catalogue_frame(self, r_kpc: ArrayLike) -> Curves:
        """`curves` at the catalogue's distance and inclination, to draw over the galaxy's data."""
        r = checks.from_zero("r_kpc", r_kpc) * self._values[unknowns.DISTANCE]
        return Curves(*(v * self._projection for v in self.curves(r)))

    @public
    def with_model(self, model: YukawaModel | float) -> "GalaxyFit | None":
        """The same halo and stars under another model, not refitted; None where the model ends."""
        options = self.error_floor, self.free_geometry, self.v_max_prior, self.age_gyr
        likelihood = Likelihood(self.galaxy, model, *options)
        return _result(likelihood, model, options, self._values, self._errors)


def _result(
    likelihood: Likelihood, model: Any, options: tuple[Any, ...], values: Floats, errors: Floats
) -> GalaxyFit | None:
    galaxy, age, baryons = likelihood.galaxy, likelihood.age_gyr, likelihood.baryons(values)
    halo = nfw(10 ** values[unknowns.MASS], 10 ** values[unknowns.CONCENTRATION])
    sigma = cross_section(model, halo.v_max_kms)
    if (core := solve_core(halo, sigma, age, baryons)) is None:
        return None
    dark2 = core.circular_velocity(galaxy.r_kpc * values[unknowns.DISTANCE]) ** 2
    every = likelihood.residuals(values[None], dark2, halo.v_max_kms)[0]
    data = every[: galaxy.r_kpc.size]
    at_end = solve_core(halo, _END_MARGIN * sigma, age, baryons) is None
    measures = float(every @ every), float(data @ data), data, likelihood.errors, at_end
    state = values, errors, float(likelihood.projection(values))
    return GalaxyFit(galaxy, core, *measures, *options, *state)  # type: ignore[call-arg]


def _require(name: str, value: Any, kinds: Any, words: str) -> None:
    if not isinstance(value, kinds):
        raise InputError(f"{name} must be {words}, not {reprlib.repr(value)}")


def checked_options(
    error_floor: Any, free_geometry: Any, v_max_prior: Any, age_gyr: Any
) -> tuple[float, bool, bool, float]:
    """These arguments of `fit_galaxy`, as plain values."""
    _require("free_geometry", free_geometry, bool | np.bool_, "True or False")
    _require("v_max_prior", v_max_prior, bool | np.bool_, "True or False")
    floor = checks.single("error_floor", checks.within("error_floor", error_floor, 0, 1))
    age = checks.single("age_gyr", checks.positive("age_gyr", age_gyr, 14))
    return floor, bool(free_geometry), bool(v_max_prior), age


@public
def fit_galaxy(
    galaxy: Galaxy,
    model: YukawaModel | float,
    error_floor: float = 0.05,
    free_geometry: bool = True,
    v_max_prior: bool = True,
    age_gyr: float = 10.0,
    start: GalaxyFit | None = None,
) -> GalaxyFit:
    """The halo, mass-to-light ratios, distance and inclination with the least χ², priors included.

    `model` is a particle model or a constant in cm²/g; 0 fits NFW. `error_floor` times the last
    velocity is added to each error in quadrature. `free_geometry` lets distance and inclination
    vary by the catalogue's errors, and `v_max_prior` holds V_max to the last velocity by 0.15 dex.
    From `start`, an earlier fit, only the nearest minimum is sought: quicker, but maybe not best.
    """
    _require("galaxy", galaxy, Galaxy, "a Galaxy, such as one of those from read_galaxies")
    _require("start", start, GalaxyFit | None, "an earlier GalaxyFit or None")
    options = checked_options(error_floor, free_geometry, v_max_prior, age_gyr)
    likelihood, first = Likelihood(galaxy, model, *options), None
    free = likelihood.free
    if start is not None:
        first = likelihood.centre.copy()
        first[free] = start._values[free]
    if best := search(likelihood, first):
        jacobian, errors = best.jacobian[:-1], np.zeros(6)
        # The trace of a prior keeps the error finite where the data say nothing of the mass.
        covariance = np.linalg.inv(jacobian.T @ jacobian + 1e-6 * np.eye(len(free)))
        errors[free] = likelihood.widths[free] * np.sqrt(np.diag(covariance))
        if fit := _result(likelihood, model, options, best.values, errors):
            return fit
    raise InputError(
        f"the isothermal model ends before this cross section for every halo tried for "
        f"{galaxy.label}. That excludes nothing; a smaller cross section or age can be fitted"
    )
