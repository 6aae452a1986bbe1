"""The values of b at which a new bound state appears, or slow s-wave scattering vanishes."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

from sidm_model import checks
from sidm_model.solver.partial_waves import DIGITS, SMALLEST_KAPPA, jost_values

_MOST_STATES = 25_300  # b = 1e9 binds 25,231 s states
_WAVE_LETTERS = "spd"


class Resonance(NamedTuple):
    """The n-th bound state of wave `ell` has zero energy at this b = α m_X/m_φ."""

    b: float
    ell: int
    n: int

    @property
    def wave(self) -> str:
        """The wave's letter: s, p or d."""
        return _WAVE_LETTERS[self.ell]


def _zero_energy(b: float, ell: int) -> complex:
    return jost_values(SMALLEST_KAPPA, b, 0, 1, DIGITS)[ell]


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """The root in b between two values of √(2b/π), which counts the well's half wavelengths."""
    from scipy.optimize import brentq  # slow to import, and seldom needed

    return float(brentq(function, math.pi / 2 * low**2, math.pi / 2 * high**2, xtol=1e-15))


@functools.lru_cache(maxsize=4096)
def _resonance(n: int, ell: int) -> float:
    return _root(lambda b: _zero_energy(b, ell).real, n + ell - 0.1, n + ell + 0.85)


def resonance(n: int, ell: int = 0) -> float:
    """b at which the n-th bound state (n = 1, 2, …) of the s, p or d wave reaches threshold."""
    return _resonance(checks.whole("n", n, 1, _MOST_STATES), checks.whole("ell", ell, 0, 2))


def antiresonance(n: int) -> float:
    """b at which the scattering length passes through zero, after the n-th s-wave resonance."""
    n = checks.whole("n", n, 1, _MOST_STATES)
    return _root(lambda b: _zero_energy(b, 0).imag, n + 0.1, n + 1.0)


def nearest_resonance(b: float, waves: tuple[int, ...] = (0, 1, 2)) -> Resonance:
    """The threshold nearest to b in ratio, among the given values of l."""
    b = checks.single("b", checks.positive("b", b, checks.MAX_B))
    count = int(math.sqrt(2 * b / math.pi))
    near = (
        Resonance(resonance(n, ell), ell, n)
        for ell in waves
        for n in {max(1, count - checks.whole("ell", ell, 0, 2) + shift) for shift in (-1, 0, 1)}
    )
    return min(near, key=lambda found: abs(math.log(found.b / b)))
