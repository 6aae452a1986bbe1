"""The state as a URL query, and back. The keys are the state's parameters."""

import difflib
import reprlib
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import param

from dashboard.state.choices.fields import BOOLEANS
from dashboard.state.choices.text import LongText
from dashboard.state.pins import pins_from_text, pins_to_text
from dashboard.state.store import MODEL_KEYS, State
from sidm_model import InputError
from sidm_model.parsing import parse_number

# Added by Bokeh, by Jupyter's proxy and by mail programs.
_FOREIGN_PREFIXES = ("bokeh-", "_", "utm_")
_FOREIGN_KEYS = ("fbclid", "gclid")


def is_foreign(key: str) -> bool:
    return key.startswith(_FOREIGN_PREFIXES) or key in _FOREIGN_KEYS


def to_query(state: State) -> str:
    """The model always, so that a link outlives a change of defaults; the rest where changed."""
    return _encoded(state, long=False)


def to_fragment(state: State) -> str:
    """The long texts. They follow the link's `#`, and the page hands them over once it is open."""
    return _encoded(state, long=True)


def _encoded(state: State, long: bool) -> str:
    texts = {
        key: pins_to_text(value) if key == "pins" else _to_text(value)
        for key, value in state.values().items()
        if isinstance(state.param[key], LongText) == long
        and (key in MODEL_KEYS or value != state.param[key].default)
    }
    return urlencode(texts, safe=",")


def _to_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    # str() of a float is the shortest text that gives the same float back.
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def apply_texts(state: State, texts: Mapping[str, str]) -> list[str]:
    """Set what a link or a box says. Returns a message for each value that was not taken."""
    values, problems = {}, []
    for key, text in texts.items():
        if is_foreign(key):
            continue
        try:
            values[key] = from_text(state, key, text)
        except InputError as error:
            problems.append(str(error))
    return problems + state.change(values, as_written=True)


def unknown_key(state: State, key: str) -> str:
    close = difflib.get_close_matches(key[:40].lower(), state.values(), n=1, cutoff=0.5)
    hint = f"did you mean {close[0]}?" if close else f"the main keys are {', '.join(MODEL_KEYS)}"
    return f"{reprlib.repr(key)} is not a key of this page; {hint}"


def from_text(state: State, key: str, text: str) -> Any:
    if key not in state.values():
        raise InputError(unknown_key(state, key))
    if key == "pins":
        return pins_from_text(text)
    parameter, word = state.param[key], text.strip().lower()
    if isinstance(parameter, param.Boolean):
        return BOOLEANS.get(word, text)
    if isinstance(parameter, param.Selector):
        return {str(option).lower(): option for option in parameter.objects}.get(word, text)
    if isinstance(parameter, param.Number):
        # A link turns the plus of 1e+3 into a space.
        number = parse_number(text.replace("e ", "e+").replace("E ", "E+"), key)
        whole = isinstance(parameter, param.Integer) and number.is_integer()
        return int(number) if whole else number
    return text
