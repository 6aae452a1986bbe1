"""The radial wave u_l(r) and the potential that it meets, with r in 1/m_φ.

u'' + [κ² − l(l+1)/r² ± b e^(−r)/r] u = 0        u → sin(κr − lπ/2 + δ_l)
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import spherical_jn

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import MAX_KAPPA, Floats
from sidm_model.phases import EXACT_PHASES_UNTIL, MAX_ELL, signed_coupling
from sidm_model.solver.free_waves import match, riccati_bessel
from sidm_model.solver.partial_waves import DIGITS, SMALLEST_KAPPA, matching_radius
from sidm_model.solver.taylor import (
    ELL,
    FINE_STEP,
    KAPPA,
    SLOPE,
    VALUE,
    advance,
    new_block,
    start_at_origin,
)
from sidm_model.solver.turning_points import turning_points, wavenumber_squared

# Wavelengths are traced while this many of them would fit across the whole range of ln r.
_MOST_WAVELENGTHS = 50
_POINTS_PER_RADIAN, _FEWEST_POINTS = 2.2, 400
# A wave started this many e-folds under a barrier has forgotten its start.
_BARRIER_DEPTH = 20.0
# After this many radians from its turning point, a fast wave's WKB amplitude holds to about 1e-4.
_SETTLED_PHASE = 200.0


class Wave(NamedTuple):
    """Where the wavelength is too short for the grid, `u` holds the wave's positive envelope."""

    u: Floats
    resolved: NDArray[np.bool_]


class RadialWaves(NamedTuple):
    """Both waves have unit amplitude far away."""

    r: Floats
    scattered: Wave
    free: Wave


@elementwise("r")
def effective_potential(
    r: ArrayLike, kappa: float, b: float, potential: str = "attractive", ell: int = 0
) -> Floats:
    """The force's potential plus the centrifugal one, over the kinetic energy m_X v²/4."""
    kappa, g, ell = _checked(kappa, b, potential, ell)
    radii = checks.from_zero("r", r)
    with np.errstate(divide="ignore", over="ignore"):
        barrier = ell * (ell + 1) / radii if ell else 0.0
        return (barrier - g * np.exp(-radii)) / (radii * kappa**2)


@public
def radial_waves(
    kappa: float, b: float, potential: str = "attractive", ell: int = 0
) -> RadialWaves:
    """The wave with and without the force, from inside its turning point to beyond the force.

    The ends of r are half decades, so that they seldom move with the model.
    """
    kappa, g, ell = _checked(kappa, b, potential, ell)
    order = ell + 0.5
    reach = 2 + math.log1p(abs(g) / max(kappa, 1.0) ** 2)
    last = 10 ** (math.ceil(2 * math.log10(reach + (ell + 8) / kappa)) / 2)
    wall = _first_wall(kappa, g, order, last)
    first = 10 ** (math.floor(2 * math.log10(min(wall, order / kappa, 0.5) / 2)) / 2)
    limit = math.tau * _MOST_WAVELENGTHS / math.log(last / first)
    r = _grid(kappa, g, order, first, last, limit)

    x = kappa * r
    traced = x**2 - order**2 < limit**2
    free = x * spherical_jn(ell, x)
    free[~traced] = (1 - (order / x[~traced]) ** 2) ** -0.25
    return RadialWaves(r, _scattered(kappa, g, ell, r, wall, limit), Wave(free, traced))


def _checked(kappa: float, b: float, potential: str, ell: int) -> tuple[float, float, int]:
    kappa = checks.single("kappa", checks.within("kappa", kappa, SMALLEST_KAPPA, MAX_KAPPA))
    return kappa, signed_coupling(b, potential), checks.whole("ell", ell, 0, MAX_ELL)


def _first_wall(kappa: float, g: float, order: float, last: float) -> float:
    """The innermost turning point."""
    walls = np.exp(turning_points(np.array([kappa]), g, np.array([order]), math.log(last)).ravel())
    has_inner = wavenumber_squared(kappa, g, order, walls[:1] * (1 + 1e-6))[0] > 0
    return float(walls[0] if has_inner else walls[2])


def _wavenumber(kappa: float, g: float, order: float, r: Floats) -> Floats:
    """Radians for each unit of ln r; zero under a barrier."""
    return np.sqrt(np.maximum(wavenumber_squared(kappa, g, order, r), 0))


def _grid(kappa: float, g: float, order: float, first: float, last: float, limit: float) -> Floats:
    x = np.linspace(math.log(first), math.log(last), 2000)
    rates = np.array([_wavenumber(kappa, force, order, np.exp(x)) for force in (g, 0.0)])
    fastest = np.where(rates < 1.1 * limit, rates, 0).max(axis=0)
    density = np.maximum(_POINTS_PER_RADIAN * fastest, _FEWEST_POINTS / (x[-1] - x[0]))
    count = np.cumsum(density) * (x[1] - x[0])
    return np.exp(np.interp(np.linspace(count[0], count[-1], int(count[-1])), count, x))


def _scattered(kappa: float, g: float, ell: int, r: Floats, wall: float, limit: float) -> Wave:
    order = ell + 0.5
    start = _start_under_barrier(kappa, g, order, wall) if g < 0 else 0.0
    fast = kappa > EXACT_PHASES_UNTIL
    radius = matching_radius(kappa, g, DIGITS)
    end = _settled(kappa, g, order, wall, limit) if fast else max(radius, r[-1])
    followed = (r > start) & (r < end)
    stops = np.union1d(r[followed], [end] if fast else [radius, end])
    value, slope = _integrate(kappa, g, ell, start, stops, math.inf if fast else radius)

    rate = _wavenumber(kappa, g, order, stops).clip(min=1)
    # The local amplitude, with the first correction for a changing wavelength
    well = g * stops * np.exp(-stops)
    damping = (2 * (kappa * stops) ** 2 + well * (1 - stops)) / (4 * rate**2)
    envelope = np.hypot(value, (stops * slope + (damping - 0.5) * value) / rate)
    if fast:
        amplitude = envelope[-1] * math.sqrt(rate[-1] / (kappa * end))
    else:
        free = riccati_bessel(kappa * end, ell + 2)
        amplitude = abs(match(free, ell, kappa, end, value[-1], slope[-1]))

    u, beyond, at = np.zeros(r.size), r >= end, np.searchsorted(stops, r[followed])
    rates = _wavenumber(kappa, g, order, r)
    resolved = (rates < limit) & ~beyond
    u[followed] = np.where(resolved[followed], value[at], envelope[at]) / amplitude
    u[beyond] = np.sqrt(kappa * r[beyond] / rates[beyond].clip(min=1))
    if not fast and beyond[-1] and rates[-1] < limit:  # the integration ends on the last point
        u[-1], resolved[-1] = value[-1] / amplitude, True
    return Wave(u, resolved)


def _start_under_barrier(kappa: float, g: float, order: float, wall: float) -> float:
    """Where a repelled wave is negligible, or 0 if it has to start at the origin."""
    depths = np.geomspace(1e-9, 5, 200)
    r = wall * np.exp(-depths)
    decay = np.sqrt(np.maximum(-wavenumber_squared(kappa, g, order, r), 0))
    # A slow wave's wall is centrifugal, and has to be crossed before the force is felt at all.
    felt = r < math.log1p(-g)
    deep = np.cumsum(decay * felt * np.gradient(depths)) > _BARRIER_DEPTH
    return float(r[deep][0]) if deep.any() and wall < 50 else _start_in_core(g)


def _start_in_core(g: float) -> float:
    """The same for a wave too slow to reach the core, from the force's own decay rate."""
    r = np.linspace(30, 0.01, 3000)
    deep = np.cumsum(np.sqrt(-g * np.exp(-r) / r)) * (r[0] - r[1]) > 5 * _BARRIER_DEPTH
    return float(r[deep][0]) if deep.any() else 0.0


def _settled(kappa: float, g: float, order: float, wall: float, limit: float) -> float:
    """From where a fast wave is given by its WKB envelope."""
    heights = np.geomspace(1e-9, 25, 600)
    r = wall * np.exp(heights)
    rates = _wavenumber(kappa, g, order, r)
    settled = (np.cumsum(rates * np.gradient(heights)) > _SETTLED_PHASE) & (rates > limit)
    return float(r[np.argmax(settled)])


def _integrate(
    kappa: float, g: float, ell: int, start: float, stops: Floats, force_ends: float
) -> tuple[Floats, Floats]:
    """u and du/dr at each stop, to a common factor."""
    block = new_block()
    block[ELL], block[KAPPA] = ell, kappa
    r = start
    if start:
        block[VALUE], block[SLOPE] = 1.0, 0.0
    else:  # its κ only sets the radius, which must not lie beyond the first stop
        r = start_at_origin(block, max(kappa, 3 / stops[0]), g)
    wave, rows = block[VALUE : SLOPE + 1], []
    growth = 0.0
    for stop in stops.tolist():
        if r < force_ends:
            advance(block, kappa, g, r, stop, FINE_STEP)
        else:  # in units of r itself, since a step spans at most a few units of length
            block[KAPPA] = kappa * r
            block[SLOPE] *= r
            advance(block, kappa * r, 0.0, 1.0, stop / r, FINE_STEP)
            block[SLOPE] /= r
        value, slope, r = block[VALUE, 0], block[SLOPE, 0], stop
        rows.append((value, slope, growth))
        if abs(value) > 1e30:
            wave /= abs(value)
            growth += math.log(abs(value))
    values, slopes, growths = np.array(rows).T
    scale = np.exp(growths - growths[-1])
    return values * scale, slopes * scale
