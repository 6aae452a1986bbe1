"""dσ/dΩ at the chosen velocity, beside the isotropic and Rutherford curves."""

import math

import numpy as np

from dashboard.plots.pinned import PIN_LINES, each_pin
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, Span, columns, merge, on_log_axis
from dashboard.plots.typeset import rounded
from dashboard.state.settings import Settings
from sidm_model.checks import Floats

_METHODS = {
    "exact": ("Exact", ""),
    "smoothed": ("Smoothed", "Averaged over ±0.01 in $cos θ$."),
    "classical": ("Classical", "Classical approximation."),
}
# Rutherford's curve is brought into view unless that would flatten the model's own.
_RUTHERFORD_REACH = 1e4
_RUTHERFORD_COSINES = np.cos(np.linspace(math.pi, 0.01, 150))
# The frame ignores the last 8°, where a forward peak can rise by twenty decades.
_FRAMED_COSINES = np.linspace(-1, 0.99, 200)


def _span(cosines: Floats, values: Floats, isotropic: float) -> Span:
    framed = np.interp(_FRAMED_COSINES, cosines, values)
    high = max(framed.max(), isotropic)
    # A percentile, as the zeros between fringes would make the frame jump at every move.
    return min(max(np.sort(framed)[framed.size * 8 // 100], 1e-10 * high), isotropic), high


def _angles(settings: Settings) -> Drawing:
    model, v = settings.model, settings.v_kms
    cosines, values, method = model.angular_curve(v, smoothed=settings.smoothed)
    isotropic = model.sigma_over_m(v) / (4 * math.pi)
    rutherford = model.rutherford_over_m(v, _RUTHERFORD_COSINES)
    label, caveat = _METHODS[method]
    notes = [caveat]

    low, high = _span(cosines, values, isotropic)
    if rutherford[0] < _RUTHERFORD_REACH * high:
        high = max(high, 3 * rutherford[0])
    else:
        notes.append("Rutherford is over 10⁴ times higher.")
    if values[-1] > 10 * high:
        notes.append(f"Forward peak: {rounded(values[-1], 2)} cm²/g/sr.")

    degrees = np.degrees(np.arccos(cosines))
    return Drawing(
        {
            "model": on_log_axis(columns(cosines, values, degrees=degrees)),
            "isotropic": columns([-1, 1], isotropic),
            "rutherford": on_log_axis(columns(_RUTHERFORD_COSINES, rutherford)),
        },
        spans={"y": (low, high)},
        labels={"title": f"Scattering angles at {v:g} km/s", "model": label},
        note=" ".join(filter(None, notes)) or "Forward scattering is on the right.",
    )


def _pinned(settings: Settings) -> Drawing:
    drawings = []
    for layer, label, model in each_pin(settings):
        v = settings.v_kms
        cosines, values, method = model.angular_curve(v, smoothed=settings.smoothed)
        drawings.append(
            Drawing(
                {layer: on_log_axis(columns(cosines, values))},
                {"y": _span(cosines, values, model.sigma_over_m(v) / (4 * math.pi))},
                {layer: label if method == "exact" else f"{label} ({method})"},
            )
        )
    return merge(drawings)


_Y_LABEL = "$(dσ/dΩ)/m_X$ (cm²/g/sr)"

ANGLES = Plot(
    key="angles",
    title="Scattering angles",
    x=Axis("$cos θ$", (-1, 1), log=False),
    y=Axis(_Y_LABEL),
    layers=(
        Layer("model", "Exact", hover={"x": "$cos θ$", "degrees": "$θ$ (°)", "y": _Y_LABEL}),
        Layer("isotropic", "Isotropic, $σ_T/4π$", color="muted", dash="dotted"),
        Layer("rutherford", "Rutherford", color="born", dash="dashed"),
        *PIN_LINES,
    ),
    parts=(_angles, _pinned),
)
