"""What the model does to one halo, and to halos of every mass."""

import functools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dashboard.plots.pinned import PIN_LINES, each_pin, pin_curves
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, columns, on_log_axis
from dashboard.plots.typeset import rounded
from dashboard.state import State
from dashboard.state.settings import Settings
from sidm_model import YukawaModel
from sidm_model.checks import Floats
from sidm_model.halo import (
    CONTRACTING_FROM_TAU,
    LAST_TAU,
    Fate,
    Halo,
    Profile,
    median_concentration,
)

_MASS_RANGE = State.param.halo_mass_msun.bounds
_MODEL_KEYS = ("m_x_gev", "m_phi_mev", "alpha", "potential")
_TAU = np.append(np.geomspace(1e-4, 0.1, 70, endpoint=False), np.linspace(0.1, LAST_TAU, 110))
_LIMITS = "For an isolated halo without baryons (Yang, Nadler, Yu and Zhong)."
_COLLAPSED = f"Collapsed: the model ends at {LAST_TAU} collapse times, so it is not drawn."


def halo_of(settings: Settings) -> Halo:
    return Halo(
        m200_msun=settings.halo_mass_msun,
        concentration=settings.halo_concentration,
        age_gyr=settings.halo_age_gyr,
    )


@functools.lru_cache(maxsize=64)
def _fate(mass: float, concentration: float, age: float, *model: object) -> Fate:
    halo = Halo(m200_msun=mass, concentration=concentration, age_gyr=age)
    return halo.evolve(YukawaModel(**dict(zip(_MODEL_KEYS, model, strict=True))))


def fate_of(settings: Settings) -> Fate:
    """Computed once for all the views that show it."""
    return _fate_under(settings.model, settings)


def _fate_under(model: YukawaModel, settings: Settings) -> Fate:
    halo = settings.halo_mass_msun, settings.halo_concentration, settings.halo_age_gyr
    return _fate(*halo, *(getattr(model, key) for key in _MODEL_KEYS))


def _beside_nfw(
    settings: Settings, radii: Floats, quantity: Callable[[Profile, Floats], Floats]
) -> Drawing:
    initial, now = halo_of(settings).initial, fate_of(settings).profile
    r = initial.r_s * radii
    layers = {"nfw": columns(r, quantity(initial, r))}
    if now is not None:
        layers["sidm"] = columns(r, quantity(now, r))
    labels, note = {}, _COLLAPSED if now is None else _LIMITS
    for name, label, model in each_pin(settings):
        if (pinned := _fate_under(model, settings).profile) is None:
            note += f" {label} has collapsed."
        else:
            layers[name], labels[name] = columns(r, quantity(pinned, r)), label
    return Drawing(layers, labels=labels, note=note)


def _density(settings: Settings) -> Drawing:
    # The curves run past the frame, whose ends are whole decades.
    drawing = _beside_nfw(settings, np.geomspace(3e-4, 300, 200), Profile.density)
    rho_s, r_s, _ = halo_of(settings).initial
    spans = {"x": (r_s / 50, 5 * r_s), "y": (rho_s / 100, 100 * rho_s)}
    if (now := fate_of(settings).profile) is None:
        return replace(drawing, spans=spans)
    layers = {**drawing.layers, "core": columns(now.core_radius_kpc)}
    labels = {**drawing.labels, "core": f"Core radius, {rounded(now.core_radius_kpc, 2)} kpc"}
    return replace(drawing, layers=layers, spans=spans, labels=labels)


def _rotation(settings: Settings) -> Drawing:
    drawing = _beside_nfw(settings, np.linspace(0.02, 2, 120) ** 2, Profile.circular_velocity)
    radius = drawing.layers["nfw"]["x"][-1]
    top = max(layer["y"].max() for layer in drawing.layers.values())
    # With their margins, both axes then start at zero.
    return replace(drawing, spans={"x": (radius / 12, radius * 11 / 12), "y": (top / 11, top)})


def _profile_layers(read_out: str) -> tuple[Layer, ...]:
    return (
        Layer("sidm", "This model", width=2.4, hover={"x": "$r$ (kpc)", "y": read_out}),
        Layer("nfw", "NFW, with no scattering", color="muted", dash="dashed"),
        *PIN_LINES,
    )


DENSITY_PROFILE = Plot(
    key="density_profile",
    title="Density profile",
    x=Axis("Radius $r$ (kpc)"),
    y=Axis("$ρ$ ($M_⊙$/kpc³)"),
    layers=(
        *_profile_layers("$ρ$ ($M_⊙$/kpc³)"),
        Layer("core", "Core radius", "rule", "accent", "dotted", 1.3),
    ),
    parts=(_density,),
)
ROTATION_CURVE = Plot(
    key="rotation_curve",
    title="Rotation curve",
    x=Axis("Radius $r$ (kpc)", log=False),
    y=Axis("Circular $V$ (km/s)", log=False),
    layers=_profile_layers("$V$ (km/s)"),
    parts=(_rotation,),
)


def _pinned_histories(settings: Settings) -> Drawing:
    central = Profile(1.0, 1.0).evolved(_TAU).central_density
    drawing = pin_curves(
        settings,
        lambda model: columns(_TAU * _fate_under(model, settings).collapse_time_gyr, central),
    )
    ends = [curve["x"][-1] for curve in drawing.layers.values()]
    if not ends:
        return drawing
    return replace(drawing, spans={"x": (min(ends) / 100, max(ends))}, note="Pins show $ρ_c/ρ_0$.")


def _history(settings: Settings) -> Drawing:
    fate, age = fate_of(settings), settings.halo_age_gyr
    shape = Profile(1.0, 1.0).evolved(_TAU)
    times, radius = _TAU * fate.collapse_time_gyr, shape.core_radius_kpc
    initial = halo_of(settings).initial
    note = f"At first $r_0$ = {initial.r_s:.3g} kpc. The curves end where the model does."
    return Drawing(
        {
            "core": columns(times, radius, kpc=initial.r_s * radius),
            "central": columns(times, shape.central_density),
            "age": columns(age),
        },
        {"x": (min(10 * times[0], age), max(times[-1], age))},
        note=note,
    )


CORE_HISTORY = Plot(
    key="core_history",
    title="The core grows, then collapses",
    x=Axis("Time (Gyr)"),
    y=Axis("Ratio to NFW scale", (0.01, 1e3)),
    layers=(
        Layer("central", "Central density, $ρ_c/ρ_0$", width=2.4),
        Layer(
            "core",
            "Core radius over $r_0$",
            color="accent",
            dash="dashed",
            hover={"x": "Time (Gyr)", "kpc": "Core radius (kpc)"},
        ),
        *PIN_LINES,
        Layer("age", "Age", "rule", "chosen"),
    ),
    parts=(_history, _pinned_histories),
)


def _collapse_curve(model: YukawaModel, concentration_of: Halo) -> Columns:
    masses = np.geomspace(_MASS_RANGE[0], _MASS_RANGE[1], 60)
    return on_log_axis(columns(masses, concentration_of.collapse_times_gyr(model, masses)))


def _pinned_collapse_times(settings: Settings) -> Drawing:
    halo = Halo(m200_msun=settings.halo_mass_msun, concentration=settings.halo_concentration)
    return pin_curves(settings, lambda model: _collapse_curve(model, halo))


def _collapse_times(settings: Settings, concentration_of: Halo) -> Drawing:
    curve = _collapse_curve(settings.model, concentration_of)
    return Drawing({"times": curve}, {"y": (curve["y"].min(), curve["y"].min())})


def _median_halos(settings: Settings) -> Drawing:
    drawing = _collapse_times(settings, Halo())
    return Drawing({"median": drawing.layers["times"]}, drawing.spans)


def _halos_like_this(settings: Settings) -> Drawing:
    mass, concentration = settings.halo_mass_msun, settings.halo_concentration
    drawing = _collapse_times(settings, Halo(m200_msun=mass, concentration=concentration))
    offset = concentration / median_concentration(mass)
    return Drawing(drawing.layers, drawing.spans, {"times": f"{offset:.2g} × median $c$"})


def _stages(settings: Settings) -> Drawing:
    age, own = settings.halo_age_gyr, fate_of(settings).collapse_time_gyr
    x = [*_MASS_RANGE, *_MASS_RANGE[::-1]]
    collapsed, contracting = age / LAST_TAU, age / CONTRACTING_FROM_TAU
    return Drawing(
        {
            "collapsed": columns(x, [1e-12, 1e-12, collapsed, collapsed]),
            "contracting": columns(x, [collapsed, collapsed, contracting, contracting]),
            "halo": columns(settings.halo_mass_msun, own),
        },
        {"y": (min(age / 3, own), max(1e3 * age, own))},
        note=f"After {age:g} Gyr. Above the shading, cores grow; some are too small to see.",
    )


COLLAPSE_TIMES = Plot(
    key="collapse_times",
    title="Collapse time: which halos collapse",
    x=Axis("Halo mass $M_{200}$ ($M_⊙$)", _MASS_RANGE),
    y=Axis("$t_c$ (Gyr)"),
    layers=(
        Layer("collapsed", "Collapsed", "area", "bad", opacity=0.22),
        Layer("contracting", "Contracting", "area", "chosen", opacity=0.2),
        Layer("times", width=2.4, hover={"x": "$M_{200}$ ($M_⊙$)", "y": "$t_c$ (Gyr)"}),
        Layer("median", "Median $c$", color="muted", dash="dashed"),
        *PIN_LINES,
        Layer("halo", "This halo", "point", "chosen"),
    ),
    parts=(_stages, _halos_like_this, _median_halos, _pinned_collapse_times),
)
