"""Named models that stay on the plots for comparison."""

import reprlib
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import unquote

from dashboard.state.choices.model import ModelChoices
from sidm_model import POTENTIALS, InputError, YukawaModel, checks
from sidm_model.parsing import parse_number

MAX_PINS = 5
MAX_NAME_LENGTH = 40
_NUMBERS = ("m_x_gev", "m_phi_mev", "alpha")
# Controls, surrogates and line breaks, none of which an SVG or a CSV header can hold
_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")


class Pin(NamedTuple):
    name: str
    m_x_gev: float
    m_phi_mev: float
    alpha: float
    potential: str

    @property
    def values(self) -> dict[str, Any]:
        """The model, as keys of the state."""
        return {key: getattr(self, key) for key in (*_NUMBERS, "potential")}

    @property
    def model(self) -> YukawaModel:
        return YukawaModel(**self.values)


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
    wanted = f"{where} must have {', '.join(Pin._fields)}"
    if not isinstance(fields, Mapping):
        raise InputError(f"{wanted}, not {reprlib.repr(item)}")
    if odd := sorted(set(fields) ^ set(Pin._fields)):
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

    def number(key: str) -> float:
        label, parameter = f"{key} of {where}", ModelChoices.param[key]
        value = parse_number(fields[key], label) if isinstance(fields[key], str) else fields[key]
        return checks.single(label, checks.within(label, value, *parameter.bounds))

    sign = str(fields["potential"]).strip().lower()
    potential = checks.choice(f"potential of {where}", sign, POTENTIALS)
    return Pin(name, number("m_x_gev"), number("m_phi_mev"), number("alpha"), potential)


def pins_to_text(pins: Sequence[Pin]) -> str:
    """As in a link: `name,150,25.6,0.003,attractive`, with semicolons between pins."""
    return ";".join(
        ",".join(
            [
                pin.name.replace("%", "%25").replace(";", "%3B"),
                *(str(getattr(pin, key)).removesuffix(".0") for key in _NUMBERS),
                pin.potential,
            ]
        )
        for pin in pins
    )


def pins_from_text(text: str) -> list[dict[str, str]]:
    """The reverse of `pins_to_text`. The pins are yet to be checked."""
    entries = [entry for entry in text.split(";") if entry.strip()]
    if len(entries) > MAX_PINS:
        raise InputError(f"pins must hold at most {MAX_PINS} models, not {len(entries)}")
    pins = []
    for number, entry in enumerate(entries, start=1):
        fields = entry.rsplit(",", len(Pin._fields) - 1)
        if len(fields) != len(Pin._fields):
            raise InputError(
                f"pin {number} must be {','.join(Pin._fields)}, not {reprlib.repr(entry)}"
            )
        pins.append(dict(zip(Pin._fields, [unquote(fields[0]), *fields[1:]], strict=True)))
    return pins
