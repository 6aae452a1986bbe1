"""Third-order phase-integral phase shifts, for waves that meet one turning point and no barrier.

With ρ = (l+½)/κ, w = 2βr·e^(−r), N = r² + w and x = ln r, from the turning point N = ρ² outwards,

    δ = κ∫ √(N − ρ²) · w(1+r)/2N dx − (1/48κ) ∫ w(r² − r − 1)/(N − ρ²)^(3/2) dx

where the second integral is a finite part. Both are even in t, for r = r₀ cosh t, so the midpoint
rule converges exponentially. That costs a tenth of an integration of the wave, or less.
"""

import math

from sidm_model.checks import Floats
from sidm_model.solver.deflection import closest_approach
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH, at_most, exp, load, spread, sqrt_abs, store
from sidm_model.solver.taylor import SLOPE, VALUE

# The step in t over the distance to the nearest singularity: the rule errs by e^(−2π/this).
_STEP_SHARE = 0.3


@kernel
def smooth_phases(
    block: Floats,
    kappa: float,
    g: float,
    first: int,
    last: int,
    top: tuple[float, float],
    radius: float,
) -> None:
    """δ of up to 16 waves, l = `first` … `last`, into the block's row of values.

    `top` is the barrier's radius and impact parameter, or zeros. The force ends at `radius`.
    """
    beta = g / (2 * kappa**2)
    closest, clearance = -1.0, 0.4
    for lane in range(WIDTH):
        rho = (min(first + lane, last) + 0.5) / kappa
        closest = closest_approach(beta, rho, top, closest * rho / (rho - 1 / kappa))
        block[VALUE, lane], block[SLOPE, lane] = closest, rho * rho
        if beta < 0:  # N vanishes just inside the wall
            rise = closest**2 + (rho**2 - closest**2) * (1 - closest) / 2
            clearance = min(clearance, rho / math.sqrt(rise))
        elif rho < top[1]:  # a pair of complex turning points lies beside the barrier
            clearance = min(clearance, min(math.sqrt((top[1] ** 2 - rho**2) / top[0]), 2) / top[0])
    step = _STEP_SHARE * clearance
    end = math.acosh(max(radius, closest + 8) / block[VALUE, 0])

    r0, barrier = load(block, VALUE), load(block, SLOPE)
    action, bend = spread(0.0), spread(0.0)
    growth, factor = math.exp(step / 2), math.exp(step)
    for _ in range(int(end / step) + 1):
        cosh, sinh = (growth + 1 / growth) / 2, (growth - 1 / growth) / 2
        growth *= factor
        r = r0 * cosh
        # A lane that starts further out runs far past the force, and out of the range of `exp`.
        well = (2 * beta) * r * exp(0.0 - at_most(r, 600.0))
        square = r * r + well
        free = square - barrier
        share = (sinh / cosh) * well / (sqrt_abs(free) * free * square)
        action = action + share * free * free * (1.0 + r)
        bend = bend + share * square * (r * (r - 1.0) - 1.0)
    # The rule gives π²/2·step for a pole 1/t², whose finite part is zero.
    well = (2 * beta) * r0 * exp(0.0 - r0)
    gradient = r0 * r0 + 0.5 * well * (1.0 - r0)
    pole = well * (r0 * (r0 - 1.0) - 1.0) / (gradient * sqrt_abs(gradient))
    bend = step * bend - math.pi**2 / (2 * step) * pole
    store(block, VALUE, (kappa * step / 2) * action - bend / (48 * kappa))
