"""σ/m against velocity, with the paper's approximations on request."""

import numpy as np

from dashboard.plots.limits import LIMIT_MARKS, limits_on_request
from dashboard.plots.marks import CHOSEN_VELOCITY, HALO_RULES, VELOCITY_AXIS, halo_rules
from dashboard.plots.pinned import PIN_LINES, each_pin
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, columns, merge, on_log_axis, select
from dashboard.plots.typeset import rounded
from dashboard.state import V_RANGE_KMS, State
from dashboard.state.settings import Settings

_APPROXIMATIONS = {
    "born": ("Born", "dashed"),
    "classical": ("Classical", "dotted"),
    "hulthen": ("Hulthén", "dashdot"),
}
_KIND_NAMES = {kind: name for name, kind in State.param.kind.names.items()}


def _symbol(kind: str) -> str:
    return {"transfer": "σ_T", "total": "σ"}.get(kind, "σ_V")


def _exact(settings: Settings) -> Drawing:
    kind = settings.kind
    curve = on_log_axis(columns(*settings.model.sigma_curve(*V_RANGE_KMS, kind=kind)))
    name, comma, detail = _KIND_NAMES[kind].partition(",")
    return Drawing(
        {"exact": curve},
        spans={"y": (curve["y"].min(), curve["y"].max())},
        labels={
            "title": f"{name} cross section{comma}{detail}",
            "y": f"${_symbol(kind)}/m_X$ (cm²/g)",
        },
    )


def _pinned(settings: Settings) -> Drawing:
    drawings = []
    for layer, label, model in each_pin(settings):
        curve = on_log_axis(columns(*model.sigma_curve(*V_RANGE_KMS, kind=settings.kind)))
        span = (curve["y"].min(), curve["y"].max())
        drawings.append(Drawing({layer: curve}, {"y": span}, {layer: label}))
    return merge(drawings)


def _chosen(settings: Settings) -> Drawing:
    v, kind = settings.v_kms, settings.kind
    sigma = settings.model.sigma_over_m(v, kind)
    note = f"${_symbol(kind)}/m_X$ = {rounded(sigma)} cm²/g at {v:g} km/s."
    if kind.startswith("viscosity"):
        note += " $σ_V$ has no factor 3/2."
    return Drawing({"chosen": on_log_axis(columns(v, sigma))}, note=note)


def _approximations(settings: Settings) -> Drawing:
    names = [name for name in _APPROXIMATIONS if getattr(settings, name)]
    if not names:
        return Drawing()
    if settings.kind != "transfer":
        return Drawing(note="The approximations are for $σ_T$ only.")
    model, v, layers = settings.model, np.geomspace(*V_RANGE_KMS, 300), {}
    for name in names:
        sigma, valid = model.approximate_sigma_over_m(name, v)
        curve = columns(v, sigma)
        # Each formula holds on one side of one velocity. The halves share a point, to leave no gap.
        faded = ~valid | np.append(~valid[1:], False) | np.append(False, ~valid[:-1])
        layers[name] = on_log_axis(select(curve, valid))
        layers[f"{name}_invalid"] = on_log_axis(select(curve, faded))
    return Drawing(layers, note="Approximations fade where not valid.")


CROSS_SECTION = Plot(
    key="cross_section",
    title="Cross section",
    x=VELOCITY_AXIS,
    y=Axis("$σ/m_X$ (cm²/g)"),
    layers=(
        *HALO_RULES,
        Layer("exact", "Exact", width=2.4, hover={"x": "$v$ (km/s)", "y": "$σ/m_X$ (cm²/g)"}),
        *(
            layer
            for name, (label, dash) in _APPROXIMATIONS.items()
            for layer in (
                Layer(f"{name}_invalid", color=name, dash=dash, opacity=0.3),
                Layer(name, label, color=name, dash=dash),
            )
        ),
        *PIN_LINES,
        *LIMIT_MARKS,
        CHOSEN_VELOCITY,
    ),
    parts=(halo_rules, _exact, _chosen, _approximations, limits_on_request, _pinned),
)
