"""Curves against κ whose narrow peaks reach their true height."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.interpolation import filled_in, subdivided
from sidm_model.solver.peaks import LEAST_B
from sidm_model.solver.quantities import CrossSection, Quantity

# A peak that cannot add this fraction to the curve is left to the plain grid.
_VISIBLE = 0.2
# Offsets from a peak, in half widths. A peak far thinner than a pixel needs only its feet.
_OUTLINE = np.array([0.25, 0.5, 1.5, 2.2, 3.3, 5, 8, 13, 22, 40, 80, 200, 600, 2e3, 1e4, 1e5, 1e6])
_HAIRLINE = 1e-3
# A deep well has dozens of peaks lower than this, a few pixels each. Their tops and feet suffice.
_TALL = 2.0
# How far ln f may leave a straight segment, the shortest one that is cut, and the least f followed
_BULGE, _SHORTEST, _UNDERFLOW = 0.004, 1e-13, 1e-305


def _outline(width: float, contrast: float, step: float) -> Floats:
    """Offsets in ln κ that trace one side of a peak, until it has sunk into the curve."""
    foot = 8 * math.sqrt(contrast) * width
    if foot < _HAIRLINE:
        return np.array([foot])
    if contrast < _TALL:
        return np.array([min(3 * width, step), foot][: 2 if foot < step / 2 else 1])
    offsets = width * _OUTLINE
    return offsets[(offsets > _HAIRLINE / 2) & (offsets < min(4 * foot, 2.5 * step))]


def _merged(
    t: Floats, values: Floats, more_t: Floats, more_values: Floats
) -> tuple[Floats, Floats]:
    inside = (more_t > t[0]) & (more_t < t[-1])
    all_t, first = np.unique(np.append(t, more_t[inside]), return_index=True)
    return all_t, np.append(values, more_values[inside])[first]


def _summits(t: Floats, values: Floats) -> Floats:
    """Where a parabola through each local maximum and its neighbours rises noticeably higher."""
    top = 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:]))
    left, right = t[top] - t[top - 1], t[top + 1] - t[top]
    rise, fall = (values[top] - values[top - 1]) / left, (values[top] - values[top + 1]) / right
    curvature = (rise + fall) / (left + right)
    shift = (rise - curvature * left) / (2 * curvature)
    return (t[top] + shift)[curvature * shift**2 > 3e-4 * values[top]]


def sample_curve(f: Quantity, low: float, high: float, points: int) -> tuple[Floats, Floats]:
    """κ and f(κ) on an even grid in ln κ, with more points on every visible narrow peak."""
    t = np.linspace(math.log(low), math.log(high), points)
    smooth = isinstance(f, CrossSection) and (f.b < LEAST_B or not f.ripples)
    t, values = _with_peaks(f, t, filled_in(f, t) if smooth else f(np.exp(t)))
    if (summits := _summits(t, values)).size:
        t, values = _merged(t, values, summits, f(np.exp(summits)))
    return np.exp(t), values


def straightened(f: Quantity, kappa: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The curve with more points wherever straight log-log segments would leave it."""
    t = np.log(kappa)
    for _ in range(10):
        steps = np.maximum(np.diff(t), _SHORTEST / 10)
        slopes = np.diff(np.log(np.where(values > _UNDERFLOW, values, np.nan))) / steps
        bends = np.pad(2 * abs(np.diff(slopes)) / (steps[1:] + steps[:-1]), 1)
        bulge = np.fmax(bends[1:], bends[:-1]) * steps**2 / 8
        added = subdivided(t, np.where(steps > _SHORTEST, bulge, 0), _BULGE, most=4)
        if not added.size:
            break
        t, values = _merged(t, values, added, f(np.exp(added)))
    return np.exp(t), values


def _with_peaks(f: Quantity, t: Floats, values: Floats) -> tuple[Floats, Floats]:
    step = t[1] - t[0]
    peaks, heights = f.peaks(math.exp(t[-1]))
    centres = np.log(peaks.kappa)
    contrast = heights / np.maximum(np.interp(centres, t, values), np.finfo(float).tiny)
    keep = (centres > t[0]) & (contrast > _VISIBLE) & (peaks.width < 10 * step)
    if not keep.any():
        return t, values
    centres, widths, contrast = centres[keep], peaks.width[keep], contrast[keep]

    # Across a narrow peak only one phase moves, so f is a sinusoid in 2·arctan(offset/width).
    # Three values fix it, and with it the top of the peak and the dip beside it.
    probes = centres[:, None] + widths[:, None] * np.array([-1.0, 0.0, 1.0])
    probed = f(np.exp(probes))
    left, middle, right = probed.T
    top = np.arctan2(right - left, 2 * middle - left - right) / 2
    extremes = np.tan(np.stack([top, top + math.pi / 2], axis=1))
    extra = [
        centres[:, None]
        + np.clip(widths[:, None] * extremes, -step, step).clip(
            -1e3 * widths[:, None], 1e3 * widths[:, None]
        )
    ]
    for centre, width, rise in zip(centres, widths, contrast, strict=True):
        side = _outline(width, rise, step)
        extra += [centre - side, centre + side]
    added = np.concatenate(extra, axis=None)
    return _merged(t, values, np.append(probes, added), np.append(probed, f(np.exp(added))))
