"""The mixings that a visibly decaying mediator may have, against its mass."""

from typing import Any

import numpy as np

from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, Span, columns
from dashboard.plots.typeset import trimmed
from dashboard.state import State
from dashboard.state.settings import Settings
from sidm_model.scenario import MEDIATOR_OF, mixing, xenon

_M_PHI_MEV: Span = State.param.m_phi_mev.bounds
_MIXINGS = (1e-14, 1.0)
_FLOOR = _MIXINGS[0] / 10
_BESIDE = np.geomspace(1e-7, 0.1, 19)
# Finer above the thresholds for electrons and muons, and on both sides of the rough limits' steps
_MASSES = np.unique(
    [
        *np.geomspace(*_M_PHI_MEV, 200),
        *np.outer([mixing.THRESHOLD_MEV, 211.31675], [1, *(1 + _BESIDE)]).flat,
        *np.outer([mixing.SUPERNOVA_BELOW_MEV, mixing.HADRONS_MEV, 600], [1 - 1e-7, 1 + 1e-7]).flat,
    ]
)


def _between(*bands: tuple[Any, Any]) -> Columns:
    """The area from each low curve up to its high one, wherever that is the higher."""
    x, y, part = list[float](), list[float](), list[int]()
    for number, band in enumerate(bands):
        low, high, _ = np.broadcast_arrays(*(np.clip(end, _FLOOR, 1.0) for end in band), _MASSES)
        if len(wide := np.flatnonzero(high > low)):
            span = slice(max(wide[0] - 1, 0), wide[-1] + 2)
            x += [*_MASSES[span], *_MASSES[span][::-1]]
            y += [*np.minimum(low, high)[span], *high[span][::-1]]
            part += [number] * (len(x) - len(part))
    return {"x": np.array(x), "y": np.array(y), "part": np.array(part, float)}


def _line(mixings: Any) -> Columns:
    return columns(_MASSES, np.clip(mixings, _FLOOR, 10.0))


def _limits(settings: Settings) -> Drawing:
    mediator, m_x_gev, alpha = MEDIATOR_OF[settings.potential], settings.m_x_gev, settings.alpha
    least = mixing.least_mixing(_MASSES, mediator, settings.lifetime_s)
    largest = xenon.largest_mixing(m_x_gev, _MASSES, alpha, mediator)
    cap = mixing.rough_cap(_MASSES, mediator)
    hadronic = np.where(_MASSES > mixing.HADRONS_MEV, least / mixing.HADRON_SLACK, least)
    rough: list[tuple[Any, Any]] = [(cap, 1.0)]
    lines = {"rough_edge": _line(cap), "slow_edge": _line(least)}
    if mediator == "scalar":
        (low, high), end = mixing.SUPERNOVA_BAND, mixing.SUPERNOVA_BELOW_MEV
        rough.append((low, np.where(end > _MASSES, high, low)))
        lines["band_edge"] = columns([_MASSES[0], end, end, _MASSES[0]], [low, low, high, high])
    if m_x_gev >= xenon.LIGHTEST_GEV:
        lines["xenon_edge"] = _line(largest)
    areas = {
        "slow": _between((_FLOOR, hadronic)),
        "xenon": _between((largest, 1.0)),
        "rough": _between(*rough),
        "hadrons": _between((hadronic, np.minimum(least, largest))),
        "window": _between(*mixing.spans(least, largest, _MASSES, mediator)),
    }
    where = f"$m_X$ = {trimmed(m_x_gev, 3)} GeV, $α_X$ = {trimmed(alpha, 3)}"
    labels = {
        "title": f"{mediator.capitalize()} mixing at {where}",
        "slow": f"Lives > {trimmed(settings.lifetime_s)} s",
    }
    return Drawing(
        {name: area for name, area in areas.items() if len(area["x"])} | lines, {}, labels
    )


def _model(settings: Settings) -> Drawing:
    note = f"Rough: {mixing.ROUGH_SOURCES[MEDIATOR_OF[settings.potential]]}."
    if settings.decays == "dark":
        note = "Not applied: these limits would hold if the mediator decayed visibly."
    elif settings.m_x_gev < xenon.LIGHTEST_GEV:
        note += f" Xenon is blind below {xenon.LIGHTEST_GEV:g} GeV."
    return Drawing({"model": columns(settings.m_phi_mev)}, note=note)


def _area(name: str, label: str, color: str, opacity: float, reading: str = "") -> Layer:
    return Layer(name, label, "area", color, width=0, opacity=opacity, reading=reading or label)


MIXING = Plot(
    key="mixing",
    title="The mediator’s mixing",
    x=Axis("Mediator mass $m_φ$ (MeV)", _M_PHI_MEV),
    y=Axis("Mixing $ε$", _MIXINGS),
    layers=(
        _area("window", "Window", "good", 1, "Passes every limit"),
        _area("hadrons", "Marginal", "marginal_area", 1, "In time only if hadrons speed the decay"),
        _area("slow", "Too long-lived", "wave_5", 0.2),
        _area("xenon", "Seen in xenon", "wave_3", 0.2),
        _area("rough", "", "muted", 0.1, "Roughly excluded"),
        Layer("slow_edge", color="wave_5", width=1.5),
        Layer("xenon_edge", color="wave_3", width=1.5),
        Layer("rough_edge", "Rough", color="muted", dash="dotted", width=1.5),
        Layer("band_edge", color="muted", dash="dotted", width=1.5),
        Layer("model", "", "rule", "chosen"),
    ),
    parts=(_limits, _model),
)
