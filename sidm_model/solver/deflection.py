"""The classical deflection angle χ(ρ) in a Yukawa potential.

The potential over the energy is −V(r), with V = 2β e^(−r)/r. β carries the sign of g here. With r₀
the closest approach and r = r₀ cosh t,

    χ = 2∫ sech t · [1 − (1 + Δ)^(−½)] dt        Δ = (V − V₀) / [(1 + V₀) tanh²t]

which stays precise however small χ is. χ is negative for attraction.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH, exp, load, spread, sqrt_abs, store

# Above this β an orbit can circle for ever on top of the centrifugal barrier, born at r = φ.
_GOLDEN = (1 + math.sqrt(5)) / 2
ORBITING_BETA = _GOLDEN * math.exp(_GOLDEN) / (_GOLDEN - 1)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(14)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_CLOSEST, _STRENGTH, _RATIO, _EDGES, _ANGLE = 0, 1, 2, 3, 7


@kernel
def barrier_top(beta: float) -> tuple[float, float]:
    """The radius where an attracted orbit lingers longest, and that orbit's impact parameter."""
    r = _GOLDEN
    if beta > ORBITING_BETA:
        low, high = _GOLDEN, math.log(beta)
        for _ in range(40):
            r = (low + high) / 2
            if r * math.exp(r) < beta * (r - 1):
                low = r
            else:
                high = r
    return r, math.sqrt(r * r + 2 * beta * r * math.exp(-r))


@kernel
def closest_approach(beta: float, rho: float, top: tuple[float, float], r: float) -> float:
    """The outermost root of r² + 2βr·e^(−r) = ρ², by Newton's method from r.

    `top` is the result of `barrier_top`, or zeros where β ≤ 1.
    """
    if beta < 0:
        low, high = rho, rho + math.log(1 - 2 * beta) + 1
    else:
        low, high = (0.0, min(top[0], rho)) if rho < top[1] else (top[0], rho)
    if not low <= r <= high:
        r = min(
            max(math.hypot(rho, beta) - beta if beta < 0 else rho**2 / (rho + 2 * beta), low), high
        )
    for _ in range(100):
        well = 2 * beta * math.exp(-r)
        excess = r * (r + well) - rho * rho
        if excess > 0:
            high = r
        else:
            low = r
        step = excess / (2 * r + well * (1 - r))
        if abs(step) < 1e-8 * r:
            return r - step
        r = r - step if low < r - step < high else (low + high) / 2
    return r


@kernel
def deflection_angles(beta: float, impacts: Floats) -> Floats:
    """χ at each impact parameter. Neighbours in the array should be close: one seeds the next."""
    top, top_impact = barrier_top(beta) if beta > 1 else (0.0, 0.0)
    angles = np.empty(impacts.size)
    rows = np.zeros((_ANGLE + 1, WIDTH))
    closest, rho = -1.0, 1.0
    for first in range(0, impacts.size, WIDTH):
        for lane in range(WIDTH):
            previous, rho = rho, impacts[min(first + lane, impacts.size - 1)]
            closest = closest_approach(beta, rho, (top, top_impact), closest * rho / previous)
            strength = 2 * beta * math.exp(-closest) / closest
            rows[_CLOSEST, lane], rows[_STRENGTH, lane] = closest, strength
            rows[_RATIO, lane] = (rho / closest) ** 2

            # Three Gauss panels in t, meeting where the orbit lingers; then straight flight.
            far = max(closest, top) + 14
            end = math.acosh(far / closest)
            if closest < top:
                second = math.acosh(top / closest)
                rows[_EDGES + 1, lane] = max(second / 2, second - 1)
            else:
                second = 0.4 * end
                rows[_EDGES + 1, lane] = 0.1 * end
            rows[_EDGES + 2, lane], rows[_EDGES + 3, lane] = second, end
            inner, outer = closest / far, rho / far
            spacing = inner * math.sqrt(1 - outer**2) + outer * math.sqrt(1 - inner**2)
            rows[_ANGLE, lane] = math.asin(-strength * inner**2 / spacing)

        r0, v0, ratio = load(rows, _CLOSEST), load(rows, _STRENGTH), load(rows, _RATIO)
        half_angle = load(rows, _ANGLE)
        for panel in range(3):
            start = load(rows, _EDGES + panel)
            width = load(rows, _EDGES + panel + 1) - start
            total = spread(0.0)
            for node in range(_NODES.size):
                growth = exp(start + width * _NODES[node])
                shrink = 1.0 / growth
                cosh, sinh = 0.5 * (growth + shrink), 0.5 * (growth - shrink)
                v = (2 * beta) * exp(0.0 - r0 * cosh) / (r0 * cosh)
                free = ratio * sinh * sinh
                actual = (1.0 + v) * cosh * cosh - ratio
                # The guard only acts within rounding error of a circular orbit.
                bracket = sqrt_abs(actual * free) + actual + 1e-300
                total = total + _WEIGHTS[node] * (v - v0) * cosh / bracket
            half_angle = half_angle + width * total
        store(rows, _ANGLE, 2.0 * half_angle)
        for lane in range(min(WIDTH, impacts.size - first)):
            angles[first + lane] = rows[_ANGLE, lane]
    return angles
