"""Exact Sommerfeld factors: how much the force raises or lowers the wave at the origin."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.free_waves import match, riccati_bessel
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH
from sidm_model.solver.partial_waves import DIGITS, SMALLEST_KAPPA, matching_radius
from sidm_model.solver.phase_integral import local_wave, start_in_well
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

# Above this κ the edge of the well reflects only e^(−2πκ) of a wave, so its amplitude far away is
# known as soon as the wavelength is short.
_REFLECTIONLESS_KAPPA = 3.0
# Slower waves in an attractive well share their steps, 16 values of κ at a time. The steps depend
# on the class alone, so that no result depends on its neighbours in the array.
_SLOWEST_CLASS = 0.3
_DEEP_WELL = 2e4


@kernel
def _phase_integral_amplitude(block: Floats, lane: int, g: float, r: float) -> float:
    """The phase integral's constant A for a wave at r; 0 if its wavelength is not yet short."""
    kappa, value = block[KAPPA, lane], block[VALUE, lane]
    if (kappa * r) ** 2 + g * r * math.exp(-r) < 2000:
        return 0.0
    wavenumber, damping, steepness = local_wave(kappa, g, block[ELL, lane], r)
    if abs(steepness) > 0.025:
        return 0.0
    rate = r * block[SLOPE, lane] + (damping - 0.5) * value
    return math.sqrt((wavenumber * value**2 + rate**2 / wavenumber) / r)


@kernel
def _far_amplitude(block: Floats, lane: int, ell: int, r: float) -> float:
    kappa = block[KAPPA, lane]
    free = riccati_bessel(kappa * r, np.int64(2))
    return abs(match(free, ell, kappa, r, block[VALUE, lane], block[SLOPE, lane]))


@kernel
def _factor(log_amplitude: float, kappa: float, origin: float, ell: int) -> float:
    """S of a wave that began as (r/origin)^(l+1) and ended with this amplitude."""
    return math.exp(-2 * (log_amplitude + math.log((kappa * origin) ** (ell + 1) / (2 * ell + 1))))


@kernel
def _one_wave(block: Floats, kappa: float, g: float, ell: int) -> float:
    for lane in range(WIDTH):
        block[ELL, lane], block[KAPPA, lane] = ell, kappa
    r = origin = start_at_origin(block, kappa, g)
    radius, first = matching_radius(kappa, g, DIGITS), np.int64(0)
    growth = 0.0  # ln of what has been divided out of the wave under a repulsive barrier
    while growth < 500:
        # Legs of some 15 radians or e-folds, to rescale or stop between them
        following = min(r + 15 / (kappa + math.sqrt(abs(g) * math.exp(-r) / r)), radius)
        advance(block, kappa, g, r, following, FINE_STEP)
        r, amplitude = following, 0.0
        if r == radius:
            amplitude = _far_amplitude(block, first, ell, r)
        elif kappa >= _REFLECTIONLESS_KAPPA:
            amplitude = _phase_integral_amplitude(block, first, g, r) / math.sqrt(kappa)
        if amplitude > 0:
            return _factor(growth + math.log(amplitude), kappa, origin, ell)
        size, slope = abs(block[VALUE, 0]), block[SLOPE, 0]
        if size > 1e10:
            growth += math.log(size)
            for lane in range(WIDTH):
                block[VALUE, lane], block[SLOPE, lane] = block[VALUE, lane] / size, slope / size
    return 0.0  # below the smallest float


@kernel
def _slow_waves(block: Floats, kappas: Floats, g: float, ell: int, out: Floats) -> None:
    slowest = kappas[0] < _SLOWEST_CLASS
    top = _SLOWEST_CLASS if slowest else _REFLECTIONLESS_KAPPA
    radius = matching_radius(SMALLEST_KAPPA if slowest else _SLOWEST_CLASS, g, DIGITS)
    for lane in range(WIDTH):
        block[ELL, lane] = ell
        block[KAPPA, lane] = max(kappas[min(lane, kappas.size - 1)], SMALLEST_KAPPA)
    r = origin = start_at_origin(block, top, g)
    for lane in range(kappas.size):
        out[lane] = 1.0
    if g > _DEEP_WELL:
        # Measure the amplitude once the wavelength is short, and skip to the edge of the well.
        advance(block, top, g, r, 3000 / g, FINE_STEP)
        for lane in range(kappas.size):
            out[lane] = _phase_integral_amplitude(block, lane, g, 3000 / g)
        r = math.log(g / 2500) - math.log(math.log(g / 2500))
        start_in_well(block, g, r)
    advance(block, top, g, r, radius, FINE_STEP)
    for lane in range(kappas.size):
        amplitude = out[lane] * _far_amplitude(block, lane, ell, radius)
        out[lane] = _factor(math.log(amplitude), block[KAPPA, lane], origin, ell)


@kernel
def sommerfeld_factors(kappas: Floats, gs: Floats, ell: int) -> Floats:
    """S of the s wave (ell = 0) or the p wave (ell = 1) for each (κ, g)."""
    block = new_block()
    out = np.empty(kappas.size)
    start = 0
    while start < kappas.size:
        kappa, g, end = kappas[start], gs[start], start + 1
        if g > 0 and kappa < _REFLECTIONLESS_KAPPA:
            while (
                end < min(kappas.size, start + WIDTH)
                and gs[end] == g
                and kappas[end] < _REFLECTIONLESS_KAPPA
                and (kappas[end] < _SLOWEST_CLASS) == (kappa < _SLOWEST_CLASS)
            ):
                end += 1
            _slow_waves(block, kappas[start:end], g, ell, out[start:end])
        else:
            out[start] = _one_wave(block, max(kappa, SMALLEST_KAPPA), g, ell)
        start = end
    return out
