"""Rebuild the tables from the solver: `python -m sidm_model.tables.build [NAME …]`."""

import argparse
import functools
import math
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from sidm_model import checks, solver
from sidm_model.checks import Floats
from sidm_model.tables.refine import needed_nodes, refined_nodes
from sidm_model.tables.table import (
    A_RANGE,
    BAND_COUNT,
    NAMES,
    RESOLVED_A,
    RESOLVED_B,
    Band,
    band_grid,
    band_span,
    save,
    table_path,
)

# Straight lines between the nodes stay this close, in ln.
_CHORD_ERROR = 0.008
_FLOOR = 1e-40  # a repulsive ⟨S⟩ is not followed below this


def _seeds(name: str, index: int) -> Floats:
    """ln b at the first nodes: an even grid, and every place where a spike could hide."""
    low, high = band_span(index)
    b_min, b_max = (
        (low if index else 1e-5 * low) / A_RANGE[1],
        min(high / A_RANGE[0], checks.MAX_B),
    )
    seeds = [np.geomspace(b_min, b_max, math.ceil(5 * math.log10(b_max / b_min)))]
    if name.endswith("attractive"):
        # √(2b/π) counts the bound states. Their pattern fades from the averages as κ₀ grows.
        states = math.sqrt(2 * min(b_max, RESOLVED_B) / math.pi)
        scattering = name.startswith("transfer")
        if scattering and low > 3:
            states = min(states, 120.0 if low < 9 else 80.0 if low < 30 else 40.0)
        elif not scattering and low > 0.9:
            states = min(states, 12.0)
        per_state = 8 if scattering and low < 0.9 else 4
        seeds.append(math.pi / 2 * np.arange(0.5, states, 1 / per_state) ** 2)
        if scattering and 0.9 < low < 3:  # where several waves' bumps crowd together
            seeds.append(math.pi / 2 * np.arange(0.5, 60, 1 / 16) ** 2)
        if not scattering and 0.09 < low < 3:  # where halving can mistake a low bump for a line
            seeds.append(math.pi / 2 * np.arange(0.5, 100, 1 / 12) ** 2)
        for n in range(1, int(states) + 1 if low < 0.1 else 0):
            seeds.append(np.array([solver.resonance(n)]))
            if scattering and math.pi / 2 * n**2 < high / RESOLVED_A:
                seeds.append(np.array([solver.antiresonance(n)]))
                # A p or d spike lies about κ₀² below its threshold, and is about as wide.
                below = 3.0 ** np.arange(math.floor(2 * math.log(low, 3)), -1) / n
                seeds += [solver.resonance(n, ell) * (1 - np.append(below, 0)) for ell in (1, 2)]
    b = np.unique(np.concatenate(seeds))
    return np.log(b[(b >= b_min) & (b <= b_max)])


def _log_means(name: str, kappa0: Floats, log_b: float) -> Floats:
    quantity, potential = name.split("_")
    mean = solver.mean_cross_section if quantity == "transfer" else solver.mean_sommerfeld
    return np.log(np.maximum(mean(kappa0, min(math.exp(log_b), checks.MAX_B), potential), 1e-300))


def _allowed(log_b: Floats, log_mean: Floats) -> Floats:
    allowed = np.where(log_mean.max(axis=0) < math.log(_FLOOR), np.inf, _CHORD_ERROR)
    allowed[[0, -1]] = np.inf  # these two lie outside the band
    return allowed


def build_band(name: str, index: int) -> Band:
    """One band of one table."""
    kappa0 = band_grid(index)

    def shortest(log_b: float) -> float:
        spiky = name.endswith("attractive") and kappa0[0] < 10
        resolved = math.exp(log_b) < min(RESOLVED_B, kappa0[-2] / RESOLVED_A)
        # Closer than 2e-11 to a threshold, rounding error would be traced as if it were a spike.
        return 2e-11 if resolved or not spiky else 0.02

    means = functools.partial(_log_means, name, kappa0)
    # Scans read σ_T between the nodes, more closely than a map needs. Smooth bands have few nodes.
    scanned = name.startswith("transfer")
    tighter = 0.35 if scanned and (kappa0[1] > 3 or name.endswith("repulsive")) else 1.0
    nodes, rows = refined_nodes(
        means, _seeds(name, index), lambda *stretch: tighter * _allowed(*stretch), shortest
    )
    drawn = needed_nodes(nodes, rows, _allowed)
    kept = drawn | scanned
    return Band(nodes[kept], rows[kept], drawn[kept])


def main() -> None:
    """Build the tables named on the command line, or all of them, on every core."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"NAME must be one of {', '.join(NAMES)}, not {', '.join(unknown)}")
    solver.warm_up()
    with ProcessPoolExecutor() as pool:
        for name in names:
            bands = list(pool.map(functools.partial(build_band, name), range(BAND_COUNT)))
            save(table_path(name), bands)
            print(f"{name}: {sum(band.log_b.size for band in bands)} nodes", flush=True)


if __name__ == "__main__":
    main()
