"""Fig. 1: the whole plane of the two numbers that decide the scattering."""

import numpy as np

from dashboard.plots.paper.figure import Content, Figure, link
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, Span, columns
from dashboard.state.progress import Progress
from sidm_model import YukawaModel, solver
from sidm_model.benchmarks import model_at
from sidm_model.checks import Floats
from sidm_model.regimes import regime_map

A_RANGE, B_RANGE = (1e-3, 1e2), (1e-2, 1e3)
A_POINTS, B_POINTS = 320, 640  # resonances are thin in b

_NOTES = ("The darkest shade is 10⁻⁶ or less.", "In the darkest shade the s wave is enough.")
_GUIDES = {
    "born_edge": columns(A_RANGE, 1.0),
    "classical_edge": columns(A_RANGE, 0.5 / np.array(A_RANGE)),
    "born": columns(1.5e-2, 0.1),
    "resonant": columns(8e-3, 3.0),
    "classical": columns(4.0, 40.0),
}


def _centres(span: Span, count: int) -> Floats:
    return np.geomspace(*span, 2 * count + 1)[1::2]


def _plot(key: str, title: str, quantity: str, color_limits: Span) -> Plot:
    hover = {"x": "$a$", "y": "$b$", "z": quantity}
    return Plot(
        key=f"figure_1_{key}",
        title=title,
        x=Axis("$a = v/2α_X$", A_RANGE),
        y=Axis("$b = α_X m_X/m_φ$", B_RANGE),
        layers=(
            Layer("map", quantity, "image", color_limits=color_limits, hover=hover),
            Layer("born_edge", color="on_image", width=1.5),
            Layer("classical_edge", color="on_image", width=1.5),
            *(
                Layer(name, name.capitalize(), "text", "on_image")
                for name in ("born", "resonant", "classical")
            ),
        ),
        parts=(),
    )


def _compute(_conventions: str, progress: Progress) -> Content:
    a, b = _centres(A_RANGE, A_POINTS), _centres(B_RANGE, B_POINTS)
    found = regime_map(a, b, "attractive", progress)
    # The waves are counted from l = 0, which a logarithmic colour bar could not show.
    maps = (
        (_plot("sigma", "Transfer cross section", "$σ_T k^2/4π$", (1e-6, 1e4)), found.sigma),
        (_plot("waves", "Partial waves needed for 1%", "$l_{max} + 1$", (1, 1e6)), found.l_max + 1),
    )
    return Content(
        [
            (plot, Drawing({"map": {"x": a, "y": b, "z": z}} | _GUIDES, note=note))
            for (plot, z), note in zip(maps, _NOTES, strict=True)
        ],
        {
            "Born": link(YukawaModel(m_x_gev=3, m_phi_mev=1, alpha=1e-5)),
            "Resonant": link(model_at(solver.resonance(1, 0), 100, 1e-2)),
            "Classical": link(model_at(500, 200, 1e-2), 1000),
        },
    )


FIGURE_1 = Figure(
    "1",
    "The three regimes",
    f"The transfer cross section at {A_POINTS * B_POINTS:,} points, and the number of partial "
    "waves that bring its sum within 1%. The lines $b$ = 1 and $2ab$ = 1 part the regimes, and "
    "the stripes on the left are resonances. The upper right corner, which the paper leaves "
    "blank, is filled with semiclassical phase shifts.",
    "the attractive sign, the ranges, the test for convergence and the three sample models.",
    _compute,
)
