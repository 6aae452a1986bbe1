"""How much of each drawn line lies within 1% of the solver. docs/physics.md quotes it:

python -m tests.benchmarks.measure_lines
"""

import itertools

import numpy as np

from sidm_model import POTENTIALS, YukawaModel, regions, solver
from tests.benchmarks.measure_approximations import SEED, SIGNS, print_table
from tests.benchmarks.report import log_uniform
from tests.sidm_model import along_lines

POINTS = 200
ALPHAS = np.geomspace(1e-6, 1, 7)
V0_KMS = (1, 10, 50, 200, 1000, 1e4)
LEVELS_CM2_G = (1e-4, 1e4)


def _resolved(potentials):
    for alpha, potential, v0_kms in itertools.product(ALPHAS, potentials, V0_KMS):
        if potential == "repulsive" or regions.resolves_spikes(alpha, v0_kms):
            yield alpha, potential, v0_kms


def contours(random):
    for case in _resolved(POTENTIALS):
        level = log_uniform(random, LEVELS_CM2_G)
        yield along_lines.contour_errors(*case, level, POINTS, random)


def mean_factors(random):
    for case in _resolved(SIGNS):
        yield along_lines.mean_sommerfeld_errors(*case, POINTS, random)


def factors(random):
    """The sliders' corners, random settings, and p-wave peaks from broad to a hair's breadth."""
    ranges = along_lines.M_X_GEV, along_lines.M_PHI_MEV, (ALPHAS[0], ALPHAS[-1])
    settings = list(itertools.product(*ranges))
    settings += [[log_uniform(random, span) for span in ranges] for _ in range(60)]
    for n, below in itertools.product((1, 4, 20), (1e-2, 1e-3, 1e-5, 1e-7)):
        settings.append((100, 1e4 / (solver.resonance(n, 1) * (1 - below)), 0.1))
    for (m_x, m_phi, alpha), sign, ell in itertools.product(settings, SIGNS, (0, 1)):
        model = YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, potential=sign)
        yield along_lines.sommerfeld_errors(model, ell, POINTS, random)


def _row(label, measure):
    lines = [abs(errors) for errors in measure(np.random.default_rng(SEED)) if errors.size]
    shares = [np.mean(errors < 0.01) for errors in lines]
    return [label, str(len(lines)), f"{np.mean(shares):.2%}", f"{min(shares):.1%}"]


def main():
    measures = {
        "Contours of ⟨σ_T⟩/m at fixed α": contours,
        "⟨S⟩ against m_X/m_φ": mean_factors,
        "S against v": factors,
    }
    header = ["Line", "Lines tried", "Points within 1%", "On the worst line"]
    print_table("Between the vertices", header, itertools.starmap(_row, measures.items()))


if __name__ == "__main__":
    main()
