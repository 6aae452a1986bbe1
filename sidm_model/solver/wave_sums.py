"""Cross sections as sums over partial waves, in units of π/m_φ²."""

from sidm_model.solver.jit import kernel
from sidm_model.solver.partial_waves import Complexes

# What every method returns. σ_V is the mean of the even and the odd one.
Sums = tuple[float, float, float, float]
TRANSFER, EVEN, ODD, TOTAL = range(4)


@kernel
def sum_waves(kappa: float, phases: Complexes) -> Sums:
    """Transfer, even and odd viscosity, and total cross sections from e^(iδ_l)."""
    transfer = even = odd = total = 0.0
    for ell in range(phases.size - 2):
        back = phases[ell].conjugate()
        total += (2 * ell + 1) * back.imag**2
        transfer += (ell + 1) * (phases[ell + 1] * back).imag ** 2
        term = (ell + 1) * (ell + 2) / (2 * ell + 3) * (phases[ell + 2] * back).imag ** 2
        if ell % 2:
            odd += term
        else:
            even += term
    unit = 4 / kappa**2
    return unit * transfer, 2 * unit * even, 2 * unit * odd, unit * total
