"""Freeze-out, and the coupling that it fixes."""

import math

import numpy as np

from dashboard.plots.pinned import PIN_LINES, PIN_MARKS, each_pin, pin_places
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, columns, on_log_axis, select
from dashboard.plots.typeset import with_symbols
from dashboard.state import State
from dashboard.state.coupling import relic_coupling, thermal_relic
from dashboard.state.pins import Pin
from dashboard.state.settings import Settings
from sidm_model import ThermalRelic
from sidm_model.checks import Floats
from sidm_model.relic import NoRelicCoupling, maps
from sidm_model.units import MEV_PER_GEV

_M_X_GEV = State.param.m_x_gev.bounds
_X_RANGE = (1.0, 1e4)
_AROUND = (0.5, 2.0)


def _abundance(settings: Settings) -> Drawing:
    relic = thermal_relic(settings)
    try:
        found = relic.freeze_out(settings.alpha)
    except NoRelicCoupling as error:
        x, y = relic.equilibrium()
        curve = on_log_axis(columns(x, y))
        return Drawing({"equilibrium": curve}, {"y": (1e-13, y[0])}, note=with_symbols(str(error)))
    observed = found.y[-1] * relic.target_omega_h2 / found.omega_h2
    shown = found.x < 2 * _X_RANGE[1]
    return Drawing(
        {
            "abundance": select(columns(found.x, found.y), shown),
            "equilibrium": on_log_axis(columns(found.x, found.y_equilibrium)),
            "observed": columns(_X_RANGE, observed),
            "freeze_out": columns(found.x_f),
        },
        spans={"y": (min(found.y[-1], observed) / 3, found.y[0])},
        note=f"Annihilation falls behind the expansion at $x_f$ = {found.x_f:.1f}.",
    )


def _pinned_abundances(settings: Settings) -> Drawing:
    """Each with its own mediator and conventions, as in its verdict."""
    layers, labels, notes = {}, {}, []
    for (name, label, _), pin in zip(each_pin(settings), settings.pins, strict=True):
        try:
            found = thermal_relic(Settings(pin.choices)).freeze_out(pin.alpha)
        except NoRelicCoupling:
            notes.append(f"Freeze-out does not apply to {label}.")
            continue
        layers[name] = select(columns(found.x, found.y), found.x < 2 * _X_RANGE[1])
        labels[name] = label
    left = [curve["y"][-1] for curve in layers.values()]
    return Drawing(layers, {"y": (min(left), max(left))} if left else {}, labels, " ".join(notes))


ABUNDANCE = Plot(
    key="abundance",
    title="Freeze-out",
    x=Axis("$x = m_X/T$", _X_RANGE),
    y=Axis("$Y = n_X/s$"),
    layers=(
        Layer("abundance", "This model", width=2.4, hover={"x": "$x$", "y": "$Y$"}),
        Layer("equilibrium", "Equilibrium", color="muted", dash="dashed"),
        Layer("observed", "Observed", color="good", dash="dotted"),
        *PIN_LINES,
        Layer("freeze_out", "$x_f$", "rule", "muted", "dotted", 1.3),
    ),
    parts=(_abundance, _pinned_abundances),
)


def _alphas(settings: Settings, sommerfeld: bool) -> tuple[Floats, Floats]:
    lightest = max(_M_X_GEV[0], 1.5 * settings.m_phi_mev / MEV_PER_GEV)
    if settings.t_kd_mev == maps.T_KD_MEV:
        masses = np.geomspace(lightest, _M_X_GEV[1], 160)
        relic_map = maps.relic_map(
            settings.mediator, settings.conventions, sommerfeld, settings.bound_states
        )
        return masses, relic_map.alpha(masses, settings.m_phi_mev)
    masses = np.geomspace(lightest, _M_X_GEV[1], 25)
    keys = ("m_phi_mev", "mediator", "conventions", "bound_states", "t_kd_mev")
    relic = ThermalRelic(sommerfeld=sommerfeld, **{key: getattr(settings, key) for key in keys})
    alphas = []
    for relic.m_x_gev in masses:
        alphas.append(relic.solve().alpha or math.inf)
    return masses, np.array(alphas)


def curve_labels(mediator: str, conventions: str, bound_states: bool = True) -> dict[str, str]:
    relic = ThermalRelic(mediator=mediator, conventions=conventions, bound_states=bound_states)
    return {"enhanced": "With Sommerfeld" + (" and capture" if relic.captures else "")}


def _required(settings: Settings) -> Drawing:
    layers = {}
    for name, sommerfeld in (("enhanced", True), ("plain", False)):
        masses, alphas = _alphas(settings, sommerfeld)
        layers[name] = select(columns(masses, alphas), alphas <= 1)
    title = f"Relic coupling, {settings.mediator} mediator of {settings.m_phi_mev:.4g} MeV"
    labels = {"title": title} | curve_labels(
        settings.mediator, settings.conventions, settings.bound_states
    )
    return Drawing(layers, labels=labels, note="Above the curve, too little is left.")


def _model(settings: Settings) -> Drawing:
    return Drawing({"model": columns(settings.m_x_gev, settings.alpha)})


def _pinned_couplings(settings: Settings) -> Drawing:
    def place(pin: Pin) -> tuple[Columns, str]:
        caveat = " (other $m_φ$)" * (pin.m_phi_mev != settings.m_phi_mev)
        if pin.choices["mediator"] != settings.mediator:
            caveat = " (other mediator)"
        return columns(pin.m_x_gev, pin.alpha), caveat

    return pin_places(settings, place)


RELIC_COUPLING = Plot(
    key="relic_coupling",
    title="Relic coupling",
    x=Axis("Dark matter mass $m_X$ (GeV)", _M_X_GEV),
    y=Axis("$α_X$", State.param.alpha.bounds),
    layers=(
        Layer("enhanced", "With Sommerfeld", width=2.4, hover={"x": "$m_X$ (GeV)", "y": "$α_X$"}),
        Layer("plain", "Without", color="muted", dash="dashed"),
        *PIN_MARKS,
        Layer("model", "This model", "point", "chosen"),
    ),
    parts=(_required, _model, _pinned_couplings),
)


def _density(settings: Settings) -> Drawing:
    relic, found = thermal_relic(settings), relic_coupling(settings)
    if found.alpha is None:
        observed = columns(_AROUND, relic.target_omega_h2)
        return Drawing({"observed": observed}, note=with_symbols(found.message))
    alphas = relic.couplings_to_plot(found.alpha / 2, min(2 * found.alpha, 1.0))
    left = [relic.freeze_out(alpha).omega_h2 for alpha in alphas]
    curve = columns(alphas / found.alpha, left, alpha=alphas)
    return Drawing(
        {
            "density": curve,
            "observed": columns(_AROUND, relic.target_omega_h2),
            "solution": columns(1.0, relic.target_omega_h2),
        },
        note="Each resonance cuts a thin dip; only the nearest two are drawn.",
    )


def _own_density(settings: Settings) -> Drawing:
    needed = relic_coupling(settings).alpha
    if needed is None or not _AROUND[0] <= settings.alpha / needed <= _AROUND[1]:
        return Drawing()
    omega_h2 = thermal_relic(settings).freeze_out(settings.alpha).omega_h2
    return Drawing({"model": columns(settings.alpha / needed, omega_h2)})


DENSITY = Plot(
    key="density",
    title="Density against the coupling",
    x=Axis("$α_X$ over the relic coupling", _AROUND, log=False),
    y=Axis("$Ωh^2$", (0.0, 0.6), log=False),
    layers=(
        Layer("density", "At these masses", width=2.4, hover={"alpha": "$α_X$", "y": "$Ωh^2$"}),
        Layer("observed", "Observed", color="good", dash="dotted"),
        Layer("solution", "Relic coupling", "point", "good"),
        Layer("model", "This model", "point", "chosen"),
    ),
    parts=(_density, _own_density),
)
