"""How pinned models are drawn. Each has one colour and dash on all the plots."""

import math
from collections.abc import Callable, Iterator

from dashboard.plots.spec import Columns, Drawing, Layer, columns
from dashboard.plots.typeset import literal
from dashboard.state.choices.relic import RELIC_KEYS
from dashboard.state.coupling import relic_coupling
from dashboard.state.pins import Pin
from dashboard.state.settings import Settings
from sidm_model import YukawaModel

# The first pins take the pairs that are least like those of the approximations.
_STYLES = (
    ("wave_2", "dashed"),
    ("wave_3", "dashdot"),
    ("wave_0", "dotted"),
    ("wave_4", "solid"),
    ("wave_5", "dashdot"),
)
PIN_LINES = tuple(
    Layer(f"pin_{number}", color=color, dash=dash)
    for number, (color, dash) in enumerate(_STYLES, start=1)
)
# A number beside each cross, so that colour is not all that tells them apart
PIN_MARKS = tuple(
    layer
    for number, line in enumerate(PIN_LINES, start=1)
    for layer in (
        Layer(line.name, mark="cross", color=line.color, width=3, size=15),
        Layer(f"{line.name}_number", f"   {number}", "text", align="left"),
    )
)


def each_pin(settings: Settings) -> Iterator[tuple[str, str, YukawaModel]]:
    """The layer's name, the label and the model of each pin."""
    for layer, (name, model) in zip(PIN_LINES, settings.pinned, strict=False):
        yield layer.name, literal(name), model


def pin_curves(settings: Settings, curve: Callable[[YukawaModel], Columns]) -> Drawing:
    """For `PIN_LINES`: the same curve for each pin."""
    pins = list(each_pin(settings))
    layers = {name: curve(model) for name, _, model in pins}
    return Drawing(layers, labels={name: label for name, label, _ in pins})


def pin_places(settings: Settings, place: Callable[[Pin], tuple[Columns, str]]) -> Drawing:
    """For `PIN_MARKS`: `place` gives a pin's point, and what the legend must add to its name."""
    layers, labels = {}, {}
    for number, (layer, pin) in enumerate(zip(PIN_LINES, settings.pins, strict=False), start=1):
        point, caveat = place(pin)
        layers[layer.name] = layers[f"{layer.name}_number"] = point
        labels[layer.name] = f"{number}: {literal(pin.name)}{caveat}"
    return Drawing(layers, labels=labels)


def _is_relic(pin: Pin, settings: Settings) -> bool:
    own = {key: getattr(settings, key) for key in ("mediator", *RELIC_KEYS)}
    alpha = relic_coupling(
        Settings(own | {"m_x_gev": pin.m_x_gev, "m_phi_mev": pin.m_phi_mev})
    ).alpha
    return pin.potential == settings.potential and math.isclose(pin.alpha, alpha or 0, rel_tol=1e-4)


def pins_on_map(settings: Settings) -> Drawing:
    def place(pin: Pin) -> tuple[Columns, str]:
        # The regions hold for one coupling, and say nothing about a pin that has another.
        caveat = ""
        if settings.coupling != "free":
            caveat = "" if _is_relic(pin, settings) else " (own $α_X$)"
        elif pin.alpha != settings.alpha:
            caveat = " (other $α_X$)"
        elif pin.potential != settings.potential:
            caveat = " (other sign)"
        return columns(pin.m_phi_mev, pin.m_x_gev), caveat

    return pin_places(settings, place)
