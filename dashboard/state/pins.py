"""Named models that stay on the plots for comparison."""

import reprlib
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import unquote

import param

from dashboard.state.choices.fields import BOOLEANS
from dashboard.state.scenario import DECLARED, DEFAULTS, judged
from sidm_model import InputError, Scenario, YukawaModel, checks
from sidm_model.parsing import parse_number
from sidm_model.relic import POTENTIAL_OF
from sidm_model.scenario import MEDIATOR_OF

MAX_PINS = 5
MAX_NAME_LENGTH = 40
_NUMBERS = ("m_x_gev", "m_phi_mev", "alpha")
# Controls, surrogates and line breaks, none of which an SVG or a CSV header can hold
_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")


class Pin(NamedTuple):
    """The fields after the name are keys of the state."""

    name: str
    m_x_gev: float
    m_phi_mev: float
    alpha: float
    potential: str
    coupling: str = DEFAULTS["coupling"]
    asymmetric: bool = DEFAULTS["asymmetric"]
    decays: str = DEFAULTS["decays"]
    halos: str = DEFAULTS["halos"]
    lifetime_s: float = DEFAULTS["lifetime_s"]
    conventions: str = DEFAULTS["conventions"]
    relic_sommerfeld: bool = DEFAULTS["relic_sommerfeld"]
    bound_states: bool = DEFAULTS["bound_states"]
    t_kd_mev: float = DEFAULTS["t_kd_mev"]
    f_eff: float = DEFAULTS["f_eff"]

    @property
    def values(self) -> dict[str, Any]:
        """The model, as keys of the state."""
        return {key: getattr(self, key) for key in (*_NUMBERS, "potential")}

    @property
    def model(self) -> YukawaModel:
        return YukawaModel(**self.values)

    @property
    def choices(self) -> dict[str, Any]:
        """The whole scenario, as keys of the state."""
        own = {key: getattr(self, key) for key in self._fields[1:]}
        return own | {"mediator": MEDIATOR_OF[self.potential]}

    @property
    def scenario(self) -> Scenario:
        """With the usual levels and measurements. `Settings.of_pin` has the visitor's."""
        return judged((DEFAULTS | self.choices).__getitem__).scenario.replace()

    @property
    def written(self) -> dict[str, Any]:
        """The fields that a link or a file must hold."""
        usual = self._field_defaults
        return {k: v for k, v in self._asdict().items() if k not in usual or v != usual[k]}


_REQUIRED = tuple(key for key in Pin._fields if key not in Pin._field_defaults)


def new_pin(pins: Sequence[Pin], values: Mapping[str, Any]) -> Pin:
    """The model in `values`, under a name that none of `pins` has."""
    names = (f"Model {chr(ord('A') + index)}" for index in range(len(pins) + 1))
    name = next(name for name in names if all(pin.name != name for pin in pins))
    return Pin(name, *(values[key] for key in Pin._fields[1:]))


def checked_pins(value: Any) -> tuple[Pin, ...]:
    """Pins from a list of pins, or of mappings with their fields."""
    if not isinstance(value, list | tuple):
        raise InputError(f"pins must be a list of models, not {reprlib.repr(value)}")
    if len(value) > MAX_PINS:
        raise InputError(f"pins must hold at most {MAX_PINS} models, not {len(value)}")
    pins = tuple(_checked(item, f"pin {number}") for number, item in enumerate(value, start=1))
    names = [pin.name for pin in pins]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"each pin needs its own name, but two are called {name!r}")
    return pins


def _checked(item: Any, where: str) -> Pin:
    fields = item._asdict() if isinstance(item, Pin) else item
    wanted = f"{where} must have {', '.join(_REQUIRED)}"
    if not isinstance(fields, Mapping):
        raise InputError(f"{wanted}, not {reprlib.repr(item)}")
    if odd := sorted((set(fields) - set(Pin._field_defaults)) ^ set(_REQUIRED)):
        fault = "lacks" if odd[0] in Pin._fields else "also has"
        raise InputError(f"{wanted}, but {fault} {reprlib.repr(odd[0])}")
    name = fields["name"]
    if not (
        isinstance(name, str)
        and 0 < len(name := name.strip()) <= MAX_NAME_LENGTH
        and not any(unicodedata.category(c) in _UNPRINTABLE or c in "\ufffe\uffff" for c in name)
    ):
        raise InputError(
            f"the name of {where} must be 1 to {MAX_NAME_LENGTH} printable characters, "
            f"not {reprlib.repr(name)}"
        )

    pin = Pin(name, **{key: _field(key, fields[key], where) for key in fields if key != "name"})
    if pin.coupling != "free" and pin.potential != POTENTIAL_OF[pin.coupling]:
        raise InputError(
            f"potential of {where} must be {POTENTIAL_OF[pin.coupling]} with coupling = "
            f"{pin.coupling}, not {pin.potential!r}"
        )
    return pin


def _field(key: str, value: Any, where: str) -> Any:
    label, parameter, word = f"{key} of {where}", DECLARED[key], str(value).strip().lower()
    if isinstance(parameter, param.Selector):
        return checks.choice(label, word, list(parameter.objects))
    if isinstance(parameter, param.Boolean):
        return BOOLEANS[checks.choice(label, word, list(BOOLEANS))]
    number = parse_number(value, label) if isinstance(value, str) else value
    return checks.single(label, checks.within(label, number, *parameter.bounds))


def pins_to_text(pins: Sequence[Pin]) -> str:
    """As in a link: `name,150,25.6,0.003,attractive,decays=visible`, joined by semicolons."""
    return ";".join(map(_to_text, pins))


def _to_text(pin: Pin) -> str:
    texts = [pin.name.replace("%", "%25").replace(";", "%3B")]
    for key, value in list(pin.written.items())[1:]:
        text = str(value).lower().removesuffix(".0")
        texts.append(text if key in _REQUIRED else f"{key}={text}")
    return ",".join(texts)


def pins_from_text(text: str) -> list[dict[str, str]]:
    """The reverse of `pins_to_text`. The pins are yet to be checked."""
    entries = [entry for entry in text.split(";") if entry.strip()]
    if len(entries) > MAX_PINS:
        raise InputError(f"pins must hold at most {MAX_PINS} models, not {len(entries)}")
    pins = []
    for number, entry in enumerate(entries, start=1):
        # From the right, as a name may hold commas and equals signs
        parts, named = entry.split(","), {}
        while parts and "=" in parts[-1]:
            key, _, value = parts.pop().partition("=")
            named[key.strip()] = value
        fields = ",".join(parts).rsplit(",", len(_REQUIRED) - 1)
        if len(fields) != len(_REQUIRED):
            raise InputError(
                f"pin {number} must be {','.join(_REQUIRED)}, not {reprlib.repr(entry)}"
            )
        pins.append(named | dict(zip(_REQUIRED, [unquote(fields[0]), *fields[1:]], strict=True)))
    return pins
