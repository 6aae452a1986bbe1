"""Fig. 1: the whole plane of the two numbers that decide the scattering."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from dashboard.plots.paper.figure import Content, Figure, last_of, link
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, Span, columns
from dashboard.state.progress import Progress
from sidm_model import YukawaModel, solver
from sidm_model.benchmarks import model_at
from sidm_model.checks import Floats
from sidm_model.regimes import RegimeMap, regime_map

A_RANGE, B_RANGE = (1e-3, 1e2), (1e-2, 1e3)
A_POINTS, B_POINTS = 320, 640  # resonances are thin in b
_FIRST_GLANCE = 24, 48
# The rows that each pass shows. It computes only those that no earlier pass has.
_PASSES = (np.s_[4::8], np.s_[::4], np.s_[::2], np.s_[:])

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


def _passes(_conventions: str, progress: Progress) -> Iterator[Content]:
    a, b = map(_centres, (A_RANGE, B_RANGE), _FIRST_GLANCE)
    yield _content(a, b, regime_map(a, b))
    a, b = _centres(A_RANGE, A_POINTS), _centres(B_RANGE, B_POINTS)
    maps, known = np.empty((2, b.size, a.size)), np.zeros(b.size, bool)
    for shown in _PASSES:
        rows = np.arange(b.size)[shown][~known[shown]]
        report = partial(_report, progress, known.mean(), rows.size / b.size)
        maps[:, rows] = regime_map(a, b[rows], "attractive", report)
        known[rows] = True
        yield _content(a, b[shown], RegimeMap(*maps[:, shown]))


def _report(progress: Progress, before: float, share: float, done: float) -> None:
    progress(float(before + share * done))


def _content(a: Floats, b: Floats, found: RegimeMap) -> Content:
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
    last_of(_passes),
    passes=_passes,
)
