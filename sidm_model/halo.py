"""What scattering does to an NFW halo: a core grows, and then collapses.

This is the parametric model of Yang, Nadler, Yu and Zhong (arXiv:2305.16176), driven by the
effective cross section of Yang and Yu (arXiv:2205.03392). It is a fit to isolated halos without
baryons, and ends at 1.1 collapse times.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import param
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats, InputError
from sidm_model.model import YukawaModel
from sidm_model.parameters import Parameters, Positive
from sidm_model.quantities import plain

LAST_TAU = 1.1
CONTRACTING_FROM_TAU = 0.14  # where the central density is lowest
MASS_RANGE_MSUN = (1e5, 1e16)
# The smallest core that one could see: about the best resolution of a galaxy's inner speeds, and
# the share of the NFW scale radius from which orbits at a fifth of that radius are 5% slower.
VISIBLE_CORE_KPC, VISIBLE_CORE_SHARE = 0.1, 1 / 6

G = 4.30073e-6  # kpc (km/s)²/M_sun
GYR_PER_KPC_S_PER_KM = 0.97779
KPC2_PER_MSUN = 1.98841e33 / 3.0856776e21**2  # 1 cm²/g
_HUBBLE = 0.671  # as in Dutton and Macciò
_CRITICAL_DENSITY = 3 * (0.1 * _HUBBLE) ** 2 / (8 * math.pi * G)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Collapsed(InputError):
    """The halo is past the end of the model."""


def _scale(name: str, value: Any) -> Any:
    check, value = checks.from_zero if name == "r_c" else checks.positive, plain(name, value)
    if np.ma.isMaskedArray(value):
        check(name, value.compressed())
        return value
    return checks.like_input(check(name, value))


def _density(r: Floats, rho_s: Any, r_s: Any, r_c: Any) -> Floats:
    return rho_s * r_s / ((r**4 + r_c**4) ** 0.25 * (1 + r / r_s) ** 2)


class _Scales(NamedTuple):
    rho_s: Any
    r_s: Any
    r_c: Any = 0.0


class Profile(_Scales):
    """ρ(r) = ρ_s r_s / [(r⁴ + r_c⁴)^¼ (1 + r/r_s)²], in M_sun/kpc³ and kpc. NFW has r_c = 0."""

    __slots__ = ()

    def __new__(cls, rho_s: Any, r_s: Any, r_c: Any = 0.0) -> "Profile":
        scales = _scale("rho_s", rho_s), _scale("r_s", r_s), _scale("r_c", r_c)
        return super().__new__(cls, *scales)

    @classmethod
    def _make(cls, iterable: Any) -> "Profile":  # type: ignore[override]
        return cls(*iterable)  # so that `_replace` converts too

    @elementwise("self", "r_kpc")
    def density(self, r_kpc: ArrayLike) -> Any:
        """ρ in M_sun/kpc³, which is infinite at the centre of a cusp."""
        r = checks.from_zero("r_kpc", r_kpc)
        with np.errstate(divide="ignore"):
            return checks.like_input(_density(r, *self))

    @elementwise("self", "r_kpc")
    def circular_velocity(self, r_kpc: ArrayLike) -> Any:
        """√(GM(r)/r) in km/s."""
        given = checks.from_zero("r_kpc", r_kpc)
        r = np.where(given > 0, given, 1.0)
        inner = r[..., None] * np.exp(7 * (_NODES - 1))
        mass = 7 * (4 * math.pi * inner**3 * _density(inner, *self._with_new_axis())) @ _WEIGHTS
        return checks.like_input(np.sqrt(G * mass / r) * (given > 0))

    @property
    @elementwise("self")
    def v_max_kms(self) -> Any:
        """The highest circular velocity."""
        if not np.any(self.r_c):
            return checks.like_input(_nfw_v_max(self.rho_s, self.r_s))
        each = self._with_new_axis()
        radii = (each.r_s + each.r_c) * np.geomspace(0.1, 10, 200)
        return checks.like_input(each.circular_velocity(radii).max(axis=-1))

    def _with_new_axis(self) -> "Profile":
        return tuple.__new__(Profile, (np.asarray(value)[..., None] for value in self))

    def _require_nfw(self) -> None:
        if np.any(self.r_c):
            raise InputError(
                f"evolution starts from an NFW profile, so r_c must be 0, not {np.max(self.r_c):g}"
            )

    @elementwise("self", "sigma_eff_over_m")
    def collapse_time_gyr(self, sigma_eff_over_m: ArrayLike) -> Any:
        """t_c = 200/[(σ_eff/m)·ρ₀r₀·√(4πGρ₀)], for an NFW profile."""
        self._require_nfw()
        sigma = KPC2_PER_MSUN * checks.from_zero("sigma_eff_over_m", sigma_eff_over_m)
        rate = sigma * self.rho_s * self.r_s * np.sqrt(4 * math.pi * G * self.rho_s)
        with np.errstate(divide="ignore"):
            return checks.like_input(200 * GYR_PER_KPC_S_PER_KM / rate)

    @elementwise("self", "tau")
    def evolved(self, tau: ArrayLike) -> "Profile":
        """What an NFW profile has become after τ collapse times."""
        self._require_nfw()
        t = checks.within("tau", tau, 0, math.inf)
        if (t > LAST_TAU).any():
            raise Collapsed(
                f"the halo has collapsed: the model ends at τ = {LAST_TAU}, and τ = {t.max():.3g}"
            )
        log = np.log(t + 0.001) / math.log(0.001)
        rho_s = 2.033058 + 0.738063 * t + 7.263688 * t**5 - 12.729767 * t**7 + 9.914879 * t**9
        r_s = 0.717799 - 0.102572 * t + 0.247439 * t**2 - 0.407942 * t**3 + 0.282201 * log
        r_c = 2.554977 * t**0.5 - 3.632212 * t + 2.131420 * t**2 - 1.415168 * t**3 + 0.468323 * t**4
        scaled = (self.rho_s * (rho_s - 1.033058 * log), self.r_s * r_s, self.r_s * r_c)
        return Profile(*map(checks.like_input, scaled))

    @property
    def central_density(self) -> Any:
        """ρ(0), which is infinite without a core."""
        return self.density(0.0)

    @property
    @elementwise("self")
    def core_radius_kpc(self) -> Any:
        """Where the density is half the central one, and 0 without a core. It is not r_c."""
        # In x = r/r_c, ln[ρ(0)/ρ] reaches ln 2. Newton's steps start where either term alone does.
        ratio = np.asarray(self.r_c / self.r_s)
        x = 1 / np.maximum(15**-0.25, ratio / (math.sqrt(2) - 1))
        for _ in range(6):
            excess = np.log1p(x**4) / 4 + 2 * np.log1p(ratio * x) - math.log(2)
            x = x - excess / (x**3 / (1 + x**4) + 2 * ratio / (1 + ratio * x))
        return checks.like_input(x * self.r_c)


def _log_median_concentration(log10_m200: Any) -> Any:
    return 0.905 - 0.101 * (log10_m200 + math.log10(_HUBBLE / 1e12))


def _nfw_scales(mass: Any, c: Any) -> tuple[Any, Any]:
    """ρ_s and r_s, unchecked: a fit asks for thousands."""
    r200 = (3 * mass / (800 * math.pi * _CRITICAL_DENSITY)) ** (1 / 3)
    return 200 / 3 * _CRITICAL_DENSITY * c**3 / (np.log1p(c) - c / (1 + c)), r200 / c


def _nfw_v_max(rho_s: Any, r_s: Any) -> Any:
    return 1.648 * r_s * np.sqrt(G * rho_s)


@elementwise("m200_msun")
def median_concentration(m200_msun: ArrayLike) -> Any:
    """c₂₀₀ today, from Dutton and Macciò (2014). Halos scatter round it by 0.11 dex."""
    mass = checks.within("m200_msun", m200_msun, *MASS_RANGE_MSUN)
    return checks.like_input(10 ** _log_median_concentration(np.log10(mass)))


@elementwise("m200_msun", "concentration")
def nfw(m200_msun: ArrayLike, concentration: ArrayLike) -> Profile:
    """The NFW profile with this mass inside 200 times today's critical density."""
    mass, c = checks.broadcast(
        m200_msun=checks.within("m200_msun", m200_msun, *MASS_RANGE_MSUN),
        concentration=checks.within("concentration", concentration, 1, 200),
    )
    return Profile(*map(checks.like_input, _nfw_scales(mass, c)))


@elementwise("v_max_kms")
def effective_sigma_over_m(model: YukawaModel, v_max_kms: ArrayLike) -> Any:
    """σ_eff/m = (3/2)·⟨σ_V v⁵⟩/⟨v⁵⟩ in cm²/g, at a one-dimensional dispersion of 0.64 V_max."""
    v0_kms = math.sqrt(2) * 0.64 * checks.from_zero("v_max_kms", v_max_kms)
    return 1.5 * model.mean_sigma_over_m(v0_kms, "viscosity", power=5)


class Fate(NamedTuple):
    """A halo under one model. `profile` is None once it has collapsed.

    `stage` is "barely changed" while the core is too small to see, and then "core forming",
    "core contracting" or "collapsed".
    """

    sigma_eff_over_m: float
    collapse_time_gyr: float
    tau: float
    stage: str
    profile: Profile | None


def _stage(tau: float, initial: Profile, now: Profile | None) -> str:
    if now is None:
        return "collapsed"
    if tau > CONTRACTING_FROM_TAU:
        return "core contracting"
    visible = now.core_radius_kpc >= max(VISIBLE_CORE_KPC, VISIBLE_CORE_SHARE * initial.r_s)
    return "core forming" if visible else "barely changed"


class Halo(Parameters):
    """A halo that began with an NFW profile.

    Until it is given a concentration, it has the median for its mass, also when the mass changes.
    """

    m200_msun = Positive(1e10, softbounds=MASS_RANGE_MSUN, doc="Mass M₂₀₀, in solar masses")
    concentration = Positive(13.3, softbounds=(1, 200), doc="r₂₀₀ over the scale radius")
    age_gyr = Positive(10.0, bounds=(0, 14), doc="Time since the halo formed, in Gyr")

    _follows_median = False

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        if "concentration" not in params:
            self.concentration = median_concentration(self.m200_msun)
            self._follows_median = True
        _ = self.initial  # refuses values past a limit now, rather than at their first use

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "m200_msun" and self._follows_median:
            mass = checks.single(name, checks.within(name, value, *MASS_RANGE_MSUN))
            with param.parameterized.batch_call_watchers(self):  # watchers see both at once
                super().__setattr__(name, mass)
                super().__setattr__("concentration", median_concentration(mass))
            return
        super().__setattr__(name, value)
        if name == "concentration":
            self._follows_median = False

    @property
    def initial(self) -> Profile:
        """The NFW profile."""
        return nfw(self.m200_msun, self.concentration)

    @public
    def evolve(self, model: YukawaModel) -> Fate:
        """σ_eff, the collapse time, and the profile at the halo's age."""
        initial = self.initial
        sigma = effective_sigma_over_m(model, initial.v_max_kms)
        collapse = initial.collapse_time_gyr(sigma)
        tau = self.age_gyr / collapse
        now = initial.evolved(tau) if tau <= LAST_TAU else None
        return Fate(sigma, collapse, tau, _stage(tau, initial, now), now)

    @elementwise("m200_msun")
    def collapse_times_gyr(self, model: YukawaModel, m200_msun: ArrayLike) -> Any:
        """t_c at other masses, for halos as far from the median concentration as this one."""
        offset = self.concentration / median_concentration(self.m200_msun)
        others = nfw(m200_msun, np.clip(offset * median_concentration(m200_msun), 1, 200))
        return others.collapse_time_gyr(effective_sigma_over_m(model, others.v_max_kms))
