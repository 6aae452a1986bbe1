"""The least χ² of a galaxy: Levenberg–Marquardt descents from several points.

Towards the model's end the curve changes as the square root of the way left, which stalls a
descent. Along the end all is smooth, so a descent that comes near it tries that way too.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.galaxies.core import END_TOLERANCE
from sidm_model.galaxies.likelihood import (
    CONCENTRATION,
    CONCENTRATION_DEX,
    DISK,
    HIGHEST,
    LOWEST,
    MASS,
    Likelihood,
    Trial,
)
from sidm_model.halo import _log_median_concentration, _nfw_scales, _nfw_v_max

# V_max over the last velocity; then the concentration and the stars' masses, in widths of the prior
STARTS = (
    *((1.0, 0, 0), (1.6, -2, 0), (0.8, 3, -2), (0.8, -2, 2), (1.1, 4, 2), (1.2, 1, -4)),
    *((3.0, 0, 0), (7.0, 0, 0)),  # a curve that still rises may lie in a giant's core
)
_STIFFNESS = 100.0
_LONGEST_STEP = 3.0  # in widths of the prior


def _descend(likelihood: Likelihood, start: Floats, stiffness: float, on_end: bool) -> Trial:
    free, widths = likelihood.free, likelihood.widths[likelihood.free]
    best = likelihood.trial(np.clip(start, LOWEST, HIGHEST), stiffness, on_end)
    damping, identity = 1.0, np.eye(len(free))
    for _ in range(80 if best.cost < math.inf else 0):
        downhill = -best.residuals @ best.jacobian
        limit = np.where(downhill > 0, HIGHEST[free], LOWEST[free])
        movable = best.values[free] != limit
        jacobian, downhill = best.jacobian * movable, downhill * movable
        curvature = jacobian.T @ jacobian
        step = np.linalg.solve(curvature + damping * identity, downhill)
        step *= _LONGEST_STEP / max(_LONGEST_STEP, abs(step).max())
        promised = step @ (2 * downhill - curvature @ step)
        if promised < 1e-5 + 1e-7 * best.cost:
            break
        values = best.values.copy()
        values[free] += step * widths
        trial = likelihood.trial(np.clip(values, LOWEST, HIGHEST), stiffness, on_end)
        gain = (best.cost - trial.cost) / promised
        if gain > 0:
            best = trial
        if gain < 0.25:
            damping = max(4 * damping, 0.5 * promised / (step @ step))
        elif gain > 0.75:
            damping = max(damping / 5, 1e-3)
    return best


def settle(likelihood: Likelihood, start: Floats) -> Trial | None:
    """The local minimum below `start`, or None if none lies before the model's end."""
    found = [_descend(likelihood, start, _STIFFNESS, False)]
    if found[0].near_end:
        last = found[0]
        for stiffness in _STIFFNESS * 10.0 ** np.arange(4):
            last = _descend(likelihood, last.values, stiffness, True)
            if not abs(last.past_end) > END_TOLERANCE / 4:
                break
        # Judged again as any other point, from the end and from just before it
        inside = last.values - 0.01 * (np.arange(6) == CONCENTRATION)
        found += [_just_past(likelihood, last), _descend(likelihood, inside, _STIFFNESS, False)]
    allowed = [one for one in found if one.cost < math.inf and one.past_end < END_TOLERANCE / 2]
    return min(allowed, key=lambda one: one.cost, default=None)


def _just_past(likelihood: Likelihood, last: Trial) -> Trial:
    """Within the tolerance past the end, where the core is the last one however σ is rounded."""
    on_end = likelihood.trial(last.values, 1.0, True)
    values, rise = last.values.copy(), on_end.jacobian[-1]
    if on_end.cost < math.inf and abs(on_end.past_end) < END_TOLERANCE:
        step = (END_TOLERANCE / 4 - on_end.past_end) * rise / (rise @ rise)
        values[likelihood.free] += step * likelihood.widths[likelihood.free]
    return likelihood.trial(np.clip(values, LOWEST, HIGHEST), _STIFFNESS)


def starting_point(likelihood: Likelihood, speed: float, dense: float, stars: float) -> Floats:
    """The unknowns for a row of STARTS."""
    values = likelihood.centre.copy()
    values[DISK : DISK + 2] += stars * likelihood.widths[DISK : DISK + 2]
    values[MASS] = 11.0
    for _ in range(3):
        values[CONCENTRATION] = _log_median_concentration(values[MASS]) + dense * CONCENTRATION_DEX
        values[MASS] += 3.3 * math.log10(speed * likelihood.v_last / v_max_of(values))
    return values


def search(likelihood: Likelihood, start: Floats | None) -> Trial | None:
    """The best of the minima below STARTS, or the one below `start` if it has one."""
    best = None if start is None else settle(likelihood, start)
    if best is None:
        found = (settle(likelihood, starting_point(likelihood, *row)) for row in STARTS)
        best = min(filter(None, found), key=lambda one: one.cost, default=None)
    # A particle model's σ_eff was interpolated so far.
    for _ in range(3):
        if best is None:
            break
        before = v_max_of(best.values)
        if not likelihood.cross_sections.refine_at(before):
            break
        best = settle(likelihood, best.values)
        if best and abs(v_max_of(best.values) / before - 1) < 0.01:
            break
    return best


def v_max_of(values: Floats) -> float:
    return float(_nfw_v_max(*_nfw_scales(10 ** values[MASS], 10 ** values[CONCENTRATION])))
