"""How far the paper's approximations are from the exact result.

It prints the tables that docs/physics.md sums up, and the effect of T_kd on the relic coupling.
A row samples its box log-uniformly. Its ratio is the median of formula over exact, and an error
is the larger of the two over the smaller, so 90% means a factor of 1.9 either way.

python -m tests.benchmarks.measure_approximations
"""

import numpy as np

from sidm_model import ThermalRelic, approximations, solver

SEED = 13023898
POINTS = 600
ANGULAR_POINTS = 100
SIGNS = ("attractive", "repulsive")
ERROR_COLUMNS = ["Ratio", "Median", "90%", "Worst", "Over 2×"]


def print_table(title, header, rows):
    print(f"\n## {title}\n")
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |")


def draw(*ranges, count=POINTS):
    """Log-uniform points in a box. Each box starts from the seed, so no row depends on another."""
    random = np.random.default_rng(SEED)
    return [np.exp(random.uniform(*np.log(span), count)) for span in ranges]


def span_text(span):
    return f"{span[0]:g} to {span[1]:g}"


def factor_text(factor):
    if factor > 1000:
        return "> 1000×"
    if factor >= 2:
        return f"{float(f'{factor:.2g}'):g}×"
    return "< 0.01%" if factor < 1.0001 else f"{float(f'{100 * (factor - 1):.2g}'):g}%"


def error_cells(approximate, exact):
    """The error is the larger of the two values over the smaller."""
    factors = np.exp(np.abs(np.log(approximate / exact)))
    levels = np.quantile(factors, [0.5, 0.9, 1])
    ratio = f"{np.median(approximate / exact):.2f}"
    return [ratio, *map(factor_text, levels), f"{np.mean(factors > 2):.0%}"]


def transfer_rows(formula, boxes):
    for kappas, bs, potentials in boxes:
        kappa, b = draw(kappas, bs)
        for potential in potentials:
            exact = solver.cross_section(kappa, b, potential)
            cells = error_cells(formula(kappa, b, potential), exact)
            yield [span_text(kappas), span_text(bs), potential, *cells]


def born():
    slow, fast = (0.01, 0.5), (100, 1000)
    boxes = [(slow, bs, SIGNS) for bs in [(0.001, 0.01), (0.01, 0.1), (0.1, 1), (1, 100)]]
    boxes += [((5, 100), (0.1, 1), SIGNS[:1])]
    boxes += [(fast, bs, SIGNS[:1]) for bs in [(1, 100), (1e3, 1e5)]]
    rows = transfer_rows(lambda kappa, b, _: approximations.born_transfer(kappa, b), boxes)
    print_table("Born", ["κ", "b", "Force", *ERROR_COLUMNS], rows)


def classical():
    def rows(potential, pieces):
        boxes = [((30, 300), betas) for betas in [(1e-5, 1e-3), *pieces]]
        boxes += [(kappas, (1, 1e3)) for kappas in [(5, 30), (0.5, 5), (0.05, 0.5)]]
        for kappas, betas in boxes:
            kappa, beta = draw(kappas, betas)
            b = 2 * beta * kappa**2
            kappa, b = kappa[b >= 1], b[b >= 1]
            fit = approximations.classical_transfer(kappa, b, potential)
            exact = solver.cross_section(kappa, b, potential)
            yield [span_text(kappas), span_text(betas), *error_cells(fit, exact)]

    header = ["κ", "β", *ERROR_COLUMNS]
    pieces = [(0.01, 0.1), (0.1, 10), (10, 1e3), (1e3, 5e3)]
    print_table("Classical, attractive", header, rows("attractive", pieces))
    pieces = [(0.01, 1), (1, 10), (10, 5e3)]
    print_table("Classical, repulsive", header, rows("repulsive", pieces))
    joins = [
        ("attractive", approximations.classical_attractive, 0.1),
        ("attractive", approximations.classical_attractive, 1e3),
        ("repulsive", approximations.classical_repulsive, 1),
    ]
    steps = [
        [name, f"{at:g}", f"{fit(at) / fit(at * (1 - 1e-9)) - 1:+.1%}"] for name, fit, at in joins
    ]
    print_table("Steps in the classical fits", ["Fit", "β", "Step"], steps)


def hulthen_cross_section():
    slow = (0.005, 0.1)
    boxes = [(slow, bs, SIGNS) for bs in [(0.01, 1), (1, 30), (30, 1000)]]
    boxes += [(kappas, (1, 1000), SIGNS) for kappas in [(0.1, 0.5), (0.5, 5)]]
    rows = transfer_rows(approximations.hulthen_transfer, boxes)
    print_table("Hulthén cross section", ["κ", "b", "Force", *ERROR_COLUMNS], rows)


def positions():
    def cell(value, exact):
        return f"{value:.5g} ({value / exact - 1:+.1%})"

    def row(n):
        s, zero, p = solver.resonance(n), solver.antiresonance(n), solver.resonance(n, 1)
        return [
            str(n),
            f"{s:.5g}",
            cell(approximations.hulthen_resonances(n)[-1], s),
            cell(approximations.hulthen_resonances(n, np.pi**2 / 6)[-1], s),
            f"{zero:.5g}",
            cell(approximations.hulthen_antiresonances(n)[-1], zero),
            f"{p:.5g}",
            cell(np.pi**2 / 6 * (n + 1) ** 2, p),
        ]

    header = ["n", "s resonance", "1.6 n²", "π²n²/6", "Antiresonance", "1.6 r²"]
    header += ["p resonance", "π²(n + 1)²/6"]
    print_table("Positions", header, map(row, [1, 2, 3, 5, 10, 30]))


def hulthen_sommerfeld():
    def rows():
        boxes = [((0.005, 5), (0.01, 1), SIGNS[:1]), ((0.005, 0.1), (1, 1000), SIGNS[:1])]
        boxes += [((0.1, 1), (1, 1000), SIGNS[:1]), ((1, 10), (1, 1000), SIGNS[:1])]
        boxes += [((10, 1000), (1, 1000), SIGNS[:1])]
        boxes += [((0.005, 1), bs, SIGNS[1:]) for bs in [(1, 30), (30, 1000)]]
        for ell, wave in enumerate(["S_s", "S_p"]):
            for kappas, bs, (potential,) in boxes:
                kappa, b = draw(kappas, bs)
                formula = approximations.hulthen_sommerfeld(kappa, b, potential, ell)
                cells = error_cells(formula, solver.sommerfeld(kappa, b, potential, ell))
                yield [wave, span_text(kappas), span_text(bs), potential, *cells]

    print_table("Hulthén Sommerfeld factors", ["Factor", "κ", "b", "Force", *ERROR_COLUMNS], rows())


def angular_models(kappas, betas):
    kappa, beta = draw(kappas, betas, count=ANGULAR_POINTS)
    return kappa[:, None], (2 * beta * kappa**2)[:, None]


def rutherford():
    def rows():
        cosines = np.linspace(-0.9, 0.9, 19)
        boxes = [((10, 50), betas) for betas in [(1e-4, 0.01), (0.01, 0.1), (0.1, 1), (1, 10)]]
        for kappas, betas in [*boxes, ((0.5, 5), (1e-4, 0.01))]:
            kappa, b = angular_models(kappas, betas)
            formula = approximations.rutherford(kappa, b, cosines)
            for potential in SIGNS:
                cells = error_cells(formula, solver.differential(kappa, b, potential, cosines))
                yield [span_text(kappas), span_text(betas), potential, *cells]

    print_table("Rutherford", ["κ", "β", "Force", *ERROR_COLUMNS], rows())


def isotropy():
    """Isotropic scattering with the true σ_T has σ_V = ⅔ σ_T."""

    def rows():
        boxes = [("b", kappas, (0.01, 1000)) for kappas in [(0.005, 0.1), (0.1, 0.5)]]
        boxes += [("β", (5, 50), betas) for betas in [(100, 1e4), (1, 100), (0.1, 1), (1e-4, 0.1)]]
        for name, kappas, strengths in boxes:
            kappa, strength = draw(kappas, strengths)
            b = strength if name == "b" else 2 * strength * kappa**2
            for potential in SIGNS:
                isotropic = 2 / 3 * solver.cross_section(kappa, b, potential)
                exact = solver.cross_section(kappa, b, potential, "viscosity")
                where = [span_text(kappas), f"{name}: {span_text(strengths)}", potential]
                yield [*where, *error_cells(isotropic, exact)]

    print_table("Isotropy", ["κ", "Strength", "Force", *ERROR_COLUMNS], rows())


def freeze_out_estimate():
    def row(mediator, mass):
        relic = ThermalRelic(m_x_gev=mass, m_phi_mev=10, mediator=mediator)
        alpha = relic.solve().alpha
        exact, (x_f, omega_h2) = relic.freeze_out(alpha), relic.estimated_freeze_out(alpha)
        error = f"{omega_h2 / exact.omega_h2 - 1:+.1%}"
        return [mediator, f"{mass:g}", f"{exact.x_f:.1f}", f"{x_f:.1f}", error]

    masses = [0.1, 1, 10, 100, 1000, 10000]
    rows = [row(mediator, mass) for mediator in ("vector", "scalar") for mass in masses]
    header = ["Mediator", "m_X, GeV", "x_f, integrated", "x_f, estimated", "Error in Ωh²"]
    print_table("Freeze-out estimate", header, rows)


def kinetic_decoupling():
    def change(mass, mediator, conventions):
        relic = ThermalRelic(m_x_gev=mass, m_phi_mev=10, mediator=mediator, conventions=conventions)
        late = relic.solve().alpha
        relic.t_kd_mev = 1e3
        return relic.solve().alpha / late - 1

    def row(mediator, conventions):
        scan = np.geomspace(100, 1e4, 61)
        changes = np.array([change(mass, mediator, conventions) for mass in scan])
        worst = np.abs(changes).argmax()
        return [
            f"{mediator}, {conventions}",
            *(f"{change(mass, mediator, conventions):+z.1%}" for mass in masses),
            f"{changes[worst]:+.1%} at {scan[worst]:.0f} GeV",
            f"{np.mean(np.abs(changes) > 0.03):.0%}",
        ]

    masses = [1, 10, 30, 100, 300, 1000, 3000, 10000]
    rows = [row(m, c) for m in ("vector", "scalar") for c in ("exact", "paper")]
    header = ["m_X, GeV", *map(str, masses), "Worst of scan", "Over 3%"]
    print_table("Change in α from T_kd = 1 MeV to 1 GeV", header, rows)


def main():
    born()
    classical()
    hulthen_cross_section()
    positions()
    hulthen_sommerfeld()
    rutherford()
    isotropy()
    freeze_out_estimate()
    kinetic_decoupling()


if __name__ == "__main__":
    main()
