"""Fig. 5: scattering angles for a classical benchmark and for a p-wave resonance."""

from dataclasses import replace

from dashboard.plots.explore.angles import ANGLES
from dashboard.plots.paper.figure import Content, Figure, borrowed, counted, link, settings_for
from dashboard.plots.spec import Drawing, Layer, Plot, merge
from dashboard.plots.typeset import rounded
from dashboard.state.progress import Progress
from sidm_model import YukawaModel
from sidm_model.benchmarks import refp2

# The velocities of each row's left and right panels
_ROWS = ((5.0, 1.0), (10.0, 10.0), (30.0, 30.0), (100.0, 300.0), (300.0, 1000.0))
_P_WAVE = {"m_x_gev": 100, "m_phi_mev": 17.06, "alpha": 3e-3}


def _drawing(model: YukawaModel, v_kms: float, smoothed: bool) -> Drawing:
    drawing = ANGLES.drawing(settings_for(link(model, v_kms, smoothed=smoothed)))
    # Explore's notes are for a moving plot; here only a missing curve needs a word.
    above = drawing.layers["rutherford"]["y"][0] > drawing.spans["y"][1]
    return replace(drawing, note="Rutherford lies far above the frame." if above else "")


def _classical(v_kms: float) -> tuple[Plot, Drawing]:
    model = refp2(v_kms, 10)
    thick, thin = _drawing(model, v_kms, True), _drawing(refp2(v_kms, 50), v_kms, True)
    plot = borrowed(ANGLES, f"figure_5_refp2_{v_kms:g}")
    finer = Layer("finer", "50", color="wave_3", width=1.3)
    labels = {
        "title": f"RefP2 at {v_kms:g} km/s ($β$ = {rounded(model.beta(v_kms), 2)}), smoothed",
        "model": "$m_X v/m_φ$ = 10",
    }
    return (
        replace(plot, layers=(plot.layers[0], finer, *plot.layers[1:])),
        merge([thick, Drawing({"finer": thin.layers["model"]}, thin.spans, labels)]),
    )


def _resonant(v_kms: float) -> tuple[Plot, Drawing]:
    title = Drawing(labels={"title": f"p-wave benchmark at {v_kms:g} km/s"})
    drawing = merge([_drawing(YukawaModel(**_P_WAVE), v_kms, False), title])
    return borrowed(ANGLES, f"figure_5_p_wave_{v_kms:g}"), drawing


def _compute(_conventions: str, progress: Progress) -> Content:
    panels = []
    for left, right in counted(_ROWS, progress):
        panels += [_classical(left), _resonant(right)]
    models = {
        "RefP2, 10 km/s": link(refp2(10, 10), 10, smoothed=True),
        "RefP2, 100 km/s": link(refp2(100, 10), 100, smoothed=True),
        "p-wave resonance": link(YukawaModel(**_P_WAVE), smoothed=False),
    }
    return Content(panels, models)


FIGURE_5 = Figure(
    "5",
    "Scattering angles",
    "Left: the simulation benchmark RefP2, which at 30 km/s has 3.5 cm²/g by the classical fit and "
    "4.5 by the solver. Its free parameter is set in each panel by $m_X v/m_φ$, and the curves are "
    "averaged over ±0.01 in $cos θ$. It is roughly isotropic while $β$ is large, and "
    "tends to Rutherford’s law once $β$ is small. Right: $m_X$ = 100 GeV and $α_X$ = 0.003 go from "
    "flat, through $cos^2 θ$ on the p-wave peak, to a forward peak.",
    "the velocities, and $m_φ$ = 17.06 MeV on the right; the printed 17 MeV peaks at 7.7 km/s.",
    _compute,
)
