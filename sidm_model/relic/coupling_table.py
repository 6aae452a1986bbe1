"""A table of the relic coupling over (m_X, b), from which the relic map is drawn.

A contour must land on the flank of a resonance to a part in 10⁴, at thousands of points, which is
too many Boltzmann equations for a live page. The table holds ln(α/α_free), the small change that
the Sommerfeld factor and capture make, at T_kd = 1 MeV. `make tables` rebuilds it.
"""

import functools
import itertools
import math
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from sidm_model.assets import asset_path
from sidm_model.checks import Floats
from sidm_model.relic import boltzmann, capture
from sidm_model.relic.annihilation import CONVENTIONS, MEDIATORS, Channel
from sidm_model.tables.refine import needed_nodes, pack, refined_nodes, unpack

T_KD_GEV = 1e-3
LOG_MASSES = math.log(10) * np.arange(-19, 36) / 8  # 4 MeV to 24 TeV
# α_free follows each bend of the degrees of freedom, so it has a much finer grid of its own.
SUBDIVISIONS = 24
FINE_LOG_MASSES = np.linspace(
    LOG_MASSES[0], LOG_MASSES[-1], SUBDIVISIONS * (LOG_MASSES.size - 1) + 1
)
CHANNELS = (
    *itertools.starmap(Channel, itertools.product(MEDIATORS, CONVENTIONS)),
    Channel("vector", "exact", captures=True),
)
_RESOLVED_STATES = 120
_CHORD_ERROR = 6e-5
# Below this b the resonances are tall, and a contour on their flanks needs a finer α.
_TALL_LOG_B, _FINE_CHORD_ERROR = math.log(100), 1.5e-5
_QUANTUM = 2e-6
_LARGEST_RATIO_PER_GEV = 2e4  # m_X/m_φ over m_X, a little past the lightest mediator


def free_log_alpha(channel: Channel, m_x_gev: float) -> float:
    """ln α without the Sommerfeld factor, for a massless mediator."""
    past = boltzmann.history(m_x_gev, T_KD_GEV)
    tree = channel.tree_level(m_x_gev, past.v0)
    return math.log(boltzmann.scale_to_reach(past, tree, channel.omega_h2)) / 2


@functools.cache
def _free_on_grid(channel: Channel) -> Floats:
    return np.array([free_log_alpha(channel, mass) for mass in np.exp(LOG_MASSES)])


def corrections(channel: Channel, log_b: float) -> Floats:
    """ln(α/α_free) at this b, for each mass of the grid."""
    b, free = math.exp(log_b), _free_on_grid(channel)
    pasts = [boltzmann.history(mass, T_KD_GEV) for mass in np.exp(LOG_MASSES)]
    slowest = min(b / math.exp(log) * past.v0[-1] for log, past in zip(free, pasts, strict=True))
    mean = channel.mean_sommerfeld(b, slowest / 3, 1e4 * b / math.exp(free[0]))
    out = np.empty(free.size)
    for index, past in enumerate(pasts):
        tree = channel.tree_level(past.m_x_gev, past.v0)

        def excess(log_alpha: float, past: boltzmann.History = past, tree: Floats = tree) -> float:
            alpha = math.exp(log_alpha)
            sigma_v = alpha**2 * tree * mean(b / alpha * past.v0 / 2)
            if channel.captures:
                sigma_v += capture.effective_rate(alpha, b / alpha, past.v0) / past.m_x_gev**2
            return math.log(boltzmann.dirac_omega_h2(past, sigma_v) / channel.omega_h2)

        # The secant method, from the last mass's correction
        old = free[index] + (out[index - 1] if index else 0.0)
        at_old = excess(old)
        new = old + at_old / 2.5
        while abs(new - old) > 2e-5:
            at_new = excess(new)
            old, at_old, new = new, at_new, new + at_new * (new - old) / (at_old - at_new)
        out[index] = new - free[index]
    return out


def _segments(channel: Channel) -> list[Floats]:
    """Seeds in ln b: a run between each pair of resonances; further out, single nodes."""
    edges = np.log([channel.threshold(n) for n in range(1, _RESOLVED_STATES + 1)])
    gaps = 2e-4 / np.arange(1, edges.size + 1)
    runs = [np.linspace(math.log(1e-10), edges[0] - gaps[0], 40)]
    runs += [
        np.linspace(left + gap, right - gap, 5)
        for (left, right), gap in zip(itertools.pairwise(edges), gaps, strict=False)
    ]
    for n in np.geomspace(_RESOLVED_STATES, 12_000, 30).astype(int).tolist():
        # A quarter of the way, where the correction is typical of the stretch around it
        runs.append(np.log([channel.threshold(n) ** 0.75 * channel.threshold(n + 1) ** 0.25]))
    return runs


def _build_segment(channel: Channel, seeds: Floats) -> tuple[Floats, Floats]:
    reach = _free_on_grid(channel) + LOG_MASSES + math.log(_LARGEST_RATIO_PER_GEV)

    def allowed(log_b: Floats, rows: Floats) -> Floats:
        # Where α rises faster than b, a larger α gives the same masses, and is the one shown.
        # Where it falls steeply, the same holds only close to the resonance.
        slope = (rows[-1] - rows[0]) / (log_b[-1] - log_b[0])
        if seeds[0] > _TALL_LOG_B:
            return np.where((log_b[0] < reach) & (abs(slope) < 2), _CHORD_ERROR, 0.1)
        shown = (log_b[0] < reach) & (slope < 2) & (slope > -20)
        return np.where(shown, _FINE_CHORD_ERROR * (1 - slope.clip(max=0)), 0.1)

    found = refined_nodes(functools.partial(corrections, channel), seeds, allowed, lambda _: 2e-5)
    needed = needed_nodes(*found, allowed)
    return found[0][needed], found[1][needed]


def _path(channel: Channel) -> Path:
    ending = "_capture" if channel.captures else ""
    return asset_path("tables", f"relic_{channel.mediator}_{channel.conventions}{ending}.npz")


@functools.lru_cache(maxsize=len(CHANNELS))
def load(channel: Channel) -> tuple[Floats, Floats]:
    """ln b at each node, and the corrections there."""
    with np.load(_path(channel)) as file:
        return file["log_b"], unpack(file["differences"], _QUANTUM)


def load_free(channel: Channel) -> Floats:
    """ln α_free at each of `FINE_LOG_MASSES`."""
    with np.load(asset_path("tables", "relic_free.npz")) as file:
        return file[f"{channel.mediator}_{channel.conventions}"]


def _build_free() -> None:
    masses = np.exp(FINE_LOG_MASSES)
    curves: dict[str, Any] = {
        f"{one.mediator}_{one.conventions}": [free_log_alpha(one, mass) for mass in masses]
        for one in CHANNELS
        if not one.captures
    }
    np.savez_compressed(asset_path("tables", "relic_free.npz"), **curves)


def rough_correction(channel: Channel, m_x_gev: float, free_log_b: float) -> float:
    """ln(α/α_free) to about 1e-3, as a first guess. `free_log_b` is ln b at α_free."""
    log_b, rows = load(channel)
    position = np.interp(math.log(m_x_gev), LOG_MASSES, np.arange(LOG_MASSES.size))
    left = min(int(position), LOG_MASSES.size - 2)
    column = rows[:, left] + (position - left) * (rows[:, left + 1] - rows[:, left])
    # The largest b that these masses allow, where b/α_free = b/α · α/α_free
    below = np.flatnonzero(log_b - column <= free_log_b)
    pair = slice(below[-1], below[-1] + 2) if below.size else slice(1)
    return float(np.interp(free_log_b, (log_b - column)[pair], column[pair]))


def main() -> None:
    """Rebuild the table of every channel, on every core."""
    _build_free()
    with ProcessPoolExecutor() as pool:
        for channel in CHANNELS:
            parts = pool.map(functools.partial(_build_segment, channel), _segments(channel))
            log_b, rows = map(np.concatenate, zip(*parts, strict=True))
            np.savez_compressed(_path(channel), log_b=log_b, differences=pack(rows, _QUANTUM))
            print(f"{_path(channel).stem}: {log_b.size} nodes", flush=True)


if __name__ == "__main__":
    main()
