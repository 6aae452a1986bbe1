"""Figs. 2 and 7: the exact cross section beside the paper's formulas."""

import itertools

from dashboard.plots.paper.figure import SIGMA_M2, SIGNS, Content, Figure, counted, link
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, columns, on_log_axis, select
from dashboard.plots.typeset import rounded
from dashboard.state.progress import Progress
from sidm_model import YukawaModel, solver
from sidm_model.benchmarks import model_at
from sidm_model.mass_scan import mass_scan
from sidm_model.units import C_KMS, MEV_PER_GEV
from sidm_model.waves import running_sum

_M_X_GEV, _ALPHA = 200.0, 1e-2
_FAST_KMS, _SLOW_KMS = 1000.0, 10.0
_M_PHI_MEV = (0.1, 1e5)
_SIGMA = "$σ_T/m_X$ (cm²/g)"
_CLASSICAL = Layer("classical", "Classical fit", color="classical", dash="dotted", width=2.4)

_CONVERGENCE = Plot(
    key="figure_2_sum",
    title=f"Truncated sum: $m_φ$ = 1 MeV, $v$ = {_FAST_KMS:g} km/s",
    x=Axis("Last partial wave $l_{max}$", (0, 2000), log=False),
    y=Axis(_SIGMA, log=False),
    layers=(Layer("sum", "Sum up to $l_{max}$", hover={"x": "$l_{max}$", "y": _SIGMA}), _CLASSICAL),
    parts=(),
)
_LIMITS = Plot(
    key="figure_2_limits",
    title=f"From classical to Born: $v$ = {_SLOW_KMS:g} km/s",
    x=Axis("Mediator mass $m_φ$ (MeV)", _M_PHI_MEV),
    y=Axis(_SIGMA, (1e-12, 1e6)),
    layers=(
        Layer("exact", "Exact", width=1.4, hover={"x": "$m_φ$ (MeV)", "y": _SIGMA}),
        _CLASSICAL,
        Layer("born", "Born", color="born", dash="dashed"),
    ),
    parts=(),
)


def _convergence(model: YukawaModel) -> Drawing:
    kappa, exact = model.kappa(_FAST_KMS), model.sigma_over_m(_FAST_KMS)
    l_max, partial = running_sum(kappa, model.b, model.potential)
    # The library's own result carries the sum into physical units.
    partial = partial * exact / solver.cross_section(kappa, model.b, model.potential, "transfer")
    classical = model.approximate_sigma_over_m("classical", _FAST_KMS)[0]
    return Drawing(
        {"sum": columns(l_max, partial), "classical": columns([0, l_max[-1]], classical)},
        spans={"y": (partial.min(), max(partial.max(), classical))},
        note=f"The full sum is {rounded(exact, 4)} cm²/g; the fit gives {rounded(classical)}.",
    )


def _limits() -> Drawing:
    m_x_mev, layers = MEV_PER_GEV * _M_X_GEV, {}
    ratios = m_x_mev / _M_PHI_MEV[1], m_x_mev / _M_PHI_MEV[0]
    for method in ("exact", "classical", "born"):
        ratio, sigma_m2 = mass_scan(_ALPHA, "attractive", _SLOW_KMS, ratios, method)
        layers[method] = on_log_axis(columns(m_x_mev / ratio, sigma_m2 / _M_X_GEV**3))
    return Drawing(layers, note="Both formulas are drawn beyond where they hold.")


def _figure_2(_conventions: str, progress: Progress) -> Content:
    model = YukawaModel(m_x_gev=_M_X_GEV, m_phi_mev=1, alpha=_ALPHA)
    left = _convergence(model)
    progress(0.3)
    overlays = {"born": True, "classical": True}
    return Content(
        [(_CONVERGENCE, left), (_LIMITS, _limits())],
        {
            "Left: 1 MeV": link(model, _FAST_KMS, **overlays),
            "Right: first resonance": link(
                model_at(solver.resonance(1, 0), _M_X_GEV, _ALPHA), _SLOW_KMS, **overlays
            ),
        },
    )


FIGURE_2 = Figure(
    "2",
    "Convergence, and the two limits",
    "Left: deep in the classical regime the sum needs about a thousand waves, and cut short it "
    "can even be negative. Right: the exact result meets the classical fit for a light mediator "
    "and the Born formula for a heavy one. Neither has the resonances between them.",
    "$m_X$ = 200 GeV, $α_X$ = 0.01, the velocities and the left panel’s $m_φ$.",
    _figure_2,
)

_COUPLINGS = (1e-1, 1e-2, 1e-3)
_INVERSE_RATIOS = (1e-6, 1.0)


def _hulthen_panel(alpha: float, potential: str) -> tuple[Plot, Drawing]:
    layers, ratios = {}, (1 / _INVERSE_RATIOS[1], 1 / _INVERSE_RATIOS[0])
    for method in ("exact", "hulthen"):
        ratio, sigma_m2 = mass_scan(alpha, potential, _SLOW_KMS, ratios, method)
        layers[method] = on_log_axis(columns(1 / ratio, sigma_m2))
    edge, formula = _SLOW_KMS / C_KMS, layers["hulthen"]
    layers["hulthen"] = select(formula, formula["x"] >= edge)
    layers["hulthen_invalid"] = select(formula, formula["x"] < edge)
    plot = Plot(
        key=f"figure_7_{potential}_{alpha:g}",
        title=f"$α_X$ = {alpha:g}, {potential}",
        x=Axis("$m_φ/m_X$", _INVERSE_RATIOS),
        y=Axis(SIGMA_M2, (1e-4, 1e11)),
        layers=(
            Layer("hulthen_invalid", color="hulthen", width=0.8, opacity=0.3),
            Layer("hulthen", "Hulthén, s-wave", color="hulthen", dash="dashed", width=1.8),
            Layer("exact", "Exact", width=1.0, hover={"x": "$m_φ/m_X$", "y": SIGMA_M2}),
            Layer("edge", "$m_X v = m_φ$", "rule", "muted", "dotted", 1.3),
        ),
        parts=(),
    )
    return plot, Drawing(layers | {"edge": columns(edge)})


def _figure_7(_conventions: str, progress: Progress) -> Content:
    cases, b = list(itertools.product(_COUPLINGS, SIGNS)), solver.resonance(1, 0)
    return Content(
        [_hulthen_panel(*case) for case in counted(cases, progress)],
        {
            f"α = {alpha:g}, {sign}": link(model_at(b, 100, alpha, sign), hulthen=True)
            for alpha, sign in cases
        },
    )


FIGURE_7 = Figure(
    "7",
    "The Hulthén approximation",
    "The exact cross section at 10 km/s beside the s-wave formula for the Hulthén potential, "
    "with screening factor 1.6. Right of the dotted line the formula has the same pattern of "
    "resonances, a little displaced; left of it, higher waves take over and it is faded. The "
    "thinnest peaks of those waves fall between our points.",
    "the ranges. The buttons load $m_X$ = 100 GeV at $b$ = 1.68.",
    _figure_7,
)
