"""The relic coupling and its map: `python -m tests.benchmarks.bench_relic`."""

import time

import numpy as np

import sidm_model
from sidm_model import ThermalRelic, YukawaModel, regions
from sidm_model.relic import MEDIATORS, POTENTIAL_OF, maps
from tests.benchmarks.report import duration, log_uniform, show, show_time, timed

CONTOURS = [(10, 0.1), (10, 1), (10, 10), (200, 0.1), (200, 1), (1000, 0.1), (1000, 1)]


def couplings(rng):
    print("One relic coupling: 1000 models across the sliders, in CPU time")
    relics = [
        ThermalRelic(
            m_x_gev=log_uniform(rng, (0.01, 1e4)),
            m_phi_mev=log_uniform(rng, (0.1, 1e4)),
            mediator=MEDIATORS[index % 2],
        )
        for index in range(1000)
    ]
    times = []
    for relic in relics:
        start = time.thread_time()
        relic.solve()
        times.append(time.thread_time() - start)
    show_time("median time", np.median(times), 0.03)
    show_time("99th percentile", np.percentile(times, 99), 0.03)
    show("slowest", duration(max(times)))
    return np.median(times)


def level_error(mediator, v0_kms, level, m_phi, m_x):
    masses = {"m_x_gev": m_x, "m_phi_mev": m_phi}
    alpha = ThermalRelic(**masses, mediator=mediator).solve().alpha
    model = YukawaModel(**masses, alpha=alpha, potential=POTENTIAL_OF[mediator])
    return model.mean_sigma_over_m(v0_kms) / level - 1


def along_the_line(contour, count):
    """Points evenly spread over the part that the page shows, and that part's length in decades."""
    logs = np.log10(contour)
    shown = (abs(logs[0] - 1.5) < 2.5) & (abs(logs[1] - 1) < 3)
    so_far = np.append(0, np.cumsum(np.where(shown[1:] & shown[:-1], np.hypot(*np.diff(logs)), 0)))
    wanted = (np.arange(count) + 0.5) / count * so_far[-1]
    return 10 ** np.transpose([np.interp(wanted, so_far, row) for row in logs]), so_far[-1]


def relic_map(mediator, one_coupling):
    print(f"The map at the relic coupling, {mediator} mediator: seven contours, nothing cached")
    seconds, contours = timed(
        lambda: [maps.relic_map(mediator).contour(*c, gaps=True) for c in CONTOURS]
    )
    show_time("time", seconds, 0.5)
    vertices = sum(m_x.size for _, m_x in contours)
    show("baseline, estimated: a coupling at each vertex", duration(vertices * one_coupling))
    within, lengths = [], []
    for (v0_kms, level), contour in zip(CONTOURS, contours, strict=True):
        points, length = along_the_line(contour, 100)
        errors = [level_error(mediator, v0_kms, level, *point) for point in points]
        within.append(np.mean(np.abs(errors) < 0.01))
        lengths.append(length)
    for speed in sorted({v0_kms for v0_kms, _ in CONTOURS}):
        own = [v0_kms == speed for v0_kms, _ in CONTOURS]
        share = np.average(within, weights=np.multiply(lengths, own))
        show(
            f"at {speed} km/s, length within 1% of the level",
            f"{share:.1%}",
            "≥ 97%",
            share >= 0.97,
        )


if __name__ == "__main__":
    sidm_model.warm_up()
    regions.scattering_curve(0.01, "mixed", 10)  # the page has read these tables already
    median = couplings(np.random.default_rng(0))
    for name in MEDIATORS:
        relic_map(name, median)
