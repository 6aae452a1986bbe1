"""Numbers as people type them, in a box, a link or a command."""

import math
import re
import reprlib

from sidm_model.checks import InputError

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
_POWER_OF_TEN = re.compile(r"(?:([^x×*·]+?) ?[x×*·] ?)?10(?:\^|\*\*)([+-]?\d+)", re.ASCII)
# 1,000 is a thousand in London and one in Paris. A wrong guess would pass unnoticed.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_MAX_LENGTH = 100


def parse_number(text: str, name: str) -> float:
    """The finite number in `text`: `0.003`, `3e-3`, `0,003`, `3×10^-3` or `1/137`.

    Anything else raises an `InputError` that calls the value `name`. The caller checks the range.
    """
    parts = text.lower().replace("−", "-").split("/")
    if len(parts) <= 2 and len(text) <= _MAX_LENGTH:
        top, *rest = (_parse_part(part.strip(), name) for part in parts)
        bottom = rest[0] if rest else 1.0
        if bottom != 0 and math.isfinite(bottom) and math.isfinite(top / bottom):
            return top / bottom
    raise InputError(
        f"{name} must be a number such as 3e-3, 0,003 or 1/137, not {reprlib.repr(text)}"
    )


def _parse_part(text: str, name: str) -> float:
    """One side of a fraction, or NaN if it is no number."""
    if _AMBIGUOUS.fullmatch(text):
        thousands, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"{name} is ambiguous as {text!r}: write {thousands} or {decimal}")
    if power := _POWER_OF_TEN.fullmatch(text):
        text = f"{power[1] or 1}e{power[2]}"
    return float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else math.nan
