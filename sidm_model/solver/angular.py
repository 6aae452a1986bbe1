"""dσ/dΩ in 1/m_φ²: a sum over exact waves, or a classical histogram where they are too many."""

import functools
import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.born import born_phases
from sidm_model.solver.deflection import barrier_top, deflection_angles
from sidm_model.solver.jit import kernel
from sidm_model.solver.partial_waves import SMALLEST_KAPPA, Complexes, wave_phases

EXACT_ANGLES_UNTIL = 100.0
# Backward scattering can be 4κ² times weaker than forward, so the waves cancel to many digits.
_DIGITS = 11.0
_SMOOTH_FROM = 20.0
# Classical bins in x = sin²(θ/2): 0.02 wide in cos θ, as in the paper, and 20% wide when forward
_BIN, _FORWARD_RATIO = 0.01, 1.2


@kernel
def _legendre_sum(coefficients: Complexes, cosines: Floats) -> Complexes:
    real, imaginary = np.zeros(cosines.size), np.zeros(cosines.size)
    previous, current = np.zeros(cosines.size), np.ones(cosines.size)
    for ell in range(coefficients.size):
        coefficient = coefficients[ell]
        rise, fall = (2 * ell + 1) / (ell + 1), ell / (ell + 1)
        for index in range(cosines.size):
            value = current[index]
            real[index] += coefficient.real * value
            imaginary[index] += coefficient.imag * value
            current[index] = rise * cosines[index] * value - fall * previous[index]
            previous[index] = value
    out = np.empty(cosines.size, np.complex128)
    for index in range(cosines.size):
        out[index] = complex(real[index], imaginary[index])
    return out


@functools.lru_cache(maxsize=16)
def _wave_amplitudes(kappa: float, g: float) -> Complexes:
    # A force with β > 1 scatters well to every angle, and so has no such cancellation.
    smooth_from = _SMOOTH_FROM if abs(g) > 2 * kappa**2 else math.inf
    phases = wave_phases(kappa, g, _DIGITS, smooth_from)
    tail = born_phases(kappa, g, phases.size + int(10 * kappa))[phases.size :]
    waves = np.append(phases * phases.imag, tail)
    return (2 * np.arange(waves.size) + 1) * waves / kappa


def exact_amplitude(kappa: float, g: float, cosines: Floats) -> Complexes:
    """f(θ) = Σ (2l+1) e^(iδ) sin δ P_l(cos θ)/κ."""
    return _legendre_sum(_wave_amplitudes(max(kappa, SMALLEST_KAPPA), g), cosines)


@kernel
def _deposit(edges: Floats, angles: Floats, impacts: Floats) -> Floats:
    """The area πρ² that lands between each pair of edges in θ, all turns folded together."""
    areas = np.zeros(edges.size - 1)
    for index in range(angles.size - 1):
        low, high = abs(angles[index]), abs(angles[index + 1])
        low, high = min(low, high), max(low, high) * (1 + 1e-12) + 1e-300
        per_angle = math.pi * (impacts[index + 1] ** 2 - impacts[index] ** 2) / (high - low)
        for turn in range(int(low / math.pi), int(high / math.pi) + 1):
            start = max(low - turn * math.pi, 0.0)
            end = min(high - turn * math.pi, math.pi)
            if turn % 2:
                start, end = math.pi - end, math.pi - start
            for cell in range(areas.size):
                overlap = min(end, edges[cell + 1]) - max(start, edges[cell])
                if overlap > 0:
                    areas[cell] += per_angle * overlap
    return areas


@functools.lru_cache(maxsize=16)
def _classical_histogram(kappa: float, g: float) -> tuple[Floats, Floats]:
    """ln x at the middle of each bin, and ln dσ/dΩ there."""
    # Below this the histogram is Rutherford's, whose shape does not depend on β.
    beta = math.copysign(max(abs(g) / (2 * kappa**2), 1e-30), g)
    forward_end = _BIN / (_FORWARD_RATIO - 1)
    count = math.ceil(math.log(forward_end * 300 * kappa**2) / math.log(_FORWARD_RATIO))
    forward = forward_end * _FORWARD_RATIO ** np.arange(-count, 0.0)
    x = np.append(forward, np.linspace(forward_end, 1, round((1 - forward_end) / _BIN) + 1))

    inner = min(abs(beta), 1.0)
    outer = min(2e3 * inner * kappa, math.log(max(1.0, abs(beta) * kappa)) + 7)
    pieces = [np.exp(np.arange(math.log(1e-2 * inner), math.log(outer), 0.01))]
    if outer > 1:
        pieces.append(np.arange(1, outer, 0.01))
    if beta > 1:
        gaps = np.geomspace(1e-4, 0.5, 150)
        pieces.append(barrier_top(beta)[1] + np.append(-gaps, gaps))
    impacts = np.unique(np.concatenate(pieces))
    areas = _deposit(2 * np.arcsin(np.sqrt(x)), deflection_angles(beta, impacts), impacts)
    density = np.log(areas / (4 * math.pi * np.diff(x)))
    rescale = 2 * (math.log(abs(g / beta)) - math.log(2 * kappa**2))
    return np.log(x[1:] * x[:-1]) / 2, density + rescale


def classical_differential(kappa: float, g: float, cosines: Floats) -> Floats:
    """The classical dσ/dΩ, averaged over bins and blurred by diffraction.

    The blur, q² → q² + μ² in the momentum transfer, removes the classical divergence at θ = 0.
    μ = 1 gives Born's formula, and μ shrinks as the Coulomb parameter η makes the orbits classical.
    """
    # The 6.5 keeps the integral within 0.3% of σ_T around η = 1, where μ = 1 loses 4%.
    blur = 0.02 + 0.98 / (1 + 6.5 * (g / (2 * kappa)) ** 2)
    log_x, log_density = _classical_histogram(kappa, g)
    at = np.log((1 - cosines) / 2 + blur / (4 * kappa**2))
    # Forward, the density is a power law. Further back it can spike, at a rainbow or at θ = π,
    # and only straight lines between the bins keep a spike's area.
    forward = np.exp(np.interp(at, log_x, log_density))
    backward = np.interp(np.exp(at), np.exp(log_x), np.exp(log_density))
    fall = np.clip((log_density[-1] - log_density[-2]) / (log_x[-1] - log_x[-2]), -2, 0)
    backward *= np.exp(fall * (at - log_x[-1]).clip(min=0))
    return forward + np.interp(at, np.log([0.1, 0.3]), [0, 1]) * (backward - forward)


def differential_values(kappa: float, g: float, cosines: Floats) -> Floats:
    """dσ/dΩ at a flat array of angles, exact where that can be had."""
    if kappa <= EXACT_ANGLES_UNTIL:
        return np.abs(exact_amplitude(kappa, g, cosines)) ** 2
    return classical_differential(kappa, g, cosines)
