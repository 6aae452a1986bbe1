"""Cross sections at any large κ, at a fixed cost: low waves summed, the rest integrated.

A plain integral over impact parameter is wrong by tens of percent at small β, where the lowest
waves, not the closest approach, cut off the Coulomb logarithm.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.deflection import barrier_top, deflection_angles
from sidm_model.solver.jit import kernel

_LOW_WAVES = 32
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


@kernel
def _panel_edges(beta: float, start: float) -> Floats:
    """Edges in ρ: logarithmic near the centre, even further out, closing in on the barrier top."""
    end = math.log(max(1.0, abs(beta))) + 7
    top = barrier_top(beta)[1] if beta > 1 else -1.0
    nearest = max(2e-4, 1 - beta / 12)  # χ is a smooth peak well below the orbiting β
    edges = np.empty(64)
    edges[0], count = start, 1
    while edges[count - 1] < end:
        rho = edges[count - 1]
        width = min(4 * rho, 0.5 + 0.4 * rho, 2.5)
        if rho < top:
            gap = top - rho
            width = min(width, gap if gap < nearest else 0.75 * gap)
        elif top > 0:
            width = min(width, max(3 * (rho - top), nearest))
        edges[count] = top if 0 < top - rho <= width else rho + width
        count += 1
    return edges[:count]


@kernel
def transport_integrals(kappa: float, g: float) -> tuple[float, float, float]:
    """Transfer, even and odd viscosity cross sections."""
    beta = g / (2 * kappa**2)
    edges = _panel_edges(beta, (_LOW_WAVES - 1.5) / kappa)
    impacts = np.empty(_LOW_WAVES + (edges.size - 1) * _NODES.size)
    weights = np.empty(impacts.size)
    for wave in range(_LOW_WAVES):
        impacts[wave] = (wave + 1) / kappa
    index = _LOW_WAVES
    for panel in range(edges.size - 1):
        stretch = math.log(edges[panel + 1] / edges[panel])
        for node in range(_NODES.size):
            impacts[index] = edges[panel] * math.exp(stretch * _NODES[node])
            weights[index] = stretch * _WEIGHTS[node] * impacts[index] ** 2
            index += 1
    angles = deflection_angles(beta, impacts)

    transfer = viscosity = alternating = 0.0
    for wave in range(_LOW_WAVES - 1):
        number, left = wave + 1.0, _LOW_WAVES - 2 - wave
        # Euler–Maclaurin end weights join the sums to the integrals.
        share = 1 / 24 if left == 0 else 23 / 24 if left == 1 else 1.0
        transfer += share * number * math.sin(angles[wave] / 2) ** 2
        term = math.sin((angles[wave] + angles[wave + 1]) / 2) ** 2
        term *= number * (number + 1) / (2 * number + 1)
        viscosity += term * (0.0 if left == 0 else 0.5 if left == 1 else 1.0)
        # The rest of an alternating series cancels, if it is tapered off (Euler's transform).
        taper = 1.0 if left > 3 else (1 / 16, 5 / 16, 11 / 16, 15 / 16)[left]
        alternating += taper * (-term if wave % 2 else term)
    unit = 4 / kappa**2
    transfer, viscosity, alternating = unit * transfer, unit * viscosity, unit * alternating
    for index in range(_LOW_WAVES, impacts.size):
        square = math.sin(angles[index] / 2) ** 2
        transfer += 4 * weights[index] * square
        viscosity += 8 * weights[index] * square * (1 - square)
    return transfer, viscosity + alternating, viscosity - alternating


@kernel
def total_integral(kappa: float, g: float) -> float:
    """8∫ρ sin²δ dρ, with sin²δ taken as ½ where δ is large and runs through many turns."""
    beta, eta = g / (2 * kappa**2), abs(g) / (2 * kappa)
    step = 0.02
    start, end = -7.0, math.log(max(1.0, eta)) + 11
    impacts = np.empty(int((end - start) / step))
    for index in range(impacts.size):
        impacts[index] = math.log1p(math.exp(start + index * step))
    angles = deflection_angles(beta, impacts)
    total = phase = outer_rate = 0.0
    for index in range(impacts.size - 1, -1, -1):
        rho = impacts[index]
        width = -step * math.expm1(-rho)
        rate = kappa * abs(angles[index]) / 2 * width
        phase += (rate + outer_rate) / 2
        outer_rate = rate
        total += (
            8
            * rho
            * width
            * (math.sin(phase) ** 2 - math.cos(2 * phase) / 2 * math.expm1(-((phase / 25) ** 6)))
        )
    return total
