"""The solver's public functions: they check their arguments and broadcast over arrays.

κ = m_X v/2m_φ and b = α m_X/m_φ. `potential` is attractive, repulsive or mixed (the mean of both
signs for scattering, and the attractive one for annihilation).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import KINDS, MAX_KAPPA, POTENTIALS, Floats
from sidm_model.solver import angular
from sidm_model.solver.curves import sample_curve, straightened
from sidm_model.solver.maxwell import maxwell_average
from sidm_model.solver.partial_waves import exact_phases
from sidm_model.solver.peaks import LEAST_B, Peaks, find_peaks
from sidm_model.solver.quantities import (
    SCATTERING_SIGNS,
    CrossSection,
    Quantity,
    SommerfeldFactor,
    cross_section_values,
    flat,
    sommerfeld_values,
)
from sidm_model.solver.smooth_half import MixedCrossSection

_ONE_SIGN = ("attractive", "repulsive")
_MOST_POINTS = 100_000
_AVERAGES_AT_ONCE = 512  # bounds the memory that the weights take


@elementwise("kappa", "b")
def cross_section(
    kappa: ArrayLike, b: ArrayLike, potential: str = "attractive", kind: str = "transfer"
) -> Any:
    """The cross section in π/m_φ². σ_V is ∫sin²θ dσ, with no factor 3/2."""
    checks.choice("potential", potential, POTENTIALS)
    checks.choice("kind", kind, KINDS)
    return checks.like_input(cross_section_values(*checks.kappa_and_b(kappa, b), potential, kind))


@elementwise("kappa", "b")
def sommerfeld(kappa: ArrayLike, b: ArrayLike, potential: str = "attractive", ell: int = 0) -> Any:
    """The Sommerfeld factor of the s wave (ell = 0) or the p wave (ell = 1).

    A repulsive factor below 1e-308 comes back as 0.
    """
    checks.choice("potential", potential, POTENTIALS)
    ell = checks.whole("ell", ell, 0, 1)
    return checks.like_input(sommerfeld_values(*checks.kappa_and_b(kappa, b), potential, ell))


def _groups(keys: Floats) -> list[np.ndarray]:
    """The indices of equal keys, in a flat array of them."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if keys.size else []


def _over_angles(
    function: Callable[[float, float, Floats], Any],
    kappa: ArrayLike,
    b: ArrayLike,
    cos_theta: ArrayLike,
    dtype: type,
) -> np.ndarray:
    """`function` at every broadcast point, called once for each (κ, b)."""
    kappas, bs = checks.kappa_and_b(kappa, b)
    kappas, bs, cosines = checks.broadcast(kappa=kappas, b=bs, cos_theta=checks.cosine(cos_theta))
    out: np.ndarray = np.empty(cosines.size, dtype)
    for group in _groups((kappas + 1j * bs).ravel()):
        first = group[0]
        out[group] = function(float(kappas.flat[first]), float(bs.flat[first]), cosines.flat[group])
    return out.reshape(cosines.shape)


@elementwise("kappa", "b", "cos_theta")
def differential(kappa: ArrayLike, b: ArrayLike, potential: str, cos_theta: ArrayLike) -> Any:
    """dσ/dΩ in 1/m_φ², exact to κ = 100 and classical beyond: see `differential_method`."""
    signs = SCATTERING_SIGNS[checks.choice("potential", potential, POTENTIALS)]

    def mean(kappa: float, b: float, cosines: Floats) -> Any:
        values = (angular.differential_values(kappa, sign * b, cosines) for sign in signs)
        return sum(values) / len(signs)

    return checks.like_input(_over_angles(mean, kappa, b, cos_theta, float))


@elementwise("kappa")
def differential_method(kappa: ArrayLike) -> Any:
    """How `differential` answers at this κ: "exact", or "classical" (and smoothed in angle)."""
    exact = checks.from_zero("kappa", kappa, MAX_KAPPA) <= angular.EXACT_ANGLES_UNTIL
    return checks.like_input(np.where(exact, "exact", "classical"))


@elementwise("kappa", "b", "cos_theta")
def amplitude(kappa: ArrayLike, b: ArrayLike, potential: str, cos_theta: ArrayLike) -> Any:
    """The complex scattering amplitude f(θ) in 1/m_φ, for one sign and κ up to 100."""
    (sign,) = SCATTERING_SIGNS[checks.choice("potential", potential, _ONE_SIGN)]
    checks.from_zero("kappa", kappa, angular.EXACT_ANGLES_UNTIL)

    def signed(kappa: float, b: float, cosines: Floats) -> Any:
        return angular.exact_amplitude(kappa, sign * b, cosines)

    return checks.like_input(_over_angles(signed, kappa, b, cos_theta, complex))


def _one_b(b: float) -> float:
    return checks.single("b", checks.positive("b", b, checks.MAX_B))


@public
def phase_shifts(kappa: float, b: float, potential: str = "attractive") -> Floats:
    """δ_l modulo π, from l = 0 until they are negligible, for one sign and κ up to 300."""
    (sign,) = SCATTERING_SIGNS[checks.choice("potential", potential, _ONE_SIGN)]
    kappa = checks.single("kappa", checks.from_zero("kappa", kappa, 300))
    phases = exact_phases(kappa, sign * _one_b(b), 9.0)
    return np.angle(phases * phases) / 2


@public
def narrow_peaks(b: float) -> Peaks:
    """The wave, κ and relative half width of each quasi-bound state of the attractive force."""
    return find_peaks(_one_b(b), MAX_KAPPA)


def _average(
    quantity: Callable[[float], Quantity], kappa0: ArrayLike, b: ArrayLike, power: float
) -> Any:
    power = checks.single("power", checks.within("power", power, 0, 12))
    kappa0s, bs = checks.broadcast(
        kappa0=checks.from_zero("kappa0", kappa0, MAX_KAPPA),
        b=checks.positive("b", b, checks.MAX_B),
    )
    # Far below this every average has reached its limit, and the weights would underflow.
    scales = flat(kappa0s, kappa0s.shape).clip(min=1e-60)
    out = np.empty(scales.size)
    for group in _groups(bs.ravel()):
        f = quantity(float(bs.flat[group[0]]))
        for start in range(0, group.size, _AVERAGES_AT_ONCE):
            some = group[start : start + _AVERAGES_AT_ONCE]
            out[some] = maxwell_average(f, scales[some], power)
    return checks.like_input(out.reshape(bs.shape))


@elementwise("kappa0", "b")
def mean_cross_section(
    kappa0: ArrayLike,
    b: ArrayLike,
    potential: str = "attractive",
    kind: str = "transfer",
    power: float = 0,
) -> Any:
    """⟨σ vⁿ⟩/⟨vⁿ⟩ in π/m_φ², over the weight exp(−v²/2v₀²) d³v, with κ₀ the κ at v₀."""
    checks.choice("kind", kind, KINDS)
    if checks.choice("potential", potential, POTENTIALS) == "mixed":
        # The repulsive half is smooth, and needs far fewer nodes than the other.
        return sum(mean_cross_section(kappa0, b, sign, kind, power) for sign in _ONE_SIGN) / 2
    return _average(lambda b: CrossSection(b, potential, kind, averaging=True), kappa0, b, power)


@elementwise("kappa0", "b")
def mean_sommerfeld(
    kappa0: ArrayLike, b: ArrayLike, potential: str = "attractive", ell: int = 0, power: float = 0
) -> Any:
    """⟨S vⁿ⟩/⟨vⁿ⟩. A p-wave annihilation rate goes with ell = 1 and power = 2."""
    checks.choice("potential", potential, POTENTIALS)
    ell = checks.whole("ell", ell, 0, 1)
    return _average(lambda b: SommerfeldFactor(b, potential, ell), kappa0, b, power)


def _curve(f: Quantity, kappa_min: float, kappa_max: float, points: int) -> tuple[Floats, Floats]:
    low, high = checks.rising("kappa_min", kappa_min, "kappa_max", kappa_max, MAX_KAPPA)
    return sample_curve(f, low, high, checks.whole("points", points, 2, _MOST_POINTS))


@public
def cross_section_curve(
    kappa_min: float,
    kappa_max: float,
    b: float,
    potential: str = "attractive",
    kind: str = "transfer",
    points: int = 300,
) -> tuple[Floats, Floats]:
    """κ and σ on a logarithmic grid, with added points that trace each narrow peak to its top."""
    b, kind = _one_b(b), checks.choice("kind", kind, KINDS)
    resonant = checks.choice("potential", potential, POTENTIALS) == "mixed" and b > LEAST_B
    f = MixedCrossSection(b, kind) if resonant else CrossSection(b, potential, kind)
    return _curve(f, kappa_min, kappa_max, points)


@public
def sommerfeld_curve(
    kappa_min: float,
    kappa_max: float,
    b: float,
    potential: str = "attractive",
    ell: int = 0,
    points: int = 200,
) -> tuple[Floats, Floats]:
    """κ and S on a logarithmic grid, with added points on a p-wave peak and wherever it bends."""
    checks.choice("potential", potential, POTENTIALS)
    f = SommerfeldFactor(_one_b(b), potential, checks.whole("ell", ell, 0, 1))
    return straightened(f, *_curve(f, kappa_min, kappa_max, points))


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, so that no later call has to wait."""
    cross_section_curve(0.1, 1.0, 9.0, points=2)
    sommerfeld(1.0, 1.0)
    differential([1.0, 1e3], 1.0, "attractive", 0.0)
