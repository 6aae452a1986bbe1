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
from sidm_model.observations import fit_masses, parse_measurements, published_measurements
from tests.benchmarks.report import duration, show, show_time, timed
from tests.sidm_model.observations.test_fit import synthetic

# The sliders' whole ranges, in 101,614 models
GRID = ["--m-x-gev", "0.01:1e4:47", "--m-phi-mev", "0.1:1e4:46", "--alpha", "1e-6:1:47"]


def fits():
    print("The global fit: 21 fixed couplings and both relic ones")
    choices = [
        {"alpha": alpha, "potential": potential}
        for alpha in np.geomspace(1e-6, 1, 7)
        for potential in sidm_model.POTENTIALS
    ] + [{"relic": ThermalRelic(mediator=mediator)} for mediator in ("vector", "scalar")]
    times = [timed(lambda choice=choice: fit_masses(**choice))[0] for choice in choices]
    show("median time", duration(np.median(times)))
    show_time("slowest", max(times), 5)

    print("The slowest kind of data: from a deep well, over 2 to 15,000 km/s")
    model = YukawaModel(m_x_gev=3000, m_phi_mev=30, alpha=1.0)
    data = synthetic(model, 0.2, seed=0, velocities=np.geomspace(2, 15_000, 18))
    show_time("time", timed(fit_masses, data, 1.0)[0], 5)

    header, *rows = published_measurements().to_csv().splitlines()
    times = []
    for count in (1000, 10_000):
        content = "\n".join([header, *(rows * 600)[:count]]).encode()
        times.append(timed(lambda table=content: fit_masses(parse_measurements(table), 0.01))[0])
    show_time("reading and fitting 10,000 rows", times[1], 5)
    show(
        "over the time for 1,000", f"{times[1] / times[0]:.1f}×", "≤ 10×", times[1] <= 10 * times[0]
    )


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
        show_time("time", time.perf_counter() - start, 120)
        show(
            "memory at the end, over that a third of the way",
            f"{max(used[-5:]) / used[len(used) // 3]:.2f}×",
        )
        rows = np.loadtxt(out, delimiter=",", skiprows=1, usecols=(0, 1, 2, 4, 5, 6))
    sample = np.random.default_rng(0).choice(rows, 1000)
    models = [YukawaModel(m_x_gev=x, m_phi_mev=phi, alpha=alpha) for x, phi, alpha in sample[:, :3]]
    seconds, direct = timed(lambda: [model.mean_sigma_over_m([10, 200, 1000]) for model in models])
    show("baseline, estimated: direct averages on one core", duration(seconds * len(rows) / 1000))
    differences = abs(sample[:, 3:] / direct - 1)
    show("of 3,000 averages, within 5e-3 of those", f"{np.mean(differences <= 5e-3):.2%}")
    show("worst difference", f"{differences.max():.1e}", "≤ 5e-3", differences.max() <= 5e-3)


if __name__ == "__main__":
    sidm_model.warm_up()
    fits()
    scan()
