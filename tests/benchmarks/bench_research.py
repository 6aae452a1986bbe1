"""The fit and the scan: `python -m tests.benchmarks.bench_research`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

import sidm_model
from sidm_model import ThermalRelic, YukawaModel
from sidm_model.observations import chi2, fit_masses, parse_measurements, published_measurements
from tests.benchmarks.report import log_uniform, show, show_ratio, timed
from tests.sidm_model.observations.test_fit import synthetic

# The sliders' whole ranges, in 101,614 models
GRID = ["--m-x-gev", "0.01:1e4:47", "--m-phi-mev", "0.1:1e4:46", "--alpha", "1e-6:1:47"]


def grid_search_seconds(data, alpha):
    """The baseline of a fit: χ² at 100 × 100 masses, estimated from 30 of them."""
    rng = np.random.default_rng(0)
    masses = [(log_uniform(rng, (0.01, 1e4)), log_uniform(rng, (0.1, 1e4))) for _ in range(30)]
    models = [YukawaModel(m_x_gev=x, m_phi_mev=phi, alpha=alpha) for x, phi in masses]
    return timed(lambda: [chi2(model, data) for model in models])[0] * 100**2 / len(models)


def fits():
    print("The global fit, over a 100 × 100 grid (estimated): 12 fixed couplings, both relic ones")
    baseline = grid_search_seconds(published_measurements(), 1e-3)
    choices = [
        {"alpha": alpha, "potential": potential}
        for alpha in np.geomspace(1e-6, 1, 4)
        for potential in sidm_model.POTENTIALS
    ] + [{"relic": ThermalRelic(mediator=mediator)} for mediator in ("vector", "scalar")]
    times = [timed(lambda choice=choice: fit_masses(**choice))[0] for choice in choices]
    show_ratio("median time", np.median(times), baseline)
    show_ratio("slowest", max(times), baseline, limit=5)

    print("The slowest kind of data: from a deep well, over 2 to 15,000 km/s")
    model = YukawaModel(m_x_gev=3000, m_phi_mev=30, alpha=1.0)
    data = synthetic(model, 0.2, seed=0, velocities=np.geomspace(2, 15_000, 18))
    show_ratio("time", timed(fit_masses, data, 1.0)[0], grid_search_seconds(data, 1.0), limit=5)

    header, *rows = published_measurements().to_csv().splitlines()
    times = []
    for count in (1000, 10_000):
        content = "\n".join([header, *(rows * 600)[:count]]).encode()
        times.append(timed(lambda table=content: fit_masses(parse_measurements(table), 0.01))[0])
    print("Reading and fitting a long table")
    show_ratio("10,000 rows, over 1,000", times[1], times[0], limit=5)


def memory(process):
    return sum(one.memory_info().rss for one in [process, *process.children(recursive=True)]) / 1e6


def scan():
    print("sidm scan: 101,614 attractive models across the sliders, on all cores")
    with tempfile.TemporaryDirectory() as folder:
        out, start, used = Path(folder) / "scan.csv", time.perf_counter(), []
        command = [Path(sys.executable).with_name("sidm"), "scan", *GRID, "--out", out]
        process = psutil.Popen(command, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            try:
                used.append(memory(process))
                process.wait(1)
            except psutil.Error:  # still running, or a worker has just ended
                continue
        elapsed = time.perf_counter() - start
        show(
            "memory at the end, over that a third of the way",
            f"{max(used[-5:]) / used[len(used) // 3]:.2f}×",
        )
        rows = np.loadtxt(out, delimiter=",", skiprows=1, usecols=(0, 1, 2, 4, 5, 6))
    sample = np.random.default_rng(0).choice(rows, 400)
    models = [YukawaModel(m_x_gev=x, m_phi_mev=phi, alpha=alpha) for x, phi, alpha in sample[:, :3]]
    seconds, direct = timed(lambda: [model.mean_sigma_over_m([10, 200, 1000]) for model in models])
    baseline = seconds * len(rows) / len(sample)
    show_ratio("time, over direct averages, one core (estimated)", elapsed, baseline, limit=120)
    differences = abs(sample[:, 3:] / direct - 1)
    show("of 1,200 averages, within 5e-3 of those", f"{np.mean(differences <= 5e-3):.2%}")
    show("worst difference", f"{differences.max():.1e}", "≤ 5e-3", differences.max() <= 5e-3)


if __name__ == "__main__":
    sidm_model.warm_up()
    fits()
    scan()
