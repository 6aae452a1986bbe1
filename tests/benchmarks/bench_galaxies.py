"""Cores and fits of galaxies: `python -m tests.benchmarks.bench_galaxies`.

The fits are of SPARC if SIDM_SPARC_FOLDER names its files, and else of the synthetic galaxies.
"""

import os
import time

import numpy as np

from sidm_model import Halo, YukawaModel, kernels
from sidm_model.galaxies import fit_galaxy, isothermal_core, read_galaxies, synthetic_galaxies
from sidm_model.galaxies.synthetic import TRUE_PARTICLE
from tests.benchmarks.report import log_uniform, show, show_ratio, show_time
from tests.sidm_model.galaxies.plain_jeans import hernquist, plain_core


def cpu_timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return time.process_time() - start, result


def cores(rng, count=60):
    print(f"One core with baryons, over plain SciPy's: {count} halos, in CPU time")
    cases = []
    for _ in range(count):
        halo = Halo(m200_msun=log_uniform(rng, (1e9, 1e12)))
        mass = halo.m200_msun * log_uniform(rng, (1e-3, 3e-2))
        stars = hernquist(mass, halo.initial.r_s * log_uniform(rng, (0.1, 1)))
        cases.append((halo, log_uniform(rng, (0.1, 10)), stars))
    found = [isothermal_core(*case) for case in cases]
    # One call is so short that a busy machine doubles it.
    ours = [np.median([cpu_timed(isothermal_core, *case)[0] for _ in range(5)]) for case in cases]
    theirs, plain = zip(*(cpu_timed(plain_core, *case) for case in cases), strict=True)
    show_ratio("median", np.median(ours), np.median(theirs), limit=5e-4)
    show_time("slowest", max(ours), 5e-4)
    errors = [
        abs(np.divide((core.r1_kpc, core.central_density, core.dispersion_kms), other) - 1).max()
        for core, other in zip(found, plain, strict=True)
        if core and other
    ]
    label = f"largest difference, of {len(errors)} that both solve"
    show(label, f"{max(errors):.2%}", "≤ 0.5%", max(errors) <= 5e-3)


def fits():
    folder = os.environ.get("SIDM_SPARC_FOLDER")
    galaxies = read_galaxies(folder) if folder else synthetic_galaxies()
    print(f"One fit: {len(galaxies)} galaxies, in CPU time")
    particle = YukawaModel(**TRUE_PARTICLE, potential="repulsive")
    for label, model in (("3 cm²/g", 3.0), ("a particle model", particle)):
        timings = [cpu_timed(fit_galaxy, galaxy, model) for galaxy in galaxies.values()]
        seconds, found = zip(*timings, strict=True)
        show_time(f"{label}, median", np.median(seconds), 0.3)
        show(f"{label}, slowest", f"{max(seconds):.2f} s")
        show(f"{label}, at the model's end", sum(fit.at_end for fit in found))


if __name__ == "__main__":
    kernels.warm_up()
    cores(np.random.default_rng(1))
    fits()
