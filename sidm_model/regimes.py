"""The cross section over the plane of a = v/2α and b = α m_X/m_φ, as in the paper's Fig. 1."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import public, with_mask
from sidm_model.checks import MAX_B, MAX_KAPPA, POTENTIALS, Floats, InputError
from sidm_model.solver.deflection import deflection_angles
from sidm_model.solver.partial_waves import DIGITS, SMALLEST_KAPPA, exact_phases
from sidm_model.solver.quantities import SCATTERING_SIGNS, cross_section_values

CONVERGED = 0.99
# Above this κ, l_max comes from the deflection angle, at a cost that does not grow with κ.
_COUNT_WAVES_UNTIL = 10.0
# Points this close in ln β share their deflection angles. That moves l_max by under 1%.
_BETA_STEP = 0.02
# The ranges of a and b in `overview`
_CLOSE_WINDOW = ((1e-5, 1e3), (1e-1, 1e4))
_WIDE_WINDOW = ((1e-6, 1e5), (1e-10, 1e9))


class RegimeMap(NamedTuple):
    """Arrays indexed [b, a]."""

    sigma: Floats  # σ_T k²/4π
    l_max: Floats  # where Σ (l+1) sin²(δ_(l+1) − δ_l) first reaches 99% of that


@public
def regime_map(
    a: ArrayLike,
    b: ArrayLike,
    potential: str = "attractive",
    progress: Callable[[float], object] | None = None,
) -> RegimeMap:
    """σ_T k²/4π and the l_max that it needs, at every pair from two lists.

    `progress` is told the fraction done after each value of b.
    """
    signs = SCATTERING_SIGNS[checks.choice("potential", potential, POTENTIALS)]
    if np.ma.isMaskedArray(a) or np.ma.isMaskedArray(b):
        shown = regime_map(_unmasked(a), _unmasked(b), potential, progress)
        mask = np.logical_or.outer(*(np.ma.getmaskarray(np.ma.array(x)) for x in (b, a)))
        return RegimeMap(*(with_mask(values.ravel(), mask) for values in shown))
    all_a = _axis("a", checks.from_zero("a", a))
    all_b = _axis("b", checks.positive("b", b, MAX_B))
    kappa = checks.from_zero("kappa = a·b", np.outer(all_b, all_a), MAX_KAPPA)
    sigma, l_max = np.empty(kappa.shape), np.empty(kappa.shape)
    fast = kappa > _COUNT_WAVES_UNTIL
    for row, strength in enumerate(all_b):
        many, few = fast[row], ~fast[row]
        sigma[row, few], l_max[row, few] = _wave_by_wave(kappa[row, few], strength, signs)
        transfer = cross_section_values(kappa[row, many], strength, potential, "transfer")
        sigma[row, many] = transfer * kappa[row, many] ** 2 / 4
        if progress:
            progress((row + 1) / all_b.size)
    beta = (all_b[:, None] / 2 / np.maximum(kappa, 1) ** 2)[fast]
    tail = (1 - CONVERGED) * sigma[fast] / kappa[fast] ** 2
    # The sum beyond l_max is the integral beyond κρ = l_max + 3/2.
    l_max[fast] = np.ceil(kappa[fast] * _impact_with_tail(beta, tail, signs) - 1.5).clip(min=0)
    return RegimeMap(sigma, l_max)


@functools.cache
def _overview(potential: str, wide: bool) -> tuple[Floats, Floats, Floats]:
    if potential == "mixed":
        a, b, attractive = _overview("attractive", wide)
        return a, b, (attractive + _overview("repulsive", wide)[2]) / 2
    rows = 120 if wide else 180  # resonances are thin in b
    a_range, b_range = _WIDE_WINDOW if wide else _CLOSE_WINDOW
    a, b = np.geomspace(*a_range, 64), np.geomspace(*b_range, rows)
    kappa = np.outer(b, a)
    sigma = cross_section_values(kappa, b[:, None], potential, "transfer") * kappa**2 / 4
    for array in (a, b, sigma):
        array.flags.writeable = False
    return a, b, sigma


@public
def overview(a: float, b: float, potential: str = "attractive") -> tuple[Floats, Floats, Floats]:
    """a, b and σ_T k²/4π[b, a] on a coarse grid that is computed once and kept.

    The grid spans the three regimes, or all that the sliders reach if (a, b) lies outside that.
    """
    point = [checks.single(name, checks.positive(name, x)) for name, x in (("a", a), ("b", b))]
    inside = all(low <= x <= high for x, (low, high) in zip(point, _CLOSE_WINDOW, strict=True))
    return _overview(checks.choice("potential", potential, POTENTIALS), not inside)


def _unmasked(values: Any) -> Any:
    masked = np.ma.isMaskedArray(values)
    return values.compressed() if masked and values.ndim == 1 else np.ma.getdata(values)


def _axis(name: str, array: Floats) -> Floats:
    if array.ndim != 1:
        raise InputError(f"{name} must be a list of numbers, not an array of shape {array.shape}")
    return array


def _wave_by_wave(kappas: Floats, b: float, signs: tuple[float, ...]) -> tuple[Floats, Floats]:
    if not kappas.size:
        return kappas, kappas
    sums = [_running_sums(kappas, sign * float(b)) for sign in signs]
    running = np.mean(sums, axis=0)  # the number of waves does not depend on the sign
    total = running[:, -1]
    last = np.argmax(running >= CONVERGED * total[:, None], axis=1)
    return total * np.minimum(kappas / SMALLEST_KAPPA, 1) ** 2, last.astype(float)


def _running_sums(kappas: Floats, g: float) -> Floats:
    found = [exact_phases(kappa, g, DIGITS) for kappa in kappas.tolist()]
    phases = np.ones((len(found), max(map(len, found))), complex)
    for row, waves in zip(phases, found, strict=True):
        row[: waves.size] = waves
    steps = (phases[:, 1:] * phases[:, :-1].conj()).imag
    return np.cumsum(np.arange(1, phases.shape[1]) * steps**2, axis=1)


def _impact_with_tail(beta: Floats, tail: Floats, signs: tuple[float, ...]) -> Floats:
    """The ρ beyond which ∫ρ sin²(χ/2) dρ equals `tail`."""
    bins = np.rint(np.log(beta) / _BETA_STEP)
    impact = np.empty(beta.size)
    for number in np.unique(bins):
        shared, members = math.exp(number * _BETA_STEP), bins == number
        logs, edges = _tails(shared, signs)
        # Far out χ is proportional to β.
        wanted = tail[members] * (shared / beta[members]) ** 2
        impact[members] = np.interp(np.log(np.maximum(wanted, 1e-300)), logs, edges)
    return impact


@functools.lru_cache(maxsize=2048)  # 10 MB at most; a map made in several passes shares them
def _tails(beta: float, signs: tuple[float, ...]) -> tuple[Floats, Floats]:
    """ln ∫ρ sin²(χ/2) dρ beyond each of a falling list of ρ, and that list."""
    edges = np.linspace(0.05, math.log(max(1.0, beta)) + 8, 321)
    rho = (edges[1:] + edges[:-1]) / 2
    turned = np.mean([np.sin(deflection_angles(s * beta, rho) / 2) ** 2 for s in signs], 0)
    tails = np.cumsum((rho * turned * np.diff(edges))[::-1])
    return np.log(np.maximum(tails, 1e-300)), edges[-2::-1]
