"""First-order phase shifts: δ_l = (g/2κ)·Q_l(1 + 1/2κ²), with Q_l a Legendre function."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.jit import kernel


@kernel
def born_phases(kappa: float, g: float, count: int) -> Floats:
    """δ_l for l < count."""
    excess = 0.5 / kappa**2
    decay = 2 * math.asinh(0.5 / kappa)  # Q_l falls as e^(−decay·l)
    phases = np.empty(count)
    # Q_l is the falling solution of its recurrence, so the ratios are taken downwards.
    ratio = math.exp(-decay)
    for ell in range(count + 2 + int(8 / decay), 0, -1):
        ratio = ell / ((2 * ell + 1) * (1 + excess) - (ell + 1) * ratio)
        if ell < count:
            phases[ell] = ratio
    phases[0] = g / (4 * kappa) * math.log1p(4 * kappa**2)
    for ell in range(1, count):
        phases[ell] *= phases[ell - 1]
    return phases
