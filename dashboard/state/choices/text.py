"""Texts in the state. Each has a limit, as links and files can hold anything."""

import re
import reprlib
from typing import Any

import param

from sidm_model import InputError

MAX_TEXT_LENGTH = 200
MAX_LONG_TEXT_LENGTH = 2_000_000  # 10,000 measurements, with every digit and the longest labels


class LongText(param.String):
    """A text such as a table. In a link it follows the `#`, as servers refuse long queries."""

    __slots__ = ()


def checked_text(key: str, value: Any, parameter: param.String) -> str:
    limit = MAX_LONG_TEXT_LENGTH if isinstance(parameter, LongText) else MAX_TEXT_LENGTH
    if isinstance(value, str) and len(value) > limit:
        raise InputError(f"{key} must have at most {limit:,} characters, not {len(value):,}")
    # JSON can spell half of a surrogate pair, which no link or file could then hold.
    if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
        raise InputError(f"{key} must be text, not {reprlib.repr(value)}")
    if parameter.regex and not re.match(parameter.regex, value):
        raise InputError(f"{key} must match {parameter.regex}, not {reprlib.repr(value)}")
    return value
