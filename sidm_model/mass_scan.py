"""σ_T against the mediator's mass at one velocity: the paper's Figs. 2 and 7."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sidm_model import approximations, checks, solver
from sidm_model.arguments import public
from sidm_model.checks import Floats
from sidm_model.units import C_KMS, CM2_PER_G

# s-wave resonances lie about 1.25 apart in √b. Past this b a plot cannot tell them apart.
_ROOT_B_STEP = 0.2
_TRACED_B = 1e4
_POINTS_A_DECADE = 60
_BEND = 0.05  # in ln σ
_HALVINGS = 10


class MassScan(NamedTuple):
    """`sigma_m2` is (σ_T/m_X in cm²/g)·(m_X in GeV)³, which m_X enters only by `mass_ratio`."""

    mass_ratio: Floats  # m_X/m_φ
    sigma_m2: Floats


@public
def mass_scan(
    alpha: float,
    potential: str,
    v_kms: float,
    mass_ratios: tuple[float, float],
    method: str = "exact",
) -> MassScan:
    """The exact, born, classical or hulthen curve, with more points wherever it bends.

    A peak of a higher wave is missed if it is too narrow to show at the neighbouring points.
    """
    formulas: dict[str, Callable[[Floats, Floats], Floats]] = {
        "exact": lambda kappa, b: solver.cross_section(kappa, b, potential, "transfer"),
        "born": approximations.born_transfer,
        "classical": lambda kappa, b: approximations.classical_transfer(kappa, b, potential),
        "hulthen": lambda kappa, b: approximations.hulthen_transfer(kappa, b, potential),
    }
    formula = formulas[checks.choice("method", method, formulas)]
    checks.choice("potential", potential, checks.POTENTIALS)
    alpha = checks.single("alpha", checks.positive("alpha", alpha))
    a = checks.single("v_kms", checks.from_zero("v_kms", v_kms)) / C_KMS / (2 * alpha)
    low, high = checks.rising("mass_ratios[0]", mass_ratios[0], "mass_ratios[1]", mass_ratios[1])
    checks.positive("b = alpha·mass_ratios[1]", alpha * high, checks.MAX_B)

    b = np.geomspace(alpha * low, alpha * high, 2 + int(_POINTS_A_DECADE * math.log10(high / low)))
    if potential != "repulsive" and method in ("exact", "hulthen"):
        roots = np.arange(math.sqrt(b[0]), math.sqrt(b[-1]), _ROOT_B_STEP)
        b = np.union1d(b, roots[1:] ** 2)
    b, sigma = _refined(lambda b: formula(a * b, b), b)
    return MassScan(b / alpha, math.pi * CM2_PER_G * (b / alpha) ** 2 * sigma)


def _refined(function: Callable[[Floats], Floats], b: Floats) -> tuple[Floats, Floats]:
    sigma = function(b)
    for halving in range(_HALVINGS):
        x, y = np.log(b), np.log(np.maximum(sigma, 1e-300))
        straight = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
        bent = abs(y[1:-1] - straight) > _BEND
        # A dip has no floor to find, and crowded peaks need only their height.
        fine = np.diff(x) < (2e-6 if halving < 2 else np.where(b[1:] < _TRACED_B, 2e-4, np.inf))
        split = (np.append(bent, False) | np.append(False, bent)) & ~fine
        if not split.any():
            break
        where = np.flatnonzero(split) + 1
        middles = np.sqrt(b[where - 1] * b[where])
        b, sigma = np.insert(b, where, middles), np.insert(sigma, where, function(middles))
    return b, sigma
