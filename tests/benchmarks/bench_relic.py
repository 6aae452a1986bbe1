"""The relic coupling and its map: `python -m tests.benchmarks.bench_relic`."""

import numpy as np

import sidm_model
from sidm_model import ThermalRelic, YukawaModel, regions
from sidm_model.relic import MEDIATORS, POTENTIAL_OF, maps
from tests.benchmarks.report import duration, log_uniform, show, show_time, timed

CONTOURS = [(10, 0.1), (10, 1), (10, 10), (200, 0.1), (200, 1), (1000, 0.1), (1000, 1)]


def couplings(rng):
    print("One relic coupling: 400 models across the sliders")
    relics = [
        ThermalRelic(
            m_x_gev=log_uniform(rng, (0.01, 1e4)),
            m_phi_mev=log_uniform(rng, (0.1, 1e4)),
            mediator=MEDIATORS[index % 2],
        )
        for index in range(400)
    ]
    times = [timed(relic.solve)[0] for relic in relics]
    show_time("median time", np.median(times), 0.03)
    show_time("99th percentile", np.percentile(times, 99), 0.03)
    show("slowest", duration(max(times)))
    return np.median(times)


def level_error(mediator, v0_kms, level, m_phi, m_x):
    masses = {"m_x_gev": m_x, "m_phi_mev": m_phi}
    alpha = ThermalRelic(**masses, mediator=mediator).solve().alpha
    model = YukawaModel(**masses, alpha=alpha, potential=POTENTIAL_OF[mediator])
    return model.mean_sigma_over_m(v0_kms) / level - 1


def relic_map(rng, mediator, one_coupling):
    print(f"The map at the relic coupling, {mediator} mediator: seven contours, nothing cached")
    seconds, contours = timed(lambda: [maps.relic_map(mediator).contour(*c) for c in CONTOURS])
    show_time("time", seconds, 0.5)
    vertices = sum(m_x.size for _, m_x in contours)
    show("baseline, estimated: a coupling at each vertex", duration(vertices * one_coupling))
    errors = []
    for (v0_kms, level), contour in zip(CONTOURS, contours, strict=True):
        # Points evenly spread along the drawn line, so nearly all lie between vertices
        logs = np.log10(contour)
        shown = (abs(logs[0] - 1.5) < 2.5) & (abs(logs[1] - 1) < 3)
        lengths = np.hypot(*np.diff(logs)) * shown[1:] * shown[:-1]
        for start in rng.choice(lengths.size, 40, p=lengths / lengths.sum()):
            point = logs[:, start] + rng.random() * (logs[:, start + 1] - logs[:, start])
            errors.append(level_error(mediator, v0_kms, level, *10**point))
    share = np.mean(np.abs(errors) < 0.02)
    show(f"of {len(errors)} points, within 2% of the level", f"{share:.1%}", "≥ 95%", share >= 0.95)


if __name__ == "__main__":
    sidm_model.warm_up()
    regions.scattering_curve(0.01, "mixed", 10)  # the page has read these tables already
    random = np.random.default_rng(0)
    median = couplings(random)
    for name in MEDIATORS:
        relic_map(random, name, median)
