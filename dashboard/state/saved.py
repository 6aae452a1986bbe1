"""The state as a JSON file, and back. Every later release must read what this one writes."""

import json
import reprlib
from typing import Any

import param

from dashboard.state.link import from_text, unknown_key
from dashboard.state.store import State
from sidm_model import InputError
from sidm_model.parsing import parse_number

FORMAT = "sidm-explorer"
# Raise it only when a key changes its meaning, and then convert older files in `from_json`.
VERSION = 1
MAX_BYTES = 10_000_000
_MAX_PROBLEMS = 3


def to_json(state: State) -> str:
    values = state.values() | {"pins": [pin.written for pin in state.pins]}
    saved = {"format": FORMAT, "version": VERSION, "state": values}
    return json.dumps(saved, indent=2, ensure_ascii=False) + "\n"


def from_json(content: bytes) -> State:
    """A new state, with defaults for the keys that the file lacks. Any fault is an `InputError`."""
    return from_values(read_values(content))


def read_values(content: bytes) -> dict[str, Any]:
    """The keys that a file names, with their values yet to be checked."""
    check_size(len(content))
    return _saved_values(_parse(decode(content)))


def from_values(values: dict[str, Any]) -> State:
    state = State()
    known = state.values()
    for key in values:
        if key not in known:
            raise InputError(f"{unknown_key(state, key)} (a newer release may have saved it)")
    apply_written(state, values)
    return state


def apply_written(state: State, values: dict[str, Any]) -> None:
    """Set the values that a file gives, or raise an `InputError` about the first few faults."""
    meant = {key: _as_meant(state, key, values[key]) for key in values}
    if problems := state.change(meant, as_written=True):
        more = len(problems) - _MAX_PROBLEMS
        raise InputError("; ".join(problems[:_MAX_PROBLEMS] + [f"and {more} more"] * (more > 0)))


def _as_meant(state: State, key: str, value: Any) -> Any:
    """Files get edited: "1e-3" and "Mixed" are read as in a link, and 2.0 is a whole number."""
    if key not in state.values():
        raise InputError(unknown_key(state, key))
    # The options of `figure` are texts that look like numbers.
    numbered = isinstance(state.param[key], param.Selector) and type(value) is int
    if isinstance(value, str) or numbered:
        return from_text(state, key, str(value))
    if isinstance(state.param[key], param.Integer) and isinstance(value, float):
        return int(value) if value.is_integer() else value
    return value


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it has {size:,} bytes, and the limit is {MAX_BYTES // 10**6} MB")


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, as editors save it."""
    try:
        # Some editors add a byte-order mark to a file that has one.
        return content.decode(json.detect_encoding(content)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not Unicode text; save the file as UTF-8") from None


def _parse(text: str) -> Any:
    if not text.strip():
        raise InputError("it is empty")
    try:
        return json.loads(text.rstrip("\x1a\0"), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"it is not valid JSON at line {error.lineno}, column {error.colno} "
            f"({error.msg.removesuffix(' at')})"
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("it is nested too deeply, or holds a number that is too long") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"it gives {reprlib.repr(key)} twice")
        found[key] = value
    return found


def _saved_values(saved: Any) -> dict[str, Any]:
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f'it is not a saved state, which has "format": "{FORMAT}"')
    version: Any = saved.get("version")
    values = saved.get("state")
    if isinstance(version, str):
        version = parse_number(version, '"version"')
    if type(version) not in (int, float) or not version >= 1 or version % 1:
        raise InputError(f'"version" must be a whole number from 1, not {reprlib.repr(version)}')
    if version > VERSION:
        raise InputError(
            f"it has format version {reprlib.repr(version)}, and this release reads up to "
            f"{VERSION}; open it in a newer SIDM Explorer"
        )
    if not isinstance(values, dict):
        raise InputError(f'"state" must hold keys and values, not {reprlib.repr(values)}')
    return values
