"""Third-order phase-integral (WKB) waves, for where the wavelength is very short.

In x = ln r the wave ψ = u/√r obeys ψ'' + q ψ = 0 with q = W − (l+½)², and

    ψ = A·Q^(−½) sin(∫Q dx + π/4)        Q = √q·[1 + 5q'²/(32q³) − q''/(8q²)]

A deep well holds √(2πb) radians of phase, up to 80,000. This crosses it at a fixed cost.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH, exp, load, spread, sqrt_abs, store
from sidm_model.solver.taylor import ELL, KAPPA, SCRATCH, SLOPE, VALUE

# The integrands are even in s = √((r − r_turn)/span), so half of a symmetric rule serves.
_NODES, _WEIGHTS = (half[16:].copy() for half in np.polynomial.legendre.leggauss(32))


@kernel
def local_wave(kappa: float, g: float, ell: float, r: float) -> tuple[float, float, float]:
    """Q, Q'/2Q and q'/q^(3/2) at r. The last is small where the method holds."""
    kinetic, well = (kappa * r) ** 2, g * r * math.exp(-r)
    q = kinetic + well - (ell + 0.5) ** 2
    first = (2 * kinetic + well * (1 - r)) / q
    second = (4 * kinetic + well * (1 - 3 * r + r * r)) / q
    third = (8 * kinetic + well * (1 - 7 * r + 6 * r * r - r**3)) / q
    correction = (5 / 32 * first**2 - second / 8) / q
    correction_slope = (9 / 16 * first * second - 15 / 32 * first**3 - third / 8) / q
    root = math.sqrt(q)
    return root * (1 + correction), first / 4 + correction_slope / 2, first / root


@kernel
def start_in_well(block: Floats, g: float, r: float) -> None:
    """Start each wave at r, deep in an attractive well, with amplitude A = 1."""
    order = load(block, ELL) + 0.5
    barrier, energy = order * order, load(block, KAPPA) * load(block, KAPPA)
    turn = barrier / g
    for _ in range(6):  # Newton; the turning point is below r = 0.2, where W is almost straight
        well = g * exp(0.0 - turn)
        gradient = 2 * energy * turn + well * (1.0 - turn)
        turn = turn - (turn * (energy * turn + well) - barrier) / gradient
    span = r - turn
    root_span = sqrt_abs(span)

    # q = (r − r_turn)·G with G smooth. The pole of dx = dr/r and the finite part at the turning
    # point are taken out, and added back in closed form.
    root_at_origin = order / sqrt_abs(turn)
    curvature = 4 * energy * turn + well * (1.0 + turn * (turn - 3.0))
    bend_at_turn = curvature / (gradient * sqrt_abs(gradient))
    action, bend = spread(0.0), spread(0.0)
    for node in range(_NODES.size):
        square = _NODES[node] ** 2
        radius = turn + span * square
        well = g * exp(0.0 - radius)
        smooth = (radius * (energy * radius + well) - barrier) / (span * square)
        root = sqrt_abs(smooth)
        action = action + (_WEIGHTS[node] * square) * (root - root_at_origin) / radius
        curvature = 4 * energy * radius + well * (1.0 + radius * (radius - 3.0))
        bend = bend + (_WEIGHTS[node] / square) * (curvature / (smooth * root) - bend_at_turn)
    phase = 2.0 * root_span * (span * action + root_at_origin)
    store(block, SCRATCH, phase - (bend - bend_at_turn) / (24.0 * root_span))
    store(block, SCRATCH + 1, sqrt_abs(span / turn))

    for lane in range(WIDTH):
        ell = block[ELL, lane]
        wavenumber, damping, steepness = local_wave(block[KAPPA, lane], g, ell, r)
        angle = block[SCRATCH, lane] - (2 * ell + 1) * math.atan(block[SCRATCH + 1, lane])
        angle += math.pi / 4 - 5 / 48 * steepness
        amplitude = math.sqrt(r / wavenumber)
        sine, cosine = math.sin(angle), math.cos(angle)
        block[VALUE, lane] = amplitude * sine
        block[SLOPE, lane] = amplitude / r * (wavenumber * cosine + (0.5 - damping) * sine)
