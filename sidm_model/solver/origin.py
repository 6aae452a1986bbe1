"""Exact Sommerfeld factors: how much the force raises or lowers the wave at the origin."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.free_waves import match, riccati_bessel
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH
from sidm_model.solver.partial_waves import SMALLEST_KAPPA, matching_radius
from sidm_model.solver.phase_integral import local_wave
from sidm_model.solver.taylor import (
    ELL,
    FINE_STEP,
    SLOPE,
    VALUE,
    advance,
    new_block,
    start_at_origin,
)

# Above this κ the edge of the well reflects only e^(−2πκ) of a wave, so its amplitude far away is
# known as soon as the wavelength is short.
_REFLECTIONLESS_KAPPA = 3.0


@kernel
def _sommerfeld(block: Floats, kappa: float, g: float, ell: int) -> float:
    for lane in range(WIDTH):
        block[ELL, lane] = ell
    r = origin = start_at_origin(block, kappa, g)
    radius = matching_radius(kappa, g, 7.0)
    growth = 0.0  # ln of what has been divided out of the wave under a repulsive barrier
    amplitude = 0.0
    while amplitude == 0:
        # Each leg is at most some 40 radians or e-folds, except in the well of a slow wave.
        leg = 40 / (kappa + math.sqrt(abs(g) * math.exp(-r) / r))
        following = radius if g > 0 and kappa < _REFLECTIONLESS_KAPPA else min(r + leg, radius)
        advance(block, kappa, g, r, following, FINE_STEP)
        r = following
        value, slope = block[VALUE, 0], block[SLOPE, 0]
        if r == radius:
            amplitude = abs(match(riccati_bessel(kappa * r, 2), ell, kappa, r, value, slope))
        elif kappa > _REFLECTIONLESS_KAPPA and (kappa * r) ** 2 + g * r * math.exp(-r) > 3000:
            wavenumber, damping, steepness = local_wave(kappa, g, float(ell), r)
            if abs(steepness) < 0.02:
                rate = r * slope + (damping - 0.5) * value
                amplitude = math.sqrt((wavenumber * value**2 + rate**2 / wavenumber) / (r * kappa))
        if amplitude == 0 and abs(value) > 1e10:
            growth += math.log(abs(value))
            if growth > 500:
                return 0.0  # below the smallest float
            for lane in range(WIDTH):
                block[VALUE, lane], block[SLOPE, lane] = value / abs(value), slope / abs(value)
    free_wave = (kappa * origin) ** (ell + 1) / (2 * ell + 1)
    return math.exp(-2 * (growth + math.log(amplitude * free_wave)))


@kernel
def sommerfeld_factors(kappas: Floats, gs: Floats, ell: int) -> Floats:
    """S of the s wave (ell = 0) or the p wave (ell = 1) for each (κ, g)."""
    block = new_block()
    out = np.empty(kappas.size)
    for index in range(kappas.size):
        out[index] = _sommerfeld(block, max(kappas[index], SMALLEST_KAPPA), gs[index], ell)
    return out
