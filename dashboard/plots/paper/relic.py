"""Figs. 8 and 9 and Table I: the coupling that the relic density fixes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dashboard.plots.paper.figure import Content, Figure, Link, borrowed, counted, last_of, link
from dashboard.plots.paper.halos import LEVELS, allowed_panel
from dashboard.plots.relic.freeze_out import RELIC_COUPLING, curve_labels
from dashboard.plots.spec import Columns, Drawing, Layer, Table, columns
from dashboard.plots.typeset import rounded, to_text
from dashboard.state.progress import Progress
from sidm_model import ThermalRelic, YukawaModel, solver
from sidm_model.benchmarks import model_at, resonant_relic
from sidm_model.checks import Floats
from sidm_model.relic import MEDIATORS, maps

_M_PHI_MEV = 10.0
_M_X_GEV = (10.0, 1e4)
# The paper's Table I: σ_T/m_X in cm²/g at 10 km/s → m_X in GeV, m_φ in MeV and α
_PRINTED = {1.0: (210.0, 2800.0, 0.023), 10.0: (100.0, 670.0, 0.011)}
_NAMES = {"exact": "Exact relic conventions", "paper": "The paper’s relic conventions"}
_CONVENTIONS = {
    "exact": "Exact conventions: exact $S$, ⅜ in the scalar rate, $Ωh^2$ = 0.120.",
    "paper": "The paper’s conventions: Hulthén’s $S$, ¾ in the scalar rate, $Ωh^2$ = 0.11.",
}


def _relic_link(mediator: str, conventions: str, m_x_gev: float) -> Link:
    masses = {"m_x_gev": m_x_gev, "m_phi_mev": _M_PHI_MEV, "v_kms": 10.0}
    freeze_out = {"conventions": conventions, "relic_sommerfeld": True, "t_kd_mev": maps.T_KD_MEV}
    return masses | freeze_out | {"bound_states": True, "coupling": mediator}


def _couplings(mediator: str, conventions: str, sommerfeld: bool, masses: Floats) -> Columns:
    relic = ThermalRelic(
        m_phi_mev=_M_PHI_MEV, mediator=mediator, conventions=conventions, sommerfeld=sommerfeld
    )
    points = []
    for relic.m_x_gev in masses:
        if alpha := relic.solve().alpha:
            points.append((relic.m_x_gev, alpha))
    return columns(*np.transpose(points))


def _passes_8(conventions: str, progress: Progress) -> Iterator[Content]:
    masses = np.geomspace(*_M_X_GEV, 46)
    yield _figure_8(conventions, masses[::7], lambda _: None)
    yield _figure_8(conventions, masses, progress)


def _figure_8(conventions: str, masses: Floats, progress: Progress) -> Content:
    panels = []
    for mediator in counted(MEDIATORS, progress):
        layers = {
            "enhanced": _couplings(mediator, conventions, True, masses),
            "plain": _couplings(mediator, conventions, False, masses),
        }
        labels = {"title": f"{mediator.capitalize()} mediator"} | curve_labels(
            mediator, conventions
        )
        plot = borrowed(RELIC_COUPLING, f"figure_8_{mediator}", _M_X_GEV, (1e-4, 1.0))
        panels.append((plot, Drawing(layers, labels=labels, note=_CONVENTIONS[conventions])))
    models = {f"{m.capitalize()}, 1 TeV": _relic_link(m, conventions, 1e3) for m in MEDIATORS}
    return Content(panels, models)


def _figure_9(conventions: str, progress: Progress) -> Content:
    panels, models = [], {}
    for mediator in counted(MEDIATORS, progress):
        models[f"{mediator.capitalize()} mediator"] = values = _relic_link(
            mediator, conventions, 30
        )
        sign = "both signs averaged" if mediator == "vector" else "attractive"
        title = f"{mediator.capitalize()} mediator, {sign}"
        plot, drawing = allowed_panel(f"figure_9_{mediator}", title, values)
        if mediator == "scalar":
            found = [resonant_relic(level, conventions=conventions) for level in _PRINTED]
            crosses = columns([m.m_phi_mev for m in found], [m.m_x_gev for m in found])
            plot = replace(plot, layers=(*plot.layers, Layer("table", "Table I", "cross", size=10)))
            drawing = replace(drawing, layers={**drawing.layers, "table": crosses})
        panels.append((plot, replace(drawing, note=f"{drawing.note} {_NAMES[conventions]}.")))
    return Content(panels, models)


def _numbers(model: YukawaModel, conventions: str) -> list[float]:
    relic = ThermalRelic(
        m_x_gev=model.m_x_gev, m_phi_mev=model.m_phi_mev, mediator="scalar", conventions=conventions
    )
    results = model.b, model.sigma_over_m(10.0), relic.omega_h2(model.alpha)
    return [float(value) for value in (model.m_x_gev, model.m_phi_mev, model.alpha, *results)]


def _row(source: str, numbers: list[float]) -> tuple[str, ...]:
    *given, b, sigma, omega_h2 = numbers
    return source, *(f"{x:.6g}" for x in given), f"{b:.5f}", rounded(sigma), rounded(omega_h2)


def _table(conventions: str, progress: Progress) -> Content:
    groups, models = [], {}
    values: list[tuple[str | float, ...]] = []
    for level, (m_x_gev, m_phi_mev, alpha) in counted(list(_PRINTED.items()), progress):
        solved = resonant_relic(level, conventions=conventions)
        printed = YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha)
        versions = {
            f"Solved for {level:g} cm²/g": solved,
            "As printed": printed,
            "Printed, $m_φ$ on resonance": model_at(solver.resonance(1, 0), m_x_gev, alpha),
        }
        rows = {source: _numbers(model, conventions) for source, model in versions.items()}
        groups.append([_row(*row) for row in rows.items()])
        values += [(to_text(source), *numbers) for source, numbers in rows.items()]
        models[f"{level:g} cm²/g, solved"] = link(solved, mediator="scalar")
        models[f"{level:g} cm²/g, as printed"] = link(printed, mediator="scalar")
    heads = ("Model", "$m_X$ (GeV)", "$m_φ$ (MeV)", "$α_X$", "$b$", "$σ_T/m_X$ (cm²/g)", "$Ωh^2$")
    note = f"$σ_T$ is at 10 km/s, and the mediator is a scalar. {_CONVENTIONS[conventions]}"
    return Content([], models, Table(heads, groups, note, values))


FIGURE_8 = Figure(
    "8",
    "The coupling that gives the relic density",
    "From the Boltzmann equation, with $m_φ$ = 10 MeV and kinetic decoupling at 1 MeV. A vector "
    "mediator annihilates in the s wave and a scalar in the p wave. Sommerfeld enhancement lowers "
    "the coupling that is needed, markedly so above a TeV. In exact conventions the vector also "
    "captures pairs into bound states, which the paper leaves out. Of several couplings beside a "
    "resonance, the largest is drawn. A curve ends before $α_X$ passes 1.",
    "the ranges, and the mass that the buttons load.",
    last_of(_passes_8),
    uses_conventions=True,
    passes=_passes_8,
)
FIGURE_9 = Figure(
    "9",
    "Allowed masses at the relic coupling",
    f"As Fig. 6, but at each point $α_X$ gives the observed density. {LEVELS} The crosses are the "
    "two models of Table I, solved in the same conventions.",
    "the ranges. The buttons load $m_X$ = 30 GeV and $m_φ$ = 10 MeV.",
    _figure_9,
    uses_conventions=True,
)
TABLE_1 = Figure(
    "table",
    "Benchmarks on the s-wave resonance",
    "On the first resonance $σ_T = 16π/(m_X v)^2$, so the wanted cross section fixes $m_X$. The "
    "relic density and the resonance then fix $α_X$ and $m_φ$. The printed values are rounded, "
    "which is enough to miss the resonance; the paper’s conventions give back its couplings.",
    "the rows that move the printed $m_φ$ onto the resonance.",
    _table,
    uses_conventions=True,
)
