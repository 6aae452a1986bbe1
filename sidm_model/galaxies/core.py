"""An NFW halo whose inside has scattered into an isothermal core, in the pull of its baryons.

Inside r₁, ρ = ρ₀ exp(−Φ/ν²). Density and mass are continuous at r₁, where a particle has scattered
once: ρ(r₁)·(σ/m)·(4/√π)ν·age = 1 (Kaplinghat, Tulin and Yu, arXiv:1508.03339).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats, InputError
from sidm_model.galaxies import jeans
from sidm_model.halo import (
    GYR_PER_KPC_S_PER_KM,
    KPC2_PER_MSUN,
    G,
    Halo,
    Profile,
    effective_sigma_over_m,
)
from sidm_model.model import YukawaModel
from sidm_model.quantities import plain

END_TOLERANCE = 1e-3  # in ln σ: the end of the branch is known no better
_LOG_RADII = np.linspace(math.log(1e-7), math.log(1e2), 513)  # over r_s
_RADII = np.exp(_LOG_RADII)


class Baryons(NamedTuple):
    """Rows of Φ and V² in (km/s)², at ln(r/kpc) = first + step·column."""

    table: Floats
    first: float
    step: float


_NO_BARYONS = Baryons(np.zeros((2, 2)), 0.0, 1.0)


def speed2_unit(rho_s: Any, r_s: Any) -> Any:
    """4πGρ_s r_s², in (km/s)²."""
    return 4 * math.pi * G * rho_s * r_s**2


def depth(rho_s: Any, r_s: Any, sigma_over_m: Any, age_gyr: float) -> Any:
    """The logarithm of the scatterings that the halo's own units of density and speed give."""
    rate = 4 / math.sqrt(math.pi) * KPC2_PER_MSUN / GYR_PER_KPC_S_PER_KM * rho_s
    with np.errstate(divide="ignore"):
        return np.log(rate * np.sqrt(speed2_unit(rho_s, r_s)) * age_gyr) + np.log(sigma_over_m)


@dataclass(frozen=True, eq=False)
class Core:
    """The dark matter of a halo with an isothermal core. Without scattering it is `nfw`."""

    nfw: Profile
    sigma_over_m: float
    r1_kpc: float
    central_density: float  # M_sun/kpc³
    dispersion_kms: float
    _solution: tuple[Any, ...] = field(repr=False)

    def _at(self, r_kpc: ArrayLike) -> tuple[Any, Floats, Floats]:
        r = checks.from_zero("r_kpc", r_kpc)
        out = np.empty((2, r.size))
        jeans.profile_at(np.maximum(r.ravel() / self.nfw.r_s, 1e-100), *self._solution, out)
        return r > 0, out[0].reshape(r.shape), out[1].reshape(r.shape)

    @elementwise("r_kpc")
    def density(self, r_kpc: ArrayLike) -> Any:
        """ρ in M_sun/kpc³."""
        outside, _, density = self._at(r_kpc)
        return checks.like_input(np.where(outside, self.nfw.rho_s * density, self.central_density))

    @elementwise("r_kpc")
    def circular_velocity(self, r_kpc: ArrayLike) -> Any:
        """The dark matter's share, √(GM_dm(r)/r), in km/s."""
        outside, speed2, _ = self._at(r_kpc)
        return checks.like_input(np.sqrt(speed2_unit(*self.nfw[:2]) * speed2) * outside)

    @property
    def core_radius_kpc(self) -> float:
        """Where the density first falls to half of the central one; 0 for NFW."""
        if not self.r1_kpc:
            return 0.0
        low, high = 0.0, 4 * self.r1_kpc
        for _ in range(4):
            radii = np.linspace(low, high, 201)
            first = int(np.argmax(self.density(radii) < self.central_density / 2))
            low, high = radii[first - 1], radii[first]
        return float(low + high) / 2


def cross_section(model: YukawaModel | float, v_max_kms: float) -> float:
    """σ/m in cm²/g: a constant, or a particle model's σ_eff in a halo with this V_max."""
    if isinstance(model, YukawaModel):
        return float(effective_sigma_over_m(model, v_max_kms))
    name = "sigma_over_m (a constant in cm²/g, in place of a YukawaModel)"
    return checks.single(name, checks.from_zero(name, model))


def solve_core(nfw: Profile, sigma_over_m: float, age_gyr: float, baryons: Baryons) -> Core | None:
    """The core in a tabulated potential, or None past the end of the branch."""
    rho_s, r_s, _ = nfw
    unit = speed2_unit(rho_s, r_s)
    scaled = baryons.table / unit, baryons.first - math.log(r_s), baryons.step
    z, nodes = np.zeros(4), np.zeros((3, jeans.STEPS + 1))
    past, _ = jeans.solve(z, float(depth(rho_s, r_s, sigma_over_m, age_gyr)), False, scaled, nodes)
    if not past <= END_TOLERANCE:
        return None
    if not (r1 := math.exp(z[0])):
        return Core(nfw, sigma_over_m, 0.0, math.inf, 0.0, (z, scaled, nodes))
    dispersion2 = r1 / (1 + r1) ** 2 / nodes[2, -1]
    central = rho_s * dispersion2 * math.exp(z[1]) / r1**2
    dispersion = math.sqrt(unit * dispersion2)
    return Core(nfw, sigma_over_m, r1 * r_s, float(central), dispersion, (z, scaled, nodes))


def _masses(baryon_mass: Callable[[Any], Any], radii: Floats) -> Floats:
    if not callable(baryon_mass):
        raise InputError(
            f"baryon_mass must be a function from kpc to M_sun, not a {type(baryon_mass).__name__}"
        )
    try:
        given = baryon_mass(radii.copy())
    except (TypeError, ValueError):  # written for one radius at a time
        given = [baryon_mass(r) for r in radii.tolist()]
    masses = checks.real_numbers("baryon_mass", plain("baryon_mass_msun", given), "in M_sun")
    if masses.shape not in ((), radii.shape):
        raise InputError(
            f"baryon_mass must give one mass for each radius, not the shape {masses.shape}"
        )
    masses = np.broadcast_to(masses, radii.shape)
    if (bad := ~np.isfinite(masses)).any():
        raise InputError(
            f"baryon_mass must be finite, not {masses[bad][0]} at {radii[bad][0]:.3g} kpc"
        )
    return masses


def _tabulate(baryon_mass: Callable[[Any], Any], r_s: float) -> Baryons:
    radii, step = r_s * _RADII, float(_LOG_RADII[1] - _LOG_RADII[0])
    speed2 = G * _masses(baryon_mass, radii) / radii
    # Below (0.1 km/s)² it may be the rounding of a formula that cancels at the centre.
    if speed2[0] > 0.01 and speed2[0] > 0.99 * speed2[50]:
        raise InputError(
            "baryon_mass must fall to 0 faster than r at the centre, or no core has a finite "
            f"density; it is {speed2[0] * radii[0] / G:.3g} M_sun at {radii[0]:.3g} kpc"
        )
    # The trapezium rule, with Euler and Maclaurin's correction
    potential = step * (np.cumsum(speed2) - speed2 / 2 - np.gradient(speed2) / 12)
    potential += speed2[0] - potential[0]
    return Baryons(np.array([potential, speed2]), math.log(radii[0]), step)


@public
def isothermal_core(
    halo: Halo, model: YukawaModel | float, baryon_mass: Callable[[Any], Any] | None = None
) -> Core | None:
    """The core that grows out of the halo's NFW profile in its age, or None where the model ends.

    `model` is a particle model, taken as σ_eff at the NFW profile's V_max, or a constant in cm²/g.
    `baryon_mass` maps radii in kpc to the mass inside them in M_sun. The model's end excludes
    nothing, and σ/m is good to a factor 2–3.
    """
    if not isinstance(halo, Halo):
        raise InputError(f"halo must be a Halo, not a {type(halo).__name__}")
    nfw = halo.initial
    baryons = _NO_BARYONS if baryon_mass is None else _tabulate(baryon_mass, nfw.r_s)
    return solve_core(nfw, cross_section(model, nfw.v_max_kms), halo.age_gyr, baryons)
