"""The Boltzmann equation for Y = n/s against x = m/T.

dY/dx = −√(π/45)·m_Pl·m·(g_s/√g_ρ)·(1 + ⅓ dln g_s/dln T)·⟨σv⟩·(Y² − Y_eq²)/x²
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.relic.plasma import degrees_of_freedom
from sidm_model.solver.jit import kernel
from sidm_model.units import PLANCK_MASS_GEV

OMEGA_H2_PER_GEV = 2.7438e8  # Ωh² over m·Y
SPIN_STATES = 2
# The expansion is taken as radiation's, which ends near this temperature.
LAST_TEMPERATURE_GEV = 1e-9
# Annihilation itself keeps dark matter at the plasma's temperature until it freezes out.
_EARLIEST_DECOUPLING_X = 20.0
_EARLY_X = np.geomspace(1, 100, 461)  # beyond, Y_eq is nothing
_EARLY_STEPS = _EARLY_X.size - 1
_LATE_STEPS = 300


class History(NamedTuple):
    """The universe as dark matter of one mass sees it, on a grid in x."""

    m_x_gev: float
    x: Floats
    equilibrium: Floats  # Y_eq
    rate: Floats  # −dY/dln x over ⟨σv⟩·(Y² − Y_eq²), in GeV²
    v0: Floats  # √(2T_X/m): the scale of the relative velocity, over c


@functools.cache
def _equilibrium_shape() -> Floats:
    from scipy.special import kn

    return 45 / (4 * math.pi**4) * SPIN_STATES * _EARLY_X**2 * kn(2, _EARLY_X)


@functools.lru_cache(maxsize=128)
def history(m_x_gev: float, t_kd_gev: float) -> History:
    """After kinetic decoupling, dark matter cools as T_X = T²/T_kd."""
    late = np.geomspace(_EARLY_X[-1], m_x_gev / LAST_TEMPERATURE_GEV, _LATE_STEPS + 1)[1:]
    x = np.append(_EARLY_X, late)
    g = degrees_of_freedom(m_x_gev / x)
    equilibrium = np.append(_equilibrium_shape(), np.zeros(late.size)) / g.entropy
    rate = math.sqrt(math.pi / 45) * PLANCK_MASS_GEV * m_x_gev / x
    rate *= g.entropy / np.sqrt(g.energy) * g.reheating
    x_kd = max(m_x_gev / t_kd_gev, _EARLIEST_DECOUPLING_X)
    return History(m_x_gev, x, equilibrium, rate, np.sqrt(2 / x * np.minimum(1, x_kd / x)))


@kernel
def _integrate(x: Floats, equilibrium: Floats, rate: Floats) -> Floats:
    """Z = 1/Y obeys dZ/dln x = rate·(1 − Y_eq²Z²): stiff at first, and then a plain integral."""
    z = np.empty(x.size)
    z[0] = 1 / equilibrium[0]
    step = math.log(x[1] / x[0])
    for i in range(1, _EARLY_STEPS + 1):  # second-order backward differences, solved exactly
        known, weight = (z[0], step) if i == 1 else ((4 * z[i - 1] - z[i - 2]) / 3, 2 * step / 3)
        known += weight * rate[i]
        z[i] = 2 * known / (1 + math.sqrt(1 + 4 * known * weight * rate[i] * equilibrium[i] ** 2))
    step = math.log(x[-1] / x[-2])
    for i in range(_EARLY_STEPS + 1, x.size):
        z[i] = z[i - 1] + step * (rate[i - 1] + rate[i]) / 2
    for i in range(x.size):
        z[i] = 1 / z[i]
    return z


def abundance(past: History, sigma_v: Floats | float) -> Floats:
    """Y on the history's grid, for ⟨σv⟩ in GeV⁻². It starts in equilibrium at x = 1."""
    return _integrate(past.x, past.equilibrium, past.rate * sigma_v)


def dirac_omega_h2(past: History, sigma_v: Floats | float) -> float:
    """Ωh² of X and X̄ together."""
    return float(2 * OMEGA_H2_PER_GEV * past.m_x_gev * abundance(past, sigma_v)[-1])


def scale_to_reach(past: History, sigma_v: Floats | float, omega_h2: float) -> float:
    """The factor on ⟨σv⟩ that gives this Ωh². It falls almost as 1/⟨σv⟩."""
    rate = past.rate * sigma_v
    scale = 2e8 * past.m_x_gev / omega_h2 / float(rate[_EARLY_STEPS * 2 // 3])
    old = None
    for _ in range(50):
        miss = math.log(dirac_omega_h2(past, scale * sigma_v) / omega_h2)
        slope = 0.95 if old is None else (old[1] - miss) / math.log(scale / old[0])
        old, scale = (scale, miss), scale * math.exp(miss / slope)
        if abs(miss) < 1e-6:
            break
    return scale
