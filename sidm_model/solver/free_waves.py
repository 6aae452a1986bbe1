"""Riccati–Bessel functions, and the matching of a wave to them."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.jit import kernel


@kernel
def riccati_bessel(x: float, count: int) -> Floats:
    """Rows x·j_l(x) → sin(x − lπ/2) and −x·y_l(x) → cos(x − lπ/2), for l = 0 … count."""
    free = np.empty((2, count + 1))
    regular, irregular = free[0], free[1]
    regular[0], irregular[0] = math.sin(x), math.cos(x)
    regular[1], irregular[1] = regular[0] / x - irregular[0], irregular[0] / x + regular[0]
    inverse = 1 / x
    for ell in range(1, count):
        regular[ell + 1] = (2 * ell + 1) * inverse * regular[ell] - regular[ell - 1]
        irregular[ell + 1] = (2 * ell + 1) * inverse * irregular[ell] - irregular[ell - 1]
    # Above l = x the upward recurrence loses j_l: take ratios downwards and use the Wronskian.
    if count > x:
        ratio = 0.0
        for ell in range(count + 8 + int(4 * math.sqrt(x)), int(x) - 1, -1):
            ratio = x / (2 * ell + 3 - x * ratio)
            if ell < count:
                regular[ell] = 1 / (irregular[ell + 1] - ratio * irregular[ell])
                if ell == count - 1:
                    regular[count] = ratio * regular[ell]
    return free


@kernel
def match(free: Floats, ell: int, kappa: float, r: float, value: float, slope: float) -> complex:
    """A·e^(iδ) for the wave that goes on beyond r as A·sin(κr − lπ/2 + δ)."""
    shifted = ((ell + 1) / r * value - slope) / kappa
    return complex(
        value * free[1, ell + 1] - shifted * free[1, ell],
        shifted * free[0, ell] - value * free[0, ell + 1],
    )
