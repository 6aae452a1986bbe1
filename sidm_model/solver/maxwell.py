"""Maxwell averages ⟨f κⁿ⟩/⟨κⁿ⟩, with the weight κ² exp(−κ²/2κ₀²).

The integral runs over t = ln κ. For a smooth f the trapezoid rule converges exponentially there.
Otherwise that first pass shows where the weight lies, and Gauss panels follow peaks and ripples.
"""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.methods import RIPPLES_UNTIL
from sidm_model.solver.peaks import LEAST_B, Peaks
from sidm_model.solver.quantities import Quantity

_STEP = 0.25
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
# Shares of the average: what a tail or a single peak may hold and be left out, and the scatter
# allowed from ripples that are sampled rather than resolved.
_TAIL_SHARE = 5e-5
_PEAK_SHARE = 1e-4
_RIPPLE_SCATTER = 6e-4
# Only fast pairs pass a repulsive barrier. While ⟨S⟩ is above the smallest float, the Gamow peak
# that they make lies below 22·κ₀, and is at least 0.027 wide in t.
_FURTHEST_GAMOW_PEAK = math.log(22)
_GAMOW_STEP = 1 / 32


def _weights(t: Floats, log_kappa0: Floats, power: float) -> Floats:
    """The normalised weight per unit t: a row for each κ₀."""
    n = power + 3
    x = np.minimum(t - log_kappa0[:, None], 10.0)
    return np.exp(n * x - np.exp(2 * x) / 2 - (n / 2 - 1) * math.log(2) - math.lgamma(n / 2))


def _first_pass(f: Quantity, log_kappa0: Floats, power: float) -> tuple[Floats, Floats]:
    """An even grid in t that holds the whole integrand, and the integrand on it.

    The range cannot be fixed in advance: where σ falls as v⁻⁴, the slowest particles dominate.
    """
    low = math.floor((log_kappa0.min() - 10 / (power + 3)) / _STEP)
    high = math.ceil((log_kappa0.max() + math.log(math.sqrt(power + 3) + 3.5)) / _STEP)
    t = _STEP * np.arange(low, high + 1)
    values = f(np.exp(t))
    more = _STEP * np.arange(1, 5)
    while True:
        integrand = _weights(t, log_kappa0, power) * values
        negligible = _TAIL_SHARE * _STEP * integrand.sum(axis=1)
        unseen = (negligible == 0) & (t[-1] < log_kappa0 + _FURTHEST_GAMOW_PEAK)
        # Two nodes, since one may sit in an antiresonance
        if (integrand[:, :2].max(axis=1) > negligible).any():
            added = t[0] - more[::-1]
            t, values = np.append(added, t), np.append(f(np.exp(added)), values)
        elif (unseen | (integrand[:, -1] > negligible)).any():
            added = t[-1] + more[:1]
            t, values = np.append(t, added), np.append(values, f(np.exp(added)))
        else:
            return t, integrand


def _has_gamow_peak(shares: Floats) -> bool:
    """Whether three nodes hold so much of some average that the even grid is too coarse."""
    return bool((np.sort(shares)[:, -3:].sum(axis=1) * _STEP > 0.97).any())


def _nodes_per_unit(f: Quantity, t: Floats, share: Floats) -> Floats:
    """How densely each place must be sampled, given the share of the average per unit t there."""
    if not f.ripples or f.b < LEAST_B:
        return np.zeros_like(t)
    kappa = np.exp(t)
    beta = f.b / (2 * kappa**2)
    waves = kappa * (1.5 + np.log1p(f.b / (1 + 2 * kappa**2)))
    # A ripple comes with each new wave, and is about 1/waves of σ high.
    ripples = np.minimum(5 * waves, share * (1.2 / (waves * _RIPPLE_SCATTER)) ** 2)
    rainbow = np.where((waves > 3) & (beta > 0.2) & (beta < 100) & (share > 0.02), 12.0, 0.0)
    # The classical cross section has a cusp where orbits begin to circle, at β = 13.2.
    rainbow *= np.where((beta > 4) & (beta < 40) & (share > 0.1), 3, 1)
    return np.maximum(np.where((beta > 4) & (kappa < RIPPLES_UNTIL[1]), ripples, 0.0), rainbow)


def _panel_edges(t: Floats, density: Floats, centres: Floats, widths: Floats) -> Floats:
    """Edges that give the wanted density, and close in on each peak by factors of four."""
    per_step = np.maximum(density[1:], density[:-1]).clip(min=2 / _STEP) * _STEP / _NODES.size
    count = np.append(0.0, np.cumsum(per_step))
    base = np.interp(np.linspace(0, count[-1], math.ceil(count[-1]) + 1), count, t)
    edges = [base]
    for centre, width in zip(centres, widths, strict=True):
        inside = t[0] < centre < t[-1]
        spacing = _STEP / np.interp(centre, t[1:], per_step) if inside else 4.0
        offsets = width * 4.0 ** np.arange(math.ceil(math.log(spacing / width, 4) - 0.3))
        edges += [centre - offsets, centre + offsets[offsets < 1]]
    return np.unique(np.concatenate(edges))


def _step_aside(nodes: Floats, peaks: Peaks) -> Floats:
    """Move nodes off the given peaks, each too thin to matter unless a node sits on it."""
    nodes = nodes.copy()
    if peaks.kappa.size:
        clearance = np.minimum(100 * peaks.width, 0.003)
        offsets = nodes - np.log(peaks.kappa)[:, None]
        peak, node = np.nonzero(np.abs(offsets) < clearance[:, None])
        nodes[node] += np.copysign(clearance[peak], offsets[peak, node]) - offsets[peak, node]
    return nodes


def maxwell_average(f: Quantity, kappa0: Floats, power: float) -> Floats:
    """The average of f for each κ₀ of a flat array. They share their evaluations of f."""
    log_kappa0 = np.log(kappa0)
    t, integrand = _first_pass(f, log_kappa0, power)
    rough = _STEP * integrand.sum(axis=1)
    scale = np.maximum(rough, np.finfo(float).tiny)[:, None]

    # A peak can outweigh the Boltzmann factor far out in the tail.
    peaks, heights = f.peaks((math.sqrt(power + 3) + 7) * kappa0.max())
    if not f.ripples and not peaks.kappa.size and _has_gamow_peak(integrand / scale):
        fine = np.arange(t[0], t[-1], _GAMOW_STEP)
        return _GAMOW_STEP * _weights(fine, log_kappa0, power) @ f(np.exp(fine))
    centres = np.log(peaks.kappa)
    areas = _weights(centres, log_kappa0, power) * (math.pi * peaks.width * heights)
    wanted = (areas > _PEAK_SHARE * scale).any(axis=0)
    density = _nodes_per_unit(f, t, (integrand / scale).max(axis=0))
    passed_over = peaks.where(~wanted)
    if not wanted.any() and density.max() <= 1 / _STEP and (_step_aside(t, passed_over) == t).all():
        return rough

    edges = _panel_edges(t, density, centres[wanted], peaks.width[wanted])
    spans = np.diff(edges)[:, None]
    nodes = _step_aside((edges[:-1, None] + spans * _NODES).ravel(), passed_over)
    return _weights(nodes, log_kappa0, power) @ (f(np.exp(nodes)) * (spans * _WEIGHTS).ravel())
