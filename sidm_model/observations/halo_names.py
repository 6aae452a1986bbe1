"""What the name of a column says about a halo measurement."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sidm_model.observations.reading.notation import Cell

_SIGMA = "(?:sigma|sig|crosssection|xsec)t?"
_PER_MASS = "(?:over|per)?m(?:ass|x|chi|dm)?"
_MEAN = "(?:mean|avg|average)?"
_QUANTITIES = {
    "rate": f"{_MEAN}(?:(?:{_SIGMA}|s)v(?:rel)?(?:{_PER_MASS})?|rate)",
    "sigma": f"{_MEAN}(?:{_SIGMA}{_PER_MASS}|som)",
    "either": _SIGMA,  # its unit must say which of those two
    "v": f"{_MEAN}(?:rel|relative)?(?:velocity|vel|v)(?:rel)?{_MEAN}",
}
_WORDS = {
    "log": "log10|log|lg",
    "dex": "dex",
    "error": "errors|error|err|uncertainty|unc|delta|std",
    "low": "lower|low|lo|min",
    "high": "upper|high|hi|up|max",
    "minus": "minus|neg|down",
    "plus": "plus|pos",
    "percent": "percent|pct",
    "fraction": "fractional|frac",
    "linear": "linear|lin|abs",
    "flag": "flag|limit|lim|is|type",
    "ul": "ul",
    "ll": "ll",
}
_ANY_WORD = "|".join(_WORDS.values())
_LENGTH, _DIVISOR = "(?:km|cm|m|barn)", "(?:kg|gev|g|s)"
_UNIT = f"(?:in|over)?(?P<unit>(?:{_LENGTH}[23]?(?:(?:per|over)?{_DIVISOR}1?){{0,2}}){{1,2}})"
_NAME = re.compile(
    f"(?P<short>[de])??(?P<before>(?:{_ANY_WORD}){{0,3}})"
    f"(?:{'|'.join(f'(?P<{key}>{form})' for key, form in _QUANTITIES.items())})"
    f"(?P<after>(?:{_ANY_WORD}){{0,3}})(?:{_UNIT}(?<=[gsv1]))?(?P<last>(?:{_ANY_WORD}){{0,3}})"
)
_FLAG = re.compile(
    r"(is)?(?:(ul|up(per)?lim(it)?s?)|(ll|lo(wer|w)?lim(it)?s?)|lim(it)?s?)(flag|type)?"
)
# The journals' prefixes. Beside E_x, e_x is the error below.
_PREFIXES = {"e": "error", "E": "plus", "b": "low", "B": "high", "l": "flag", "L": "flag"}
_SPELT = str.maketrans({"σ": "sigma", "δ": "delta", "χ": "chi", "/": "over", "+": "plus"})


class Meaning(NamedTuple):
    quantity: str  # v, rate, sigma (σ/m), or either of the last two
    role: str  # value, error, minus, plus, low, high, flag, ul or ll
    unit: str = ""
    log: bool = False
    linear: bool = False  # the name says so


def simplified(name: Cell) -> str:
    return re.sub(r"[^a-z0-9]", "", str(name).lower().translate(_SPELT))


def _role(words: set[str]) -> str:
    below, above = words & {"low", "minus", "ll"}, words & {"high", "plus", "ul"}
    if words & {"flag", "ul", "ll"}:
        return "ul" if above else "ll" if below else "flag"
    if words & {"error", "minus", "plus", "percent", "fraction"}:
        return "minus" if below else "plus" if above else "error"
    if "dex" in words and (below or above):
        return "minus" if below else "plus"
    return "low" if below else "high" if above else "value"


def _unit(letters: str) -> str:
    """From such as "cm2pergkms". In all our quantities, masses and times divide."""
    parts = re.findall(f"({_LENGTH}[23]?)|({_DIVISOR})", re.sub("per|over", "", letters))
    return "".join(f" {top}" if top else f"/{bottom}" for top, bottom in parts).strip()


def meaning_of(name: str) -> Meaning | None:
    """None for a column that is not one of ours."""
    if flag := _FLAG.fullmatch(simplified(name)):
        return Meaning("either", "ul" if flag[2] else "ll" if flag[5] else "flag")
    prefix = _PREFIXES.get(name[0]) if name[1:2] == "_" or name[:2].lower() == "l " else None
    simple = simplified(re.sub(r"-$", "minus", name[2:] if prefix else name))
    # V_max is a halo's peak circular velocity, and no bound on ⟨v⟩.
    found = _NAME.fullmatch(simple) if len(simple) <= 60 else None
    if not found or (found["v"] == "v" and found["after"].startswith("max")):
        return None
    written = re.findall(_ANY_WORD, " ".join(found.group("before", "after", "last")))
    words = {key for key, forms in _WORDS.items() if set(written) & set(forms.split("|"))}
    words |= {prefix} if prefix else {"error"} if found["short"] else set()
    quantity = next(key for key in _QUANTITIES if found[key])
    unit = "%" if "percent" in words else "100%" if "fraction" in words else found["unit"] or ""
    unit = unit if "%" in unit else _unit(unit)
    return Meaning(quantity, _role(words), unit, bool(words & {"log", "dex"}), "linear" in words)


def count_known(names: Sequence[Cell]) -> int:
    """How much a row looks like the header."""
    meanings = filter(None, (meaning_of(str(name)) for name in names if name))
    known = {(meaning.quantity == "v", meaning.role) for meaning in meanings}
    return len(known) + any(simplified(name) == "kind" for name in names)
