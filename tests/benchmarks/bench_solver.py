"""The solver's speed beside its baselines and targets: `python -m tests.benchmarks.bench_solver`.

Draws are seeded, and every curve and map is for a new model, so that no cache can answer.
"""

import argparse
import csv
import os
import platform
import warnings
from importlib import metadata
from pathlib import Path

import numpy as np
from sidmkit.cross_sections import sigma_transfer_partial_wave
from sidmkit.model import PotentialType

import sidm_model
from sidm_model import YukawaModel, regions, solver
from tests.benchmarks.report import duration, log_uniform, show, show_time, timed

REFERENCE = Path(__file__).parents[1] / "reference" / "cross_sections.csv"
POTENTIALS = ["attractive", "repulsive", "mixed"]
SLIDERS = {"m_x_gev": (0.01, 1e4), "m_phi_mev": (0.1, 1e4), "alpha": (1e-6, 1)}
LEVELS_CM2_G = (0.1, 1, 10)


def our_transfer(kappa, b, potential):
    return solver.cross_section(kappa, b, potential, "transfer")


def sidmkit_transfer(kappa, b, potential):
    """σ_T in π/m_φ² from sidmkit with its defaults, for a 10 MeV model that has this κ and b."""
    m_phi = 0.01
    v = min(1e-3, 0.2 * kappa / b)  # slow enough to keep α ≤ 0.1
    m_x = 2 * kappa * m_phi / v
    with warnings.catch_warnings(action="ignore"):
        sigma = sigma_transfer_partial_wave(
            v,
            m_chi_gev=m_x,
            m_med_gev=m_phi,
            alpha=b * m_phi / m_x,
            potential=PotentialType[potential.upper()],
        )
    return float(np.ravel(sigma)[0]) * m_phi**2 / np.pi


def sidmkit_or_nan(point):
    try:
        return sidmkit_transfer(*point)
    except (ArithmeticError, RuntimeError, ValueError):
        return np.nan


def bench_points(rng, baseline_rows):
    """Single calls on the reference rows. Returns sidmkit's median time."""
    with REFERENCE.open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["kappa"]) <= 10]
    points = [(float(row["kappa"]), float(row["b"]), row["potential"]) for row in rows]
    reference = np.array([float(row["transfer"]) for row in rows])
    print(f"One exact σ_T, κ ≤ 10: {len(rows)} reference rows, one scalar call each")

    passes = np.array([[timed(our_transfer, *point) for point in points] for _ in range(5)])
    times, errors = np.median(passes[..., 0], axis=0), np.abs(passes[0, :, 1] / reference - 1)
    show_time("median time", np.median(times), 100e-6)
    show("error: median, worst", _errors(errors), "≤ 1e-4", errors.max() <= 1e-4)

    shared = rng.choice(len(rows), min(baseline_rows, len(rows)), replace=False)
    ours = np.median(times[shared])
    print(f"Against sidmkit {metadata.version('sidmkit')}, partial waves: {len(shared)} of those")
    show("our median time", duration(ours))
    show("our error: median, worst", _errors(errors[shared]))
    their_times, values = np.transpose([timed(sidmkit_or_nan, points[i]) for i in shared])
    theirs, their_errors = np.median(their_times), np.abs(values / reference[shared] - 1)
    show("sidmkit's median time, with its default settings", duration(theirs))
    show("sidmkit's error: median, worst", _errors(their_errors[np.isfinite(their_errors)]))
    show("sidmkit's rows within 1e-4", f"{np.sum(their_errors <= 1e-4)} of {len(shared)}")
    show("ratio of the median times", f"{theirs / ours:.0f}×", "≥ 3000×", theirs / ours >= 3000)
    return theirs


def _errors(errors):
    return f"{np.median(errors):.1e}, {errors.max():.1e}" if errors.size else "none"


def bench_curves(rng, count, sidmkit_seconds):
    print(f"A 300-point curve with its peaks, 1 to 1e4 km/s: {count} models across the sliders")
    times = []
    for _ in range(count):
        values = {name: log_uniform(rng, bounds) for name, bounds in SLIDERS.items()}
        model = YukawaModel(**values, potential=str(rng.choice(POTENTIALS)))
        times.append(timed(model.sigma_curve, 1, 1e4, "transfer", 300)[0])
    show_time("median time", np.median(times), 20e-3)
    slow = np.percentile(times, 99)
    show("99th percentile", duration(slow))
    share = slow / sidmkit_seconds
    show("the same, over one sidmkit point", f"{share:.2f}", "≤ 0.15", share <= 0.15)
    show("slowest", duration(max(times)))
    show("baseline, estimated: 300 sidmkit points", duration(300 * sidmkit_seconds))


def solve_frame(model):
    """What one move of a slider asks of the solver on the Explore tab."""
    speeds = [scale.v0_kms for scale in regions.HALO_SCALES]
    model.sigma_curve()
    model.mean_sigma_over_m(speeds)
    model.angular_curve(30.0)
    model.sommerfeld_curve()
    draw_map(model.alpha, model.potential)


def bench_deep_wells(rng, count, sidmkit_seconds):
    print(f"Curve, averages, angles, Sommerfeld factor and map: {count} wells, b = 3e3 to 1e5")
    times = []
    for _ in range(count):
        alpha, b = log_uniform(rng, (0.03, 1)), log_uniform(rng, (3e3, 1e5))
        model = YukawaModel(m_x_gev=b / alpha / 1e3, m_phi_mev=1, alpha=alpha, potential="mixed")
        times.append(timed(solve_frame, model)[0])
    show("median time", duration(np.median(times)))
    show("slowest", duration(max(times)))
    show("the slowest, over one sidmkit point", f"{max(times) / sidmkit_seconds:.2f}")


def draw_map(alpha, potential):
    """One contour a halo scale and level, as (m_φ, m_X) arrays."""
    curves = [regions.scattering_curve(alpha, potential, s.v0_kms) for s in regions.HALO_SCALES]
    return [[curve.contour(level) for level in LEVELS_CM2_G] for curve in curves]


def bench_maps(rng, count):
    print(f"The map at a new α: {count} couplings, three halo scales, three levels each")
    show("the first map, which also reads the tables", duration(timed(draw_map, 0.01, "mixed")[0]))
    times, direct = [], []
    for _ in range(count):
        alpha, potential = log_uniform(rng, SLIDERS["alpha"]), str(rng.choice(POTENTIALS))
        seconds, contours = timed(draw_map, alpha, potential)
        times.append(seconds)
        direct.append(_direct_map_seconds(rng, alpha, potential, contours))
    show_time("median time", np.median(times), 50e-3)
    show_time("slowest", max(times), 50e-3)
    show("baseline, estimated: a direct average at each node", duration(np.median(direct)))


def _direct_map_seconds(rng, alpha, potential, contours):
    """The time of one direct average a halo scale, times the nodes on that scale's curve."""
    total = 0.0
    for scale, ((m_phi, m_x), *_) in zip(regions.HALO_SCALES, contours, strict=True):
        i = rng.choice(np.flatnonzero(np.isfinite(m_x)))
        model = YukawaModel(m_x_gev=m_x[i], m_phi_mev=m_phi[i], alpha=alpha, potential=potential)
        total += len(m_x) * timed(model.mean_sigma_over_m, scale.v0_kms)[0]
    return total


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--baseline-rows", type=int, default=31, help="rows to give sidmkit")
    parser.add_argument("--curves", type=int, default=1000, help="models to draw a curve for")
    parser.add_argument("--maps", type=int, default=50, help="couplings to draw a map for")
    args = parser.parse_args()
    for name, value in vars(args).items():
        if value < (least := 0 if name == "seed" else 1):
            parser.error(f"--{name.replace('_', '-')} must be at least {least}, not {value}")

    pinned = hasattr(os, "sched_setaffinity")
    if pinned:
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print(
        f"{platform.machine()}, {'one core' if pinned else 'any core'}, "
        f"Python {platform.python_version()}, Numba {metadata.version('numba')}, seed {args.seed}"
    )
    sidm_model.warm_up()
    point_rng, curve_rng, map_rng, well_rng = np.random.default_rng(args.seed).spawn(4)
    sidmkit_seconds = bench_points(point_rng, args.baseline_rows)
    bench_curves(curve_rng, args.curves, sidmkit_seconds)
    bench_maps(map_rng, args.maps)
    bench_deep_wells(well_rng, args.maps, sidmkit_seconds)


if __name__ == "__main__":
    main()
