"""The s-wave of the Hulthén potential, arranged so that no step cancels or overflows.

Kernels on plain arrays for `approximations`. In units of the screening mass, p is the momentum and
c the strength: positive for attraction, negative for repulsion.
"""

import numpy as np
from scipy import special

from sidm_model.checks import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
# Where the series is used its terms fall by a factor of three each, so 40 reach rounding error.
_ZETA = special.zeta(np.arange(2, 42))


def phase_shift(p: Floats, c: Floats) -> Floats:
    """δ₀ = arg[Γ(1 + 2ip)/Γ(λ₊)Γ(λ₋)] modulo π, with λ± = 1 + ip ± √(c − p²)."""
    weak = (p < 0.1) & (np.abs(c) < 0.04)
    real_root = ~weak & (c > p**2)
    imaginary_root = ~weak & ~real_root
    delta = np.empty(np.shape(p))
    delta[weak] = _phase_from_series(p[weak], c[weak])
    delta[real_root] = _phase_with_real_root(p[real_root], c[real_root])
    delta[imaginary_root] = _phase_with_imaginary_root(p[imaginary_root], c[imaginary_root])
    return delta


def sommerfeld(p: Floats, c: Floats) -> Floats:
    """S = (πc/p) sinh 2πp / [cosh 2πp − cos 2π√(c − p²)]."""
    real_root = c > p**2
    factor = np.empty(np.shape(p))
    factor[real_root] = _sommerfeld_with_real_root(p[real_root], c[real_root])
    factor[~real_root] = _sommerfeld_with_imaginary_root(p[~real_root], c[~real_root])
    return factor


def _phase_from_series(p: Floats, c: Floats) -> Floats:
    """The Taylor series of the three ln Γ, whose leading terms cancel when p and c are small."""
    # With s = 2ip, `current` is sᵏ − (λ₊ − 1)ᵏ − (λ₋ − 1)ᵏ, from Newton's identities.
    s = 2j * p
    previous, current, power = -np.ones_like(s), np.zeros_like(s), np.ones_like(s)
    delta = np.zeros_like(p)
    for k, zeta in enumerate(_ZETA, start=2):
        previous, current = current, s * current + c * (previous - power)
        power = power * s
        delta += (-1) ** k * zeta / k * current.imag
    return delta


def _phase_with_real_root(p: Floats, c: Floats) -> Floats:
    """Γ(λ₋) is reflected, which sheds the multiples of π that would swamp a small phase."""
    root = np.sqrt(c - p**2)
    offset = np.pi * (root - np.rint(root))
    sine_phase = np.arctan2(
        -np.copysign(np.tanh(np.pi * p) * np.cos(offset), offset), np.abs(np.sin(offset))
    )
    gammas = special.loggamma(1 + root + 1j * p) + special.loggamma(root + 1j * p)
    return _gamma_phase(2 * p) - gammas.imag + sine_phase


def _phase_with_imaginary_root(p: Floats, c: Floats) -> Floats:
    """δ₀ = φ(2p) − φ(2p − ε) − φ(ε), with φ(y) = arg Γ(1 + iy) and ε = p − √(p² − c)."""
    epsilon = c / (p + np.sqrt(p**2 - c))
    # The first φ or the last lies close to the middle one: take that pair as a single step.
    return np.where(
        np.abs(epsilon) < 2 * p,
        -_gamma_phase_step(2 * p, -epsilon) - _gamma_phase(epsilon),
        _gamma_phase(2 * p) - _gamma_phase_step(-epsilon, 2 * p),
    )


def _gamma_phase(y: Floats) -> Floats:
    return special.loggamma(1 + 1j * y).imag


def _gamma_phase_step(y: Floats, step: Floats) -> Floats:
    """φ(y + step) − φ(y), as the integral of φ′ = Re ψ(1 + iy) where the step is short."""
    points = y[:, None] + step[:, None] * (1 + _NODES) / 2
    integral = step / 2 * (special.digamma(1 + 1j * points).real @ _WEIGHTS)
    short = np.abs(step) < 0.3 * np.hypot(1, y)
    return np.where(short, integral, _gamma_phase(y + step) - _gamma_phase(y))


def _sommerfeld_with_real_root(p: Floats, c: Floats) -> Floats:
    """The denominator is 2 sinh²πp + 2 sin²π√(c − p²); both sides are scaled by e^(−2πp)."""
    root = np.sqrt(c - p**2)
    sine = np.sin(np.pi * (root - np.rint(root)))
    denominator = np.expm1(-2 * np.pi * p) ** 2 + 4 * np.exp(-2 * np.pi * p) * sine**2
    return -np.pi * c / p * np.expm1(-4 * np.pi * p) / denominator


def _sommerfeld_with_imaginary_root(p: Floats, c: Floats) -> Floats:
    """The denominator is 2 sinh π(2p − ε) sinh πε, and sinh x = x eˣ exprel(−2x)."""
    outer = p + np.sqrt(p**2 - c)
    epsilon = c / outer
    barrier = np.exp(2 * np.pi * np.minimum(epsilon, 0))
    denominator = special.exprel(-2 * np.pi * outer) * special.exprel(-2 * np.pi * np.abs(epsilon))
    return barrier * special.exprel(-4 * np.pi * p) / denominator
