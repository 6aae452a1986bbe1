"""Figs. 3 and 4: the cross section against velocity, for a ladder of b."""

from collections.abc import Sequence

from dashboard.plots.marks import VELOCITY_AXIS
from dashboard.plots.paper.figure import SIGMA_M2, Content, Figure, Link, counted, link
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, Span, columns, on_log_axis, select
from dashboard.state.progress import Progress
from sidm_model import solver
from sidm_model.benchmarks import model_at

_ALPHA = 1e-2


def _panel(
    key: str, title: str, ladder: Sequence[float], potential: str, limits: Span
) -> tuple[Plot, Drawing]:
    layers, data = [], {}
    for index, b in enumerate(ladder):
        # At m_X = 1 GeV, σ/m_X is σ m_X² in the axis's units.
        model = model_at(b, 1.0, _ALPHA, potential)
        v, sigma = model.sigma_curve(points=500)
        fit, valid = model.approximate_sigma_over_m("classical", v)
        name, label, color = f"curve_{index}", f"$b$ = {b:.4g}", f"wave_{index}"
        layers.append(Layer(name, label, color=color, width=1.8))
        layers.append(Layer(f"fit_{index}", color=color, dash="dashed", width=1.2))
        data[name] = on_log_axis(columns(v, sigma))
        data[f"fit_{index}"] = select(columns(v, fit), valid)
    # One entry in the legend stands for all the dashed curves.
    layers.append(Layer("fit", "Classical fit", color="muted", dash="dashed", width=1.2))
    plot = Plot(key, title, VELOCITY_AXIS, Axis(SIGMA_M2, limits), tuple(layers), ())
    return plot, Drawing(data | {"fit": columns([], [])})


def _dwarf_models(ladder: Sequence[float], potential: str) -> dict[str, Link]:
    """Each with the m_X that gives 1 cm²/g at 10 km/s."""
    masses = [model_at(b, 1.0, _ALPHA, potential).sigma_over_m(10.0) ** (1 / 3) for b in ladder]
    return {
        f"b = {b:.4g}": link(model_at(b, float(f"{m_x:.3g}"), _ALPHA, potential))
        for b, m_x in zip(ladder, masses, strict=True)
    }


def _figure_3(_conventions: str, progress: Progress) -> Content:
    few = (1.0, float(solver.resonance(1, 0)), float(solver.antiresonance(1)), 17.6)
    many = (30.0, 100.0, 300.0, 1000.0)
    cases = (
        ("figure_3_few", "The first resonances, $α_X$ = 0.01", few, "attractive", (1e-3, 1e10)),
        ("figure_3_many", "Many bound states, $α_X$ = 0.01", many, "attractive", (1e-1, 1e10)),
    )
    panels = [_panel(*case) for case in counted(cases, progress)]
    return Content(panels, _dwarf_models(few + many, "attractive"))


def _figure_4(_conventions: str, _progress: Progress) -> Content:
    ladder = (1.0, 3.0, 10.0, 30.0, 100.0, 1000.0)
    panel = _panel("figure_4", "Repulsive, $α_X$ = 0.01", ladder, "repulsive", (1e-1, 1e10))
    return Content([panel], _dwarf_models(ladder, "repulsive"))


FIGURE_3 = Figure(
    "3",
    "Velocity dependence, attractive force",
    "Exact curves at $α_X$ = 0.01; divide by ($m_X$/GeV)³ for $σ_T/m_X$. At $b$ = 1.68 an s-wave "
    "resonance rises as $v^{−2}$. At 4.466 slow scattering all but vanishes (the paper prints "
    "4.52), and 17.6 has a p-wave peak near 30 km/s. The classical fit is dashed wherever "
    "$m_X v > m_φ$.",
    "$b$ = 30, 100 and 300, and the ranges. Each button picks the $m_X$ that "
    "gives 1 cm²/g at 10 km/s.",
    _figure_3,
)
FIGURE_4 = Figure(
    "4",
    "Velocity dependence, repulsive force",
    "As Fig. 3 with the opposite sign. Nothing binds, so nothing resonates: each curve is flat "
    "for slow particles and falls towards the Coulomb law for fast ones. A longer range, which is "
    "a larger $b$, lifts the plateau. The step in the classical fit is where its two pieces join.",
    "the values of $b$. Each button picks the $m_X$ that gives 1 cm²/g at 10 km/s.",
    _figure_4,
)
