"""Phase shifts on the branch that is continuous in κ and vanishes as κ → ∞.

Levinson's theorem then gives δ_l(0) = n_l π, with n_l the number of bound states. The Schrödinger
equation fixes δ_l modulo 2π, and the WKB phase, which is never far over π/2 off, picks the turn. So
each κ stands alone, and no resonance is too narrow to be counted.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import loggamma

from sidm_model import checks, solver
from sidm_model.arguments import elementwise, public
from sidm_model.checks import MAX_B, MAX_KAPPA, Floats, InputError
from sidm_model.solver.born import born_phases
from sidm_model.solver.free_waves import match, riccati_bessel
from sidm_model.solver.lanes import WIDTH
from sidm_model.solver.partial_waves import (
    DIGITS,
    SMALLEST_KAPPA,
    WEAK_COUPLING,
    jost_values,
    matching_radius,
)
from sidm_model.solver.phase_integral import start_in_well
from sidm_model.solver.quantities import SCATTERING_SIGNS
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
from sidm_model.solver.turning_points import wkb_phases

MAX_ELL = 30
# Beyond this κ the phases are semiclassical. No wave up to MAX_ELL is near a barrier top there.
EXACT_PHASES_UNTIL = 40.0
# Below this κ, a wave with l ≥ 16 would overflow on its way through the barrier.
_SLOWEST_HIGH_WAVE = 1e-4
_DEEP_WELL = 2e4
# Offsets from a narrow peak, in half widths, that trace its step of π
_STEP_OUTLINE = np.array([0.0, 0.5, 1.2, 3.0, 8.0, 30.0])


def signed_coupling(b: float, potential: str) -> float:
    """+b if attractive, −b if repulsive. A mixed potential has a wave for each."""
    (sign,) = SCATTERING_SIGNS[checks.choice("potential", potential, ("attractive", "repulsive"))]
    return sign * checks.single("b", checks.positive("b", b, MAX_B))


@elementwise("kappa")
def continuous_phases(
    kappa: ArrayLike, b: float, potential: str = "attractive", ells: Sequence[int] = (0,)
) -> Floats:
    """δ_l in radians, as [l, κ]: exact up to κ = 40, and semiclassical beyond."""
    g, waves = signed_coupling(b, potential), _waves(ells)
    given = checks.from_zero("kappa", kappa, MAX_KAPPA)
    kappas = np.maximum(given.ravel(), SMALLEST_KAPPA)
    phases = wkb_phases(kappas, g, waves + 0.5)
    fast = kappas > EXACT_PHASES_UNTIL
    phases[fast] += _coulomb_correction(g / (2 * kappas[fast, None]), waves + 0.5)
    weak = ~fast & (abs(g) <= WEAK_COUPLING * (1 + kappas))
    for index in np.flatnonzero(weak):
        phases[index] = born_phases(kappas[index], g, MAX_ELL + 1)[waves]
    if (strong := ~fast & ~weak).any():
        wrapped = _wrapped_phases(kappas[strong], g, waves)
        phases[strong] = wrapped + math.tau * np.rint((phases[strong] - wrapped) / math.tau)
    return phases.T.reshape(waves.size, *given.shape)


def bound_states(b: float, ells: Sequence[int] = (0,)) -> Any:
    """How many bound states the attractive force has in each wave, not counting 2l + 1."""
    return np.rint(continuous_phases(SMALLEST_KAPPA, b, "attractive", ells) / math.pi).astype(int)


@public
def phase_curves(
    kappa_min: float,
    kappa_max: float,
    b: float,
    potential: str = "attractive",
    ells: Sequence[int] = (0,),
    points: int = 150,
) -> tuple[Floats, Floats]:
    """κ and δ_l as [l, κ] on a logarithmic grid, with added points across each narrow resonance."""
    low, high = checks.rising("kappa_min", kappa_min, "kappa_max", kappa_max, MAX_KAPPA)
    kappa = np.geomspace(low, high, checks.whole("points", points, 2, 10_000))
    if signed_coupling(b, potential) > 0:
        peaks = solver.narrow_peaks(b)
        peaks = peaks.where(np.isin(peaks.ell, _waves(ells)))
        offsets = np.outer(peaks.width, np.append(-_STEP_OUTLINE, _STEP_OUTLINE))
        added = (peaks.kappa[:, None] * np.exp(offsets))[abs(offsets) < 0.3]
        kappa = np.union1d(kappa, added[(added > low) & (added < high)])
    return kappa, continuous_phases(kappa, b, potential, ells)


def _waves(ells: Sequence[int]) -> Any:
    if np.ndim(ells) != 1 or not len(ells):
        raise InputError(f"ells must be a list of whole numbers from 0 to {MAX_ELL}, not {ells!r}")
    return np.array([checks.whole("ell", ell, 0, MAX_ELL) for ell in ells])


def _wrapped_phases(kappas: Floats, g: float, waves: Any) -> Floats:
    """δ_l modulo 2π, as [κ, l]."""
    wrapped, low = np.empty((kappas.size, waves.size)), waves < WIDTH
    if low.any():
        values = np.array([jost_values(kappa, g, 0, 1, DIGITS) for kappa in kappas.tolist()])
        wrapped[:, low] = np.angle(values[:, waves[low]])
    if not low.all():
        speeds = np.maximum(kappas, _SLOWEST_HIGH_WAVE).tolist()
        wrapped[:, ~low] = np.angle([_high_waves(k, g, waves[~low].tolist()) for k in speeds])
    return wrapped


def _high_waves(kappa: float, g: float, waves: list[int]) -> list[complex]:
    """A·e^(iδ) for l ≥ 16. `jost_values` skips a well behind a thick barrier, and so its nodes."""
    if g < 0:
        values = jost_values(kappa, g, WIDTH, 1, DIGITS)
        return [values[ell - WIDTH] for ell in waves]
    block, radius = new_block(), matching_radius(kappa, g, DIGITS)
    block[ELL], block[KAPPA] = np.arange(WIDTH, 2 * WIDTH), kappa
    if g > _DEEP_WELL:
        r = math.log(g / 2500) - math.log(math.log(g / 2500))  # where the wavenumber is about 50
        start_in_well(block, g, r)
    else:
        r = start_at_origin(block, kappa, g)
    advance(block, kappa, g, r, radius, FINE_STEP)
    free = riccati_bessel(kappa * radius, 2 * WIDTH)
    return [match(free, ell, kappa, radius, *block[[VALUE, SLOPE], ell - WIDTH]) for ell in waves]


def _coulomb_correction(eta: Floats, order: Floats) -> Floats:
    """The Coulomb phase less its WKB value. A fast wave turns where the force is Coulomb's."""
    z = order - 1j * eta
    # Far from the origin the two cancel to rounding error, and the series takes over.
    series = -1 / (24 * z) + 7 / (2880 * z**3)
    return np.where(abs(z) > 10, series, loggamma(z + 0.5) - z * (np.log(z) - 1)).imag
