"""Taylor-series integration of the radial equation, for 16 partial waves at once.

    r² u'' + [W(r) − l(l+1)] u = 0        W = κ²r² + g r e^(−r)

g is b for an attractive potential and −b for a repulsive one. The waves live in the rows of one
`block` array: u, du/dr, l, κ, and then scratch space for the series. The `kappa` that the
functions take only sets the steps, and is at least the largest in the block.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.jit import kernel
from sidm_model.solver.lanes import WIDTH, load, spread, store

VALUE, SLOPE, ELL, KAPPA, _POTENTIAL, SCRATCH = 0, 1, 2, 3, 4, 7

# A fine step spans at most 5.4 radians, and 5.4³⁴/34! = 3e-14. Next to a narrow resonance the phase
# magnifies any error a millionfold, which is why the method aims at rounding error.
_ORDER = 34
FINE_STEP = 5.4
_ORIGIN_ORDER = 34
_INVERSE = np.array([0.0, *(1 / n for n in range(1, _ORIGIN_ORDER + 3))])
_INVERSE_PAIRS = _INVERSE[1:-1] * _INVERSE[2:]
_ROWS = SCRATCH + _ORIGIN_ORDER + 2


@kernel
def new_block() -> Floats:
    """Room for one block, on a cache-line boundary: straddling lines halves the speed."""
    room = np.empty(_ROWS * WIDTH + 8)
    skip = (8 - np.int64(room.ctypes.data) // 8 % 8) % 8
    return room[skip : skip + _ROWS * WIDTH].reshape((_ROWS, WIDTH))


@kernel
def start_at_origin(block: Floats, kappa: float, g: float) -> float:
    """Start each wave as (r/r₀)^(l+1)·(1 + …) from its power series. Returns r₀."""
    r = min(1.0, 3.0 / (abs(g) + kappa))
    ell = load(block, ELL)
    potential = block[_POTENTIAL:SCRATCH].reshape(-1)
    term = g * r
    for j in range(_ORIGIN_ORDER):
        potential[j] = term
        term *= -r * _INVERSE[j + 1]
    kinetic = load(block, KAPPA) * load(block, KAPPA) * r**2
    store(block, SCRATCH, 1.0)
    value, slope = spread(1.0), ell + 1.0
    for n in range(1, _ORIGIN_ORDER):
        total = spread(0.0) if n < 2 else spread(0.0) - kinetic * load(block, SCRATCH + n - 2)
        for j in range(n - 1, -1, -1):
            total = total - potential[j] * load(block, SCRATCH + n - 1 - j)
        coefficient = total * (1.0 / (n * (2.0 * ell + (n + 1.0))))
        store(block, SCRATCH + n, coefficient)
        value = value + coefficient
        slope = slope + coefficient * (ell + (n + 1.0))
    store(block, VALUE, value)
    store(block, SLOPE, slope / r)
    return r


@kernel
def advance(block: Floats, kappa: float, g: float, r: float, r_end: float, radians: float) -> None:
    """Carry the waves from r out to r_end, in steps of at most `radians`."""
    ell = load(block, ELL)
    centrifugal, energy = ell * (ell + 1.0), load(block, KAPPA) * load(block, KAPPA)
    lowest, highest = block[ELL, 0] + 0.5, block[ELL, WIDTH - 1] + 0.5
    potential = block[_POTENTIAL:SCRATCH].reshape(-1)
    value, slope = load(block, VALUE), load(block, SLOPE)
    # Longer steps leave out larger terms of the wave's series, and may of the potential's too.
    negligible = 1e-13 * min(1.0, abs(g)) * 40.0 ** max(radians - FINE_STEP, 0.0)
    while r < r_end:
        well = g * r * math.exp(-r)
        w = (kappa * r) ** 2 + well
        # The fastest wave sets the step. The other terms shorten it at a turning point, near the
        # origin, and where e^(−r) itself needs many terms.
        wavenumber = math.sqrt(max(abs(w - lowest**2), abs(w - highest**2))) / r
        gradient = (abs(well) * (r + 1) + 2 * highest**2) / r**3
        airy = 1.3 * gradient ** (1 / 3)
        rate = max(wavenumber + 0.55 * airy, 0.4 * wavenumber + 1.8 * airy, 11.2 / r) + 0.7
        h = min(radians / rate, r_end - r)
        ratio = h / r

        # (h/r)²·g r e^(−r) as a polynomial in the fraction s of the step
        term = well * ratio**2
        potential[0], terms = term, 1
        while terms < 2 or (terms < _ORDER and abs(term) > negligible):
            following = term * (-h * _INVERSE[terms])
            potential[terms] = following + ratio * term
            term = following
            terms += 1
        potential[terms] = potential[terms + 1] = 0.0

        # `force` is the series of u'' + κ²u, which times r² is the rest of the equation.
        kinetic, force, last_force = energy * h**2, spread(0.0), spread(0.0)
        barrier = centrifugal * ratio**2 - potential[0]
        older, newer = value, slope * h
        store(block, SCRATCH, older)
        store(block, SCRATCH + 1, newer)
        value, slope = older + newer, newer
        for first in range(0, _ORDER - 1, 3):
            # Three orders share one pass over the earlier coefficients, as independent sums.
            total, second, third = spread(0.0), spread(0.0), spread(0.0)
            j = np.uint64(min(first, terms - 1))
            while j > 0:
                earlier = load(block, SCRATCH + first - np.int64(j))
                total = total + potential[j] * earlier
                second = second + potential[j + np.uint64(1)] * earlier
                third = third + potential[j + np.uint64(2)] * earlier
                j -= np.uint64(1)
            second = second + potential[1] * older
            third = third + potential[2] * older + potential[1] * newer
            for offset in range(3):
                n = first + offset
                rest = barrier * older - (total + ratio**2 * last_force)
                force, last_force = rest - (2.0 * ratio) * force, force
                coefficient = (force - kinetic * older) * _INVERSE_PAIRS[n]
                store(block, SCRATCH + n + 2, coefficient)
                older, newer, total, second = newer, coefficient, second, third
                value = value + coefficient
                slope = slope + coefficient * (n + 2.0)
        slope = slope * (1.0 / h)
        r = r_end if h == r_end - r else r + h
    store(block, VALUE, value)
    store(block, SLOPE, slope)
