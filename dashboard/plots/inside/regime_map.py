"""σ_T k²/4π over (a, b), with the three regimes and the model's track from slow to fast."""

import numpy as np

from dashboard.plots.inside.framed import FramedPlot
from dashboard.plots.marks import CHOSEN_VELOCITY
from dashboard.plots.pinned import PIN_MARKS, pin_places
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, columns
from dashboard.state import V_RANGE_KMS
from dashboard.state.pins import Pin
from dashboard.state.settings import Settings
from sidm_model.regimes import overview
from sidm_model.regions import HALO_SCALES

_REGIMES = ("Born", "Resonant", "Classical")


def _a(settings: Settings, v_kms: float) -> float:
    model = settings.model
    return float(model.kappa(v_kms) / model.b)


def _map(settings: Settings) -> Drawing:
    a, b, sigma = overview(_a(settings, settings.v_kms), settings.model.b, settings.potential)

    def across(values: np.ndarray, fraction: float) -> float:
        return float(values[0] * (values[-1] / values[0]) ** fraction)

    layers = {
        "sigma": {"x": a, "y": b, "z": sigma},
        "born_line": columns(a[[0, -1]], 1.0),
        "classical_line": columns([0.5, 0.5 / b[-1]], [1.0, b[-1]]),
        "Born": columns(across(a, 0.12), b[0] ** 0.5),
        "Resonant": columns(across(a, 0.12), b[-1] ** 0.14),
        "Classical": columns(across(a, 0.88), across(b, 0.9)),
    }
    note = "Dashed: $b$ = 1, 2$ab$ = 1. Colours end at 10⁻⁸."
    if settings.potential != "repulsive":
        note += " The grid misses thin resonances."
    sign = "mean of both signs" if settings.potential == "mixed" else settings.potential
    spans = {"x": (a[0], a[-1]), "y": (b[0], b[-1])}
    return Drawing(layers, spans, {"title": f"Regimes, {sign}"}, note)


def _track(settings: Settings) -> Drawing:
    b, per_kms = settings.model.b, _a(settings, 1.0)
    return Drawing(
        {
            "track": columns(per_kms * np.array(V_RANGE_KMS), b),
            "track_edge": columns(per_kms * np.array(V_RANGE_KMS), b),
            "chosen": columns(per_kms * settings.v_kms, b),
            **{halo.key: columns(per_kms * halo.v0_kms, b) for halo in settings.halos},
        }
    )


def _pinned(settings: Settings) -> Drawing:
    def place(pin: Pin) -> tuple[Columns, str]:
        model = pin.model
        caveat = " (other sign)" * (pin.potential != settings.potential)
        return columns(model.kappa(settings.v_kms) / model.b, model.b), caveat

    return pin_places(settings, place)


REGIME_MAP = FramedPlot(
    key="regime_map",
    title="Regimes",
    x=Axis("$a$ = $v$/2$α_X c$"),
    y=Axis("$b$ = $α_X m_X/m_φ$"),
    layers=(
        Layer(
            "sigma",
            "$σ_T k^2/4π$",
            "image",
            color_limits=(1e-8, 1e8),
            hover={"x": "$a$", "y": "$b$", "z": "$σ_T k^2/4π$, this cell"},
        ),
        Layer("born_line", color="on_image", dash="dashed", width=1.3),
        Layer("classical_line", color="on_image", dash="dashed", width=1.3),
        *(Layer(name, name, "text", "on_image") for name in _REGIMES),
        Layer("track_edge", color="surface", width=5),
        Layer("track", "Model", width=2.4),
        *(Layer(scale.key, scale.name, "point", scale.key, size=9) for scale in HALO_SCALES),
        *PIN_MARKS,
        CHOSEN_VELOCITY,
    ),
    parts=(_map, _track, _pinned),
)
