"""Exact phase shifts from the Schrödinger equation.

Phases travel as the complex numbers e^(iδ), which keep their relative precision when δ is a tiny
step away from a multiple of π.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sidm_model.checks import Floats
from sidm_model.solver.born import born_phases
from sidm_model.solver.deflection import barrier_top
from sidm_model.solver.free_waves import match, riccati_bessel
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH
from sidm_model.solver.phase_integral import start_in_well
from sidm_model.solver.smooth_waves import smooth_phases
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

Complexes = NDArray[np.complex128]

# Cross sections are computed from phases that are right to this many decimal places.
DIGITS = 7.0
# Below this, every result has reached its κ → 0 limit, and y_l(κr) would soon overflow.
SMALLEST_KAPPA = 1e-14
# Under b/(1 + κ) = 5e-6, first-order phases are right to that fraction, while the integration's
# rounding error starts to show against so small a phase.
WEAK_COUPLING = 5e-6
# A wave started under a barrier forgets its start as e^(−2·depth).
_BARRIER_DEPTH = 14.0
# The phase integral errs by about 0.01/k³ radians at a local wavenumber k.
_SHORT_WAVENUMBER = 40.0
# From this κ up, the phase integral serves every wave but the lowest and those at the barrier top.
SMOOTH_FROM = 5.0
# The top is felt by waves further and further from it as more digits are asked for.
_ONE_BLOCK_DIGITS = 4.5


@kernel
def matching_radius(kappa: float, g: float, digits: float) -> float:
    """Where the rest of the potential shifts no phase by more than about 10^(−digits)."""
    radius = math.log(max(1.0, abs(g) / max(kappa, 1.0))) + 2.3 * digits - 2
    if kappa < 1:  # slow waves of higher l feel the tail more, and near a threshold far more
        radius += min(7.0, 5 * (1 / kappa - 1)) + (min(-3 * math.log(kappa), 14.0) if g > 1 else 0)
    return radius


@kernel
def _start(block: Floats, kappa: float, g: float, r: float, digits: float) -> tuple[float, bool]:
    """Start the waves as far out as is safe. Returns where, and whether that is in a deep well."""
    lowest, highest = block[ELL, 0] + 0.5, block[ELL, WIDTH - 1] + 0.5
    deep = max(_SHORT_WAVENUMBER, kappa) ** 2
    near_origin = min(1.0, 3.0 / (abs(g) + kappa)) if lowest < 1 else 0.0
    if lowest < 1 and -30 < g < 6 * deep:
        return start_at_origin(block, kappa, g), False
    steepest = min(0.4 * 10 ** ((DIGITS - digits) / 2.3), 3.0) / _SHORT_WAVENUMBER
    depth, decay, step = 0.0, 0.0, 0.0
    while r > near_origin:
        potential = g * math.exp(-r) / r
        # Inside the barrier, q = W − (l+½)² falls outwards. It must do so gently for every wave.
        q = r * r * (kappa**2 + potential) - highest**2
        fall = r * r * (potential * (r - 1) - 2 * kappa**2)
        bend = r * r * (4 * kappa**2 + potential * (1 + r * r))
        gentle = q > 0 and 0 < fall < steepest * q * math.sqrt(q) and bend < (3 * steepest * q) ** 2
        if gentle or (r > 1.5 and potential > max(deep, 3 * (highest / r) ** 2)):
            start_in_well(block, g, r)
            return r, True
        outer_decay = decay
        decay = math.sqrt(max(0.0, (lowest**2 - 0.25) / r**2 - kappa**2 - potential))
        depth = depth + step * min(decay, outer_decay) if decay > 0 else 0.0
        if depth > _BARRIER_DEPTH:
            for lane in range(WIDTH):
                extra = (block[ELL, lane] + 0.5) ** 2 - lowest**2
                block[VALUE, lane] = 1.0
                block[SLOPE, lane] = math.sqrt(decay**2 + extra / r**2)
            return r, False
        step = min(0.2 * r, 0.4, 3.0 / (decay + 1e-9))
        r -= step
    return start_at_origin(block, kappa, g), False


@kernel
def solve_block(
    block: Floats, kappa: float, g: float, first: int, digits: float, free: Floats, out: Complexes
) -> None:
    """A·e^(iδ) for the 16 waves from l = `first`, into `out`.

    A is the amplitude far away of a wave with unit amplitude in the well, which is deepest at
    r = 1. So A·e^(iδ) is smooth in κ, and passes close to zero at a resonance.
    """
    for lane in range(WIDTH):
        block[ELL, lane], block[KAPPA, lane] = first + lane, kappa
    radius = matching_radius(kappa, g, digits)
    # Longer steps err by up to 1e-7, which only a strong force's phases can afford.
    radians = FINE_STEP + (1.2 * min(max(DIGITS - digits, 0.0), 2.5) if abs(g) > kappa else 0.0)
    r, in_well = _start(block, kappa, g, radius, digits)
    if r <= 1 and not in_well:
        advance(block, kappa, g, r, 1.0, radians)
        r = 1.0
        for lane in range(WIDTH):
            q = kappa**2 + g / math.e - (first + lane + 0.5) ** 2
            wavenumber = math.sqrt(max(q, 0.0) + 1)
            value, slope = block[VALUE, lane], block[SLOPE, lane]
            scale = 1 / math.sqrt(wavenumber * value**2 + (slope - value / 2) ** 2 / wavenumber)
            block[VALUE, lane], block[SLOPE, lane] = value * scale, slope * scale
    advance(block, kappa, g, r, radius, radians)
    for lane in range(WIDTH):
        out[lane] = match(free, first + lane, kappa, radius, block[VALUE, lane], block[SLOPE, lane])


@kernel
def jost_values(kappa: float, g: float, first: int, blocks: int, digits: float) -> Complexes:
    """A·e^(iδ) for `blocks` blocks of waves from l = `first`."""
    free = riccati_bessel(kappa * matching_radius(kappa, g, digits), first + blocks * WIDTH)
    block = new_block()
    values = np.empty(blocks * WIDTH, np.complex128)
    for offset in range(0, blocks * WIDTH, WIDTH):
        solve_block(block, kappa, g, first + offset, digits, free, values[offset:])
    return values


@kernel
def wave_phases(kappa: float, g: float, digits: float, smooth_from: float) -> Complexes:
    """e^(iδ_l) for every wave that matters. Above κ = `smooth_from`, few are integrated.

    Far waves are first order: there the error is δ², so it is as small as the others'.
    """
    kappa = max(kappa, SMALLEST_KAPPA)
    reach = math.log(max(1.0, abs(g) / kappa)) + 1.15 * digits
    count = WIDTH + int(reach / (2 * math.asinh(0.5 / kappa)))
    born = born_phases(kappa, g, count + 2 * WIDTH)
    phases = np.empty(count + 2 * WIDTH, np.complex128)
    ell = int(np.int64(0))  # not a literal, for which Numba would compile each callee again
    if abs(g) > WEAK_COUPLING * (1 + kappa):
        smooth, beta = kappa > smooth_from, g / (2 * kappa**2)
        top = barrier_top(beta) if smooth and beta > 1 else (0.0, 0.0)
        # Integrated waves straddle the barrier top; the block before them is cut short to fit.
        margin = WIDTH if digits > _ONE_BLOCK_DIGITS else WIDTH // 2
        below = max(int(kappa * top[1]) - margin + 1, 0)
        above = below + 2 * margin if top[1] > 0 else 0
        radius, least = matching_radius(kappa, g, digits), 10 ** (-digits / 2)
        exact = max(above, 2 * WIDTH) if smooth else np.int64(WIDTH)
        while not smooth and exact < count and abs(born[exact]) > least:
            exact += WIDTH
        free = riccati_bessel(kappa * radius, exact)
        block = new_block()
        while ell == 0 or (ell < count and abs(born[ell]) > least):
            last = (min(ell + WIDTH, below) if ell < below else ell + WIDTH) - 1
            # Unless the Coulomb phase is large, the lowest waves are too long at the origin.
            lowest = ell < WIDTH and (g < 64 * kappa or below == 0)
            if smooth and not lowest and not below <= ell < above:
                smooth_phases(block, kappa, g, ell, last, top, radius)
                for lane in range(WIDTH):
                    angle = block[VALUE, lane]
                    phases[ell + lane] = complex(math.cos(angle), math.sin(angle))
            else:
                solve_block(block, kappa, g, ell, digits, free, phases[ell:])
                for at in range(ell, ell + WIDTH):
                    value = phases[at] * (1 / (abs(phases[at].real) + abs(phases[at].imag)))
                    phases[at] = value * (1 / math.sqrt(value.real**2 + value.imag**2))
            ell = last + 1
    for at in range(ell, phases.size):
        phases[at] = complex(1 - born[at] ** 2 / 2, born[at] * (1 - born[at] ** 2 / 6))
    return phases[: count + WIDTH]


def exact_phases(kappa: float, g: float, digits: float) -> Complexes:
    """e^(iδ_l) from the Schrödinger equation alone, with errors of about 10^(−digits)."""
    phases: Complexes = wave_phases(kappa, g, digits, math.inf)
    return phases
