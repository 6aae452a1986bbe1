"""A verdict, its map and the search: `python -m tests.benchmarks.bench_verdict`."""

import itertools
import time

import numpy as np

import sidm_model
from sidm_model import Scenario, YukawaModel
from sidm_model.scenario import DECAYS, JUDGES
from sidm_model.scenario.maps import verdict_map
from sidm_model.scenario.search import search_allowed
from tests.benchmarks.bench_relic import plain_freeze_out_seconds
from tests.benchmarks.report import log_uniform, show, show_ratio

SIGNS = [("attractive", False), ("attractive", True), ("mixed", False), ("repulsive", True)]
KINDS = [
    Scenario(asymmetric=asymmetric, decays=decays, halos=halos).replace(potential=sign)
    for (sign, asymmetric), decays, halos in itertools.product(SIGNS, DECAYS, JUDGES)
]
# Each kind at a fixed α, and the symmetric ones at the relic coupling too
CASES = [(one, False) for one in KINDS] + [(one, True) for one in KINDS if not one.is_asymmetric]
KEYS = ("m_x_gev", "m_phi_mev", "alpha")


def cpu(function, *arguments):
    start = time.thread_time()
    result = function(*arguments)
    return time.thread_time() - start, result


def drawn_from(rng, scenario, keys=KEYS):
    sliders = YukawaModel.param
    return scenario.replace(**{key: log_uniform(rng, sliders[key].softbounds) for key in keys})


def direct_status(scenario, relic):
    alpha = scenario.relic.solve().alpha if relic else scenario.model.alpha
    return scenario.replace(alpha=alpha).verdict().status if alpha else "excluded"


def verdicts(rng, baseline):
    print("A verdict, over one plain freeze-out by SciPy: 160 models of every kind, in CPU time")
    models = [drawn_from(rng, kind) for kind in KINDS * 10]
    times = [cpu(one.verdict)[0] for one in models]
    show_ratio("median time", np.median(times), baseline, limit=0.02)
    show_ratio("95th percentile", np.percentile(times, 95), baseline)
    return np.median(times)


def maps(rng, baseline):
    print(f"The map, over a median verdict: {len(CASES)} kinds, each at a random α")
    times, vertices, anywhere, in_allowed = [], [], [], []
    for kind, relic in CASES:
        scenario = drawn_from(rng, kind)
        seconds, drawn = cpu(verdict_map, scenario, relic)
        times.append(seconds)
        regions = (drawn.allowed, drawn.passing, *drawn.excluded.values())
        vertices.append(sum(x.size for region in regions for x, _ in region))
        for point in (drawn_from(rng, scenario, KEYS[:2]) for _ in range(30)):
            colour = drawn.at(point.model.m_x_gev, point.model.m_phi_mev)[0]
            anywhere.append(colour == direct_status(point, relic))
        m_x, m_phi = np.meshgrid(10 ** rng.uniform(-2, 4, 300), 10 ** rng.uniform(-1, 4, 300))
        for i in rng.permutation(np.flatnonzero(drawn.at(m_x, m_phi)[0] == "allowed"))[:12]:
            point = scenario.replace(m_x_gev=m_x.flat[i], m_phi_mev=m_phi.flat[i])
            in_allowed.append(direct_status(point, relic) == "allowed")
    show_ratio("median time", np.median(times), baseline, limit=0.3)
    show_ratio("slowest", max(times), baseline, limit=0.3)
    show("vertices, at most", f"{max(vertices):,}")
    share = np.mean(anywhere)
    show(f"agrees at {len(anywhere)} random points", f"{share:.1%}", "≥ 97%", share >= 0.97)
    show(f"and at {len(in_allowed)} that are drawn as allowed", f"{np.mean(in_allowed):.1%}")


def searches(rng, baseline):
    print("The nearest allowed model, over a median verdict: each kind, from a random start")
    runs = [cpu(search_allowed, drawn_from(rng, kind), relic) for kind, relic in CASES]
    times, found = [run[0] for run in runs], [run[1].scenario for run in runs if run[1].scenario]
    show_ratio("median time", np.median(times), baseline, limit=2)
    show_ratio("slowest", max(times), baseline, limit=2)
    passed = sum(one.verdict().status == "allowed" for one in found)
    show("results that pass a verdict", f"{passed} of {len(found)}", "all", passed == len(found))


def main():
    sidm_model.warm_up()
    for kind in KINDS[2::4]:  # reads the tables, and imports SciPy
        verdict_map(kind)
        kind.verdict()
    rng = np.random.default_rng(7)
    verdict = verdicts(rng, np.median([plain_freeze_out_seconds() for _ in range(5)]))
    maps(rng, verdict)
    searches(rng, verdict)


if __name__ == "__main__":
    main()
