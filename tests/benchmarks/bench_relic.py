"""The relic coupling and its map: `python -m tests.benchmarks.bench_relic`."""

import math
import time

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import kn

import sidm_model
from sidm_model import ThermalRelic, YukawaModel, regions
from sidm_model.relic import MEDIATORS, POTENTIAL_OF, maps
from sidm_model.relic.plasma import degrees_of_freedom
from tests.benchmarks.report import log_uniform, show, show_ratio, timed

CONTOURS = [(10, 0.1), (10, 1), (10, 10), (200, 0.1), (200, 1), (1000, 0.1), (1000, 1)]


def plain_freeze_out_seconds(mass=30.0, alpha=4e-3):
    """CPU time for one Boltzmann equation by SciPy: at a known α, with no Sommerfeld factor."""

    def plasma(x):
        g_rho, g_s, reheating = (g[0] for g in degrees_of_freedom(np.array([mass / x])))
        rate = math.sqrt(math.pi / 45) * 1.22089e19 * mass / x * g_s / math.sqrt(g_rho) * reheating
        return rate, 45 / (2 * math.pi**4) * x**2 * kn(2, x) / g_s

    def slope(log_x, log_y):
        rate, equilibrium = plasma(math.exp(log_x))
        sigma_v = math.pi * (alpha / mass) ** 2
        return -rate * sigma_v * (np.exp(log_y) - equilibrium**2 * np.exp(-log_y))

    start = time.thread_time()
    first = [math.log(plasma(8.0)[1])]
    assert solve_ivp(slope, np.log([8, 1e6]), first, "LSODA", rtol=1e-6, first_step=1e-9).success
    return time.thread_time() - start


def couplings(rng):
    print("One relic coupling, over one plain freeze-out by SciPy: 1000 models, in CPU time")
    baseline = np.median([plain_freeze_out_seconds() for _ in range(5)])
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
    show_ratio("median time", np.median(times), baseline, limit=0.03)
    show_ratio("99th percentile", np.percentile(times, 99), baseline, limit=0.03)
    show_ratio("slowest", max(times), baseline)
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
    vertices = sum(m_x.size for _, m_x in contours)
    baseline = vertices * one_coupling
    show_ratio("time, over a coupling at each vertex (estimated)", seconds, baseline, limit=0.5)
    within, lengths = [], []
    for (v0_kms, level), contour in zip(CONTOURS, contours, strict=True):
        points, length = along_the_line(contour, 60)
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
