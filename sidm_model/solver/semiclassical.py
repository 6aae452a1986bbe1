"""Phase shifts at large κ, wave by wave: δ_(L−1) − δ_L = −χ(L/κ)/2, which is exact for Coulomb.

Where attracted orbits wind round the centrifugal barrier, the waves near its top tunnel and
resonate. Those come from the Schrödinger equation.
"""

import math

import numpy as np

from sidm_model.solver.deflection import barrier_top, deflection_angles
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH
from sidm_model.solver.partial_waves import Complexes, jost_values

# From here up, χ peaks so sharply that the barrier top needs exact waves.
WINDING_BETA = 3.0
_EXACT_BLOCKS = 2


@kernel
def semiclassical_phases(kappa: float, g: float, absolute: bool) -> Complexes:
    """e^(iδ_l). Unless `absolute`, the far waves are left out and only differences are right."""
    beta = g / (2 * kappa**2)
    reach = math.log(max(1.0, abs(g) / kappa if absolute else abs(beta))) + 7
    count = int(kappa * reach)
    impacts = np.empty(count)
    for ell in range(count):
        impacts[ell] = (ell + 1) / kappa
    steps = deflection_angles(beta, impacts)
    for ell in range(count):
        steps[ell] /= -2

    waves, first = _EXACT_BLOCKS * WIDTH, count
    exact = np.empty(0, np.complex128)
    if beta > WINDING_BETA:
        first = max(0, int(kappa * barrier_top(beta)[1]) - waves // 2)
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
