"""The two judges of halos: the paper's levels of ⟨σ_T⟩/m, and the fit to measurements."""

import functools
import math
from typing import Any

import numpy as np

from sidm_model.checks import Floats
from sidm_model.observations.likelihood import MEAN_V_OVER_V0, STEP, Points, value_and_slope
from sidm_model.observations.measurements import SOURCE, Measurements, published_measurements
from sidm_model.scenario.results import EXCLUDED, MARGINAL, STATUSES, Result, grade, room, written
from sidm_model.simulation.forms import rutherford_form

LEVEL_KEYS = ("dwarfs", "milky_way", "clusters")
# Δχ² for two parameters, at 95% and at 3σ
ALLOWED_DELTA_CHI2, MARGINAL_DELTA_CHI2 = 6.0, 11.8
_PLACES = {"dwarfs": "dwarfs", "milky_way": "the Milky Way", "clusters": "clusters"}
PAPER = "Tulin, Yu and Zurek, arXiv:1302.3898"
DWARF_LEVELS, LARGER_LEVELS = (0.1, 10.0), (0.1, 1.0)  # its own, in cm²/g
_OWN = "Your own levels"
_W_REACH = 12.0  # in ln w beyond the data, where the form is all but a power law


def dwarf_grade(sigma_over_m: Any, dwarf_min: float, dwarf_max: float) -> Any:
    """Too little scattering does no harm, but makes no core: that is marginal."""
    weak = np.asarray(sigma_over_m) < dwarf_min
    return grade(~weak & (sigma_over_m <= dwarf_max), weak)


def bound_grade(sigma_over_m: Any, marginal_above: float, excluded_above: float) -> Any:
    """For the Milky Way and clusters, which only bound the scattering."""
    tolerated = np.asarray(sigma_over_m) <= excluded_above
    return grade(tolerated & (sigma_over_m <= marginal_above), tolerated)


def measurements_grade(chi2: Any, least: float) -> Any:
    """`least` is `least_chi2` of the same data."""
    return grade(chi2 <= least + ALLOWED_DELTA_CHI2, chi2 <= least + MARGINAL_DELTA_CHI2)


def _level_test(key: str, graded: int, sigma: float, clause: str, **fields: Any) -> Result:
    return Result(
        key=key,
        status=STATUSES[graded],
        value=sigma,
        quantity="⟨σ_T⟩/m_X",
        unit="cm²/g",
        message=f"Scattering in {_PLACES[key]} is {written(sigma)} cm²/g, {clause}.",
        **fields,
    )


def dwarf_test(sigma: float, low: float, high: float) -> Result:
    graded = int(dwarf_grade(sigma, low, high))
    words, clause = (
        ("in range", f"within the {low:g} to {high:g} that makes cores"),
        ("too weak", f"below the {low:g} that cores need"),
        ("too strong", f"above the {high:g} that they tolerate"),
    )[graded]
    margin, limit = min((sigma / low, low), (room(high, sigma), high))
    fields = {"limit": limit, "margin": margin, "requirement": f"{low:g} to {high:g}"}
    source = PAPER if (low, high) == DWARF_LEVELS else _OWN
    return _level_test("dwarfs", graded, sigma, clause, words=words, source=source, **fields)


def bound_test(key: str, sigma: float, marginal_above: float, excluded_above: float) -> Result:
    graded = int(bound_grade(sigma, marginal_above, excluded_above))
    limit = min(marginal_above, excluded_above)
    clause = (
        f"within the {limit:g} that is safe",
        f"above the {limit:g} that is safe, but not the {excluded_above:g} that is excluded",
        f"and more than {excluded_above:g} is excluded",
    )[graded]
    rule = f"≤ {limit:g} (marginal to {excluded_above:g})"
    fields = {"limit": limit, "margin": room(limit, sigma), "requirement": rule}
    fields["source"] = PAPER if (marginal_above, excluded_above) == LARGER_LEVELS else _OWN
    return _level_test(key, graded, sigma, clause, words=STATUSES[graded], **fields)


def _form_curve(log_ratios: Floats) -> Floats:
    """ln(⟨σ_T v⟩/σ₀w) of the simulators' form, at these ln(⟨v⟩/w)."""
    # Far above w the average reaches down to v ≈ w, so the rule starts far below v₀.
    v_over_v0 = np.exp(np.arange(-20, 2.4, 0.2))
    weights = v_over_v0**4 * np.exp(-(v_over_v0**2) / 2)
    form = rutherford_form(np.exp(log_ratios)[:, None] / MEAN_V_OVER_V0 * v_over_v0)
    return log_ratios + np.log(form @ weights / weights.sum())


@functools.lru_cache(maxsize=16)
def least_chi2(data: Measurements) -> float:
    """The least χ² that the simulators' form reaches on these data, over σ₀ and w."""
    from scipy.optimize import brentq, minimize_scalar  # slow to import

    points = Points.of(data)
    reach = np.ptp(points.x) + _W_REACH + 1
    grid = np.arange(-reach, reach, STEP)
    curve = _form_curve(grid)[None]

    def at(log_w: float) -> float:
        value, slope = value_and_slope(curve, (points.x - log_w - grid[0])[None] / STEP)
        misses, weights = value[0] - points.y, points.weights(slope[0])

        def moment(shift: float, power: int = 1) -> float:
            return float(weights * points.counts(misses + shift) @ (misses + shift) ** power)

        # χ² is convex in ln σ₀, with limits too.
        return moment(brentq(moment, -misses.max() - 1, -misses.min() + 1), 2)

    trials = np.arange(points.x.min() - _W_REACH, points.x.max() + _W_REACH, 0.4)
    lowest, near = min((at(trial), trial) for trial in trials)
    polished = minimize_scalar(at, bounds=(near - 0.4, near + 0.4), method="bounded")
    return min(lowest, float(polished.fun))


def measurements_test(chi2: float, data: Measurements) -> Result:
    least = least_chi2(data)
    graded, limit = int(measurements_grade(chi2, least)), least + ALLOWED_DELTA_CHI2
    digits = max(3, 2 + int(math.log10(limit)))  # a long table's χ² still shows a difference of 6
    gap = {MARGINAL: ALLOWED_DELTA_CHI2, EXCLUDED: MARGINAL_DELTA_CHI2}.get(graded)
    against = f"more than {gap:g}" if gap else f"no more than {ALLOWED_DELTA_CHI2:g}"
    return Result(
        key="measurements",
        status=STATUSES[graded],
        value=chi2,
        limit=limit,
        margin=room(limit, chi2),
        quantity="χ²",
        unit="",
        requirement=f"≤ {limit:.1f} (marginal to {least + MARGINAL_DELTA_CHI2:.1f})",
        words=("fits", "marginal", "poor fit")[graded],
        message=f"The halo measurements give χ² = {written(chi2, digits)}, {against} above the "
        f"{least:.1f} of the best smooth curve.",
        source=SOURCE if data is published_measurements() else "Your own table",
    )
