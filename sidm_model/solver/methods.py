"""Which method answers where, and the blends between them."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.impact_integral import total_integral, transport_integrals
from sidm_model.solver.jit import kernel
from sidm_model.solver.partial_waves import DIGITS, SMALLEST_KAPPA, SMOOTH_FROM, wave_phases
from sidm_model.solver.semiclassical import WINDING_BETA, semiclassical_phases
from sidm_model.solver.wave_sums import EVEN, ODD, TOTAL, TRANSFER, sum_waves

# Each pair is a range over which one method fades into the next. Both meet the tolerance there.
EXACT_UNTIL = (25.0, 32.0)
WAVE_BY_WAVE_UNTIL = (150.0, 200.0)
TOTAL_WAVE_BY_WAVE_UNTIL = (400.0, 600.0)
RIPPLES_UNTIL = (12.0, 20.0)
WINDING_FROM = (WINDING_BETA, 4.0)


@kernel
def _fade(x: float, span: tuple[float, float]) -> float:
    """1 below the span, 0 above, and smooth between."""
    s = min(1.0, max(0.0, (x - span[0]) / (span[1] - span[0])))
    return 1 - s * s * (3 - 2 * s)


@kernel
def cross_sections(kappas: Floats, gs: Floats, total: bool, averaging: bool) -> Floats:
    """One row of transfer, even, odd and total cross sections for each (κ, g).

    The total needs many more waves at large κ. So either it is right, or the other three are.
    `averaging` is for Maxwell averages: it keeps fewer digits, and drops ripples that average out.
    """
    out = np.zeros((kappas.size, 4))
    smooth_from = SMOOTH_FROM / 2 if averaging else SMOOTH_FROM
    for index in range(kappas.size):
        kappa, g, row = max(kappas[index], SMALLEST_KAPPA), gs[index], out[index]
        if averaging:
            exact = _fade(kappa, RIPPLES_UNTIL)
            digits = DIGITS - 3 * (1 - _fade(kappa, (0.3, 1.0)))
        else:
            exact = _fade(kappa, EXACT_UNTIL)
            digits = DIGITS - 1.5 * (1 - _fade(kappa, (10.0, 14.0)))
        if total:
            by_wave = _fade(kappa, TOTAL_WAVE_BY_WAVE_UNTIL)
        elif averaging:
            by_wave = 0.0
        else:
            winding = 1 - _fade(g / (2 * kappa**2), WINDING_FROM)
            by_wave = winding * _fade(kappa, WAVE_BY_WAVE_UNTIL)
        by_wave *= 1 - exact
        integrated = (1 - exact) - by_wave

        if exact > 0:
            sums = sum_waves(kappa, wave_phases(kappa, g, digits, smooth_from))
            for kind in range(4):
                row[kind] += exact * sums[kind]
        if by_wave > 0:
            sums = sum_waves(kappa, semiclassical_phases(kappa, g, total))
            for kind in range(4):
                row[kind] += by_wave * sums[kind]
        if integrated > 0 and total:
            row[TOTAL] += integrated * total_integral(kappa, g)
        elif integrated > 0:
            transfer, even, odd = transport_integrals(kappa, g)
            row[TRANSFER] += integrated * transfer
            row[EVEN] += integrated * even
            row[ODD] += integrated * odd
        row[ODD] *= math.pow(kappas[index] / kappa, 4)  # the threshold law, below SMALLEST_KAPPA
    return out
