"""The Sommerfeld factor: against velocity, and averaged over each halo against the mass ratio."""

from collections.abc import Sequence

import numpy as np

from dashboard.plots.marks import (
    CHOSEN_VELOCITY,
    HALO_DASHES,
    HALO_RULES,
    VELOCITY_AXIS,
    halo_rules,
)
from dashboard.plots.pinned import PIN_LINES, PIN_MARKS, each_pin, pin_places
from dashboard.plots.spec import (
    Axis,
    Columns,
    Drawing,
    Layer,
    Plot,
    Span,
    columns,
    merge,
    on_log_axis,
    select,
)
from dashboard.plots.typeset import rounded
from dashboard.state import V_RANGE_KMS
from dashboard.state.pins import Pin
from dashboard.state.settings import Settings
from sidm_model import regions
from sidm_model.checks import Floats
from sidm_model.units import MEV_PER_GEV

# A repulsive force suppresses by hundreds of decades. The frame stops here if it can.
_FLOOR = 1e-12
_UNDERFLOW = 1e-300
# Below this the tabulated averages are only rough, so the curves end.
_TABLE_FLOOR = 1e-40
# From before the first resonance to where they crowd together
_FRAMED_B = (0.3, 300.0)


def _span(factors: Sequence[Floats]) -> Span:
    values = np.concatenate(factors)
    high = float(values.max(initial=_UNDERFLOW))
    floor = max(min(_FLOOR, min(high, 1) ** 3), _UNDERFLOW)
    return min(max(float(values.min(initial=1)), floor), 1.0), max(high, 1.0)


def _title(settings: Settings) -> str:
    repulsive = settings.potential == "repulsive"
    if any((pin.potential == "repulsive") != repulsive for pin in settings.pins):
        return "Sommerfeld factor"
    return f"Sommerfeld {'suppression' if repulsive else 'enhancement'}"


def _sign_note(settings: Settings) -> Drawing:
    notes = {
        "repulsive": "Asymmetric dark matter does not annihilate.",
        "mixed": "Annihilating pairs attract.",
    }
    return Drawing(note=notes.get(settings.potential, ""))


def _against_velocity(settings: Settings) -> Drawing:
    model, wave = settings.model, settings.sommerfeld_wave
    ell = "sp".index(wave)
    v, exact = model.sommerfeld_curve(*V_RANGE_KMS, ell=ell)
    hulthen = model.hulthen_sommerfeld(v, ell)
    return Drawing(
        {
            "exact": on_log_axis(columns(v, exact, hulthen=hulthen)),
            "hulthen": on_log_axis(columns(v, hulthen)),
        },
        spans={"y": _span([exact, hulthen])},
        labels={"title": _title(settings), "y": f"{wave}-wave factor $S$"},
    )


def _pinned(settings: Settings) -> Drawing:
    drawings = []
    for layer, label, model in each_pin(settings):
        v, factor = model.sommerfeld_curve(*V_RANGE_KMS, ell="sp".index(settings.sommerfeld_wave))
        curve = on_log_axis(columns(v, factor))
        drawings.append(Drawing({layer: curve}, {"y": _span([factor])}, {layer: label}))
    return merge(drawings)


def _chosen_velocity(settings: Settings) -> Drawing:
    v = settings.v_kms
    factor = settings.model.sommerfeld(v, "sp".index(settings.sommerfeld_wave))
    value = f"= {rounded(factor)}" if factor > _UNDERFLOW else "< 10⁻³⁰⁰"
    point = on_log_axis(columns(v, factor))
    return Drawing({"chosen": point}, note=f"$S$ {value} at {v:g} km/s.")


def _against_mass_ratio(settings: Settings) -> Drawing:
    alpha, layers, framed = settings.alpha, {}, []
    for halo in settings.halos:
        ratio, mean = regions.sommerfeld_curve(alpha, settings.potential, halo.v0_kms)
        layers[halo.key] = curve = select(columns(ratio, mean), mean > _TABLE_FLOOR)
        framed.append(curve["y"][curve["x"] <= 10 * _FRAMED_B[1] / alpha])
    return Drawing(
        layers,
        spans={"x": (_FRAMED_B[0] / alpha, _FRAMED_B[1] / alpha), "y": _span(framed)},
        labels={"title": _title(settings)},
    )


def _chosen_mass_ratio(settings: Settings) -> Drawing:
    ratio = MEV_PER_GEV * settings.m_x_gev / settings.m_phi_mev
    means = settings.model.mean_sommerfeld([halo.v0_kms for halo in settings.halos])
    values = ", ".join(
        f"{halo.name} {rounded(mean) if mean > _UNDERFLOW else '< 10⁻³⁰⁰'}"
        for halo, mean in zip(settings.halos, means, strict=True)
    )
    return Drawing(
        {"chosen": on_log_axis(columns(ratio, means))},
        spans={"x": (ratio, ratio), "y": _span([means])},
        note=f"$⟨S⟩$: {values}.",
    )


def _pinned_mass_ratios(settings: Settings) -> Drawing:
    def place(pin: Pin) -> tuple[Columns, str]:
        means = pin.model.mean_sommerfeld([halo.v0_kms for halo in settings.halos])
        caveat = " (other sign)" * (pin.potential != settings.potential)
        caveat = " (other $α_X$)" if pin.alpha != settings.alpha else caveat
        return on_log_axis(columns(MEV_PER_GEV * pin.m_x_gev / pin.m_phi_mev, means)), caveat

    return pin_places(settings, place)


SOMMERFELD = Plot(
    key="sommerfeld",
    title="Sommerfeld factor",
    x=VELOCITY_AXIS,
    y=Axis("$S$"),
    layers=(
        *HALO_RULES,
        Layer(
            "exact",
            "Exact",
            width=2.4,
            hover={"x": "$v$ (km/s)", "y": "Exact $S$", "hulthen": "Hulthén $S$"},
        ),
        Layer("hulthen", "Hulthén", color="hulthen", dash="dashdot"),
        *PIN_LINES,
        CHOSEN_VELOCITY,
    ),
    parts=(halo_rules, _against_velocity, _chosen_velocity, _sign_note, _pinned),
)

MEAN_SOMMERFELD = Plot(
    key="mean_sommerfeld",
    title="Sommerfeld factor",
    x=Axis("Mass ratio $m_X/m_φ$"),
    y=Axis("s-wave average $⟨S⟩$"),
    layers=(
        *(
            Layer(
                scale.key,
                scale.name,
                color=scale.key,
                dash=HALO_DASHES[scale.key],
                width=1.6,
                hover={"x": "$m_X/m_φ$", "y": f"$⟨S⟩$, {scale.name}"},
            )
            for scale in regions.HALO_SCALES
        ),
        *PIN_MARKS,
        Layer("chosen", "This model", "point", "chosen"),
    ),
    parts=(_against_mass_ratio, _chosen_mass_ratio, _sign_note, _pinned_mass_ratios),
)
