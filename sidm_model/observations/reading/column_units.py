"""The unit of a table's column, however it is spelt."""

import functools
import math
import re
from typing import Any, NamedTuple

from sidm_model.checks import InputError
from sidm_model.observations.reading.notation import NO_VALUE, plain_text

_SYMBOL = (
    r"[kcm]?m|kms|s|sec|k?g|[kMG]?pc|[MG]?yr|[kMGT]?eV|barn|[ML]sun|solMass|mag|deg|c|dex|log|%"
)
_WORD = re.compile(r"[^\W\d_]+|%")
_SPELLINGS = {"kms": "km/s", "sec": "s", "gev": "GeV", "mev": "MeV", "percent": "%"}
_FACTOR = re.compile(r"([A-Za-z]+|%|\()(?:\^?([+-]?\d))?|(\))(?:\^?([+-]?\d))?|(/)|[ .*×·]")


class Unit(NamedTuple):
    """`text` is empty if none is given. With `log`, the column holds log₁₀ of the quantity."""

    text: str = ""
    log: bool = False


def looks_like_unit(text: str) -> bool:
    words = [word for word in _WORD.findall(plain_text(text)) if word not in ("per", "x")]
    return bool(words) and all(re.fullmatch(_SYMBOL, word, re.IGNORECASE) for word in words)


def _bare(text: str) -> str:
    while found := re.fullmatch(r"\[(.*)\]|\(((?:[^()]|\([^()]*\))*)\)", text := text.strip()):
        text = found[1] or found[2] or ""
    return text


def parse_unit(written: str) -> Unit:
    text = _bare(plain_text(written))
    log = re.match(r"(dex|log)(_?10)?(?![a-z])", text, re.IGNORECASE)
    text = _bare(text[log.end() :]) if log else text
    return Unit("" if NO_VALUE.fullmatch(text) or text == "1" else text, bool(log))


def from_cds(written: str) -> str:
    """In the journals' and VizieR's tables, square brackets mean a logarithm."""
    return re.sub(r"^\[(.*)\]$", r"dex(\1)", written.strip())


def _product(text: str, slash_takes_all: bool) -> Any:
    from astropy import constants, units  # slow to import

    groups, signs = [units.Quantity(1.0)], [1]
    if _FACTOR.sub("", text):
        raise ValueError(text)
    for symbol, power, closing, group_power, slash in _FACTOR.findall(text):
        if slash:
            signs[-1] = -1
        elif symbol == "(":
            groups.append(units.Quantity(1.0))
            signs.append(1)
        elif symbol or closing:
            if closing:
                factor, _ = groups.pop(), signs.pop()
            else:
                factor = constants.c if symbol == "c" else units.Unit(symbol)
            groups[-1] = groups[-1] * factor ** (signs[-1] * int(power or group_power or 1))
            signs[-1] = signs[-1] if slash_takes_all else 1
    (whole,) = groups
    # A mass may be given as an energy.
    return whole * constants.c**2 if "eV" in text and "c" not in _WORD.findall(text) else whole


@functools.lru_cache(maxsize=256)
def conversion(text: str, target: str) -> float | None:
    """The size of the unit `text` in `target`, or None if it measures something else."""
    if text == target:
        return 1.0
    spelt = text.lower() if text.isupper() else text
    spelt = re.sub(r"kms(?=\^?-1)", "km s", spelt.replace("**", "^").replace(" per ", "/"))
    spelt = _WORD.sub(lambda word: _SPELLINGS.get(word[0].lower(), word[0]), spelt)
    spelt = re.sub(r"\^\(([+-]?\d)\)", r"^\1", spelt)
    scale = re.match(r"(?:([\d.]+) ?[x×*] ?)?10(?:\^|(?=[+-]))([+-]?\d+)|[\d.]+(e[+-]?\d+)?", spelt)
    try:
        size = float(f"{scale[1] or 1}e{scale[2]}" if scale[2] else scale[0]) if scale else 1.0
        # People write both cm²/g km/s and cm³/g s. Only one reading has the right dimension.
        readings = [_product(spelt[scale.end() if scale else 0 :], way) for way in (False, True)]
        if not 0 < size < math.inf:
            raise ValueError(text)
    except (ValueError, IndexError, ArithmeticError):
        raise InputError(f"its unit {text!r} is not known; write it like {target}") from None
    wanted = _product(target, False).unit
    fitting = (one.to_value(wanted) for one in readings if one.unit.is_equivalent(wanted))
    return next((size * float(value) for value in fitting), None)
