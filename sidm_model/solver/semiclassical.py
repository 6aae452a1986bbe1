"""Phase shifts at large κ, wave by wave: δ_(L−1) − δ_L = −χ(L/κ)/2, which is exact for Coulomb.

Where attracted orbits wind round the centrifugal barrier, the waves near its top tunnel and
resonate. Those come from the Schrödinger equation.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.deflection import barrier_top, deflection_angles
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH
from sidm_model.solver.partial_waves import Complexes, jost_values

# From here up, χ peaks so sharply that the barrier top needs exact waves.
WINDING_BETA = 3.0
_EXACT_BLOCKS = 2


@kernel
def _phase_steps(kappa: float, beta: float, count: int, top: float, sparseness: float) -> Floats:
    """δ_l − δ_(l+1) for l < count. Far from the barrier top, χ is interpolated by cubics."""
    waves, impacts = np.empty(count + 3), np.empty(count + 3)
    wave, known = 1.0, 0
    while known < 4 or waves[known - 2] <= count:
        waves[known], impacts[known] = wave, wave / kappa
        wave += max(1, int(sparseness * min(abs(wave - top), 1.5 * kappa)))
        known += 1
    angles = deflection_angles(beta, impacts[:known])
    steps = np.empty(count)
    for left in range(known - 2):
        first = max(0, left - 1)
        x, y = waves[first : first + 4], angles[first : first + 4]
        slope = (y[1] - y[0]) / (x[1] - x[0])
        middle_slope = (y[2] - y[1]) / (x[2] - x[1])
        bend = (middle_slope - slope) / (x[2] - x[0])
        twist = (((y[3] - y[2]) / (x[3] - x[2]) - middle_slope) / (x[3] - x[1]) - bend) / (
            x[3] - x[0]
        )
        for at in range(int(waves[left]), min(int(waves[left + 1]), count + 1)):
            angle = y[0] + (at - x[0]) * (slope + (at - x[1]) * (bend + (at - x[2]) * twist))
            steps[at - 1] = -angle / 2
    return steps


@kernel
def semiclassical_phases(kappa: float, g: float, absolute: bool) -> Complexes:
    """e^(iδ_l). Unless `absolute`, the far waves are left out and only differences are right."""
    beta = g / (2 * kappa**2)
    reach = math.log(max(1.0, abs(g) / kappa if absolute else abs(beta))) + 7
    count = int(kappa * reach)
    top = kappa * barrier_top(beta)[1] if beta > WINDING_BETA else 0.0
    # Absolute phases add up the errors of every step, and so cannot afford to interpolate.
    steps = _phase_steps(kappa, beta, count, top, 0.0 if absolute else 0.1)

    waves, first = _EXACT_BLOCKS * WIDTH, count
    exact = np.empty(0, np.complex128)
    if beta > WINDING_BETA:
        first = max(0, int(top) - waves // 2)
        exact = jost_values(kappa, g, first, np.int64(_EXACT_BLOCKS), 5.0)
        for lane in range(waves - 1):
            turn = exact[lane] / exact[lane + 1]
            steps[first + lane] = math.atan2(turn.imag, turn.real)

    # Beyond the last wave δ is eikonal, (g/2κ)·K₀(ρ).
    rho = (count + 0.5) / kappa
    phase = g / (2 * kappa) * math.sqrt(math.pi / (2 * rho)) * math.exp(-rho) * (1 - 0.125 / rho)
    phases = np.empty(count, np.complex128)
    for ell in range(count - 1, -1, -1):
        phase += steps[ell]
        if absolute and ell == first + waves - 1:
            phase = math.atan2(exact[-1].imag, exact[-1].real)
        phases[ell] = complex(math.cos(phase), math.sin(phase))
    return phases
