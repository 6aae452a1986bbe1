"""Capture into the ground state by emitting a vector (von Harling and Petraki, arXiv:1407.7874).

The Coulomb parts are exact. The factors with b₁ and κ are our own interpolation to a massive
mediator, and excited states are left out. Energies and rates here are in units of m_X.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.interpolation import cubic

CAVEAT = (
    "Capture is into the ground state only, and its factors for a massive mediator are our own "
    "interpolation."
)
_B1 = 1.679808  # where the ground state appears
_TRIPLET_OVER_SINGLET = 4 * (math.pi**2 - 9) / (9 * math.pi)  # decay rates, per unit α
_LATTICE_STEP = 0.3  # in ln v₀
# Kinetic energy above the threshold, over T. In its logarithm the trapezoid rule converges fast.
_STEP = 0.7
_ENERGIES = np.exp(np.arange(-10.9, 3.2, _STEP))
_WEIGHTS = 2 / math.sqrt(math.pi) * _STEP * _ENERGIES * np.exp(-_ENERGIES)
_HIGHEST_THRESHOLD = 40.0  # over T: no pair has more energy


def _above_threshold(alpha: float, mass_ratio: float, binding: float, t: Floats) -> Floats:
    """⟨σ_c v⟩·m²/πα² at each temperature, without the Boltzmann factor of its threshold."""
    t = t[:, None]
    above = t * _ENERGIES
    kinetic = above + max(1 / mass_ratio - binding, 0.0)
    omega = kinetic + binding
    half_v = np.sqrt(kinetic)
    zeta, kappa3 = alpha / 2 / half_v, mass_ratio**3 * half_v * kinetic
    # 1 − m_φ²/ω², in a form that does not cancel at the threshold
    s = (above + max(binding - 1 / mass_ratio, 0.0)) * (omega + 1 / mass_ratio) / omega**2
    coulomb = 2 * math.pi * zeta / -np.expm1(-2 * math.pi * zeta)
    coulomb *= 2**9 / 3 * (1 + zeta**-2) ** -2 * np.exp(-4 * zeta * np.arctan(1 / zeta))
    massive = np.sqrt(s) * (3 - s) / 2 * kappa3 / (1 + kappa3)
    return (coulomb * massive / -np.expm1(-omega / t) * np.sqrt(kinetic / t)) @ _WEIGHTS


@np.errstate(under="ignore")
def effective_rate(alpha: float, mass_ratio: float, v0: Floats) -> Floats:
    """What capture adds to ⟨σv⟩·m²: only pairs that decay before they are ionised count."""
    out, b = np.zeros(v0.size), alpha * mass_ratio
    if b <= _B1:
        return out
    binding = (alpha * (1 - _B1 / b)) ** 2 / 4
    threshold = max(1 / mass_ratio - binding, 0.0)
    warm = v0**2 / 2 * _HIGHEST_THRESHOLD > threshold
    if not warm.any():
        return out
    t, position = v0[warm] ** 2 / 2, np.log(v0[warm]) / _LATTICE_STEP
    first = math.floor(position.min()) - 1
    lattice = np.exp(_LATTICE_STEP * np.arange(first, math.floor(position.max()) + 3))
    log_mean = np.log(_above_threshold(alpha, mass_ratio, binding, lattice**2 / 2))
    cell = np.floor(position).astype(int)
    log_rate = cubic(position - cell, *(log_mean[cell - first + i] for i in (-1, 0, 1, 2)))
    rate = math.pi * alpha**2 * np.exp(log_rate - threshold / t)

    ionisation = rate * (t / (4 * math.pi)) ** 1.5 * np.exp(-binding / t)
    singlet = alpha**5 / 2 * (1 - (_B1 / b) ** 2)
    triplet = singlet * alpha * _TRIPLET_OVER_SINGLET
    out[warm] = rate * (singlet / (singlet + ionisation) + 3 * triplet / (triplet + ionisation)) / 4
    return out
