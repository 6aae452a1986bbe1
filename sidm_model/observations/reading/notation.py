"""Numbers in a table's cells, with their errors and limit signs, in plain text or LaTeX."""

import re
import reprlib
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from sidm_model.checks import InputError

Cell = str | float
UPPER, LOWER = 1, -1
PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII)
NO_VALUE = re.compile(r"|-+|\.{2,}|nan|null|none|n/?a", re.IGNORECASE)

_LONGEST = 300
# One mark before three digits could as well group thousands.
_EITHER = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_COMMANDS = {
    "<": "le leq leqslant lesssim la lt lsim ltsim lessapprox textless",
    ">": "ge geq geqslant gtrsim ga gt gsim gtsim gtrapprox textgreater",
    "±": "pm",
    "×": "times",
    "...": "nodata dots ldots cdots",
    "≈": "sim approx simeq",
    "σ": "sigma",
    "δ": "delta Delta",
    "χ": "chi",
    "⟨": "langle",
    "⟩": "rangle",
    "km/s": "kms",
    " ": "cdot quad",
    "": "rm mathrm text textrm textbf textit mathbf mathit bf it mbox left right colhead "
    "ensuremath phn phd phs bar overline",
}
_MEANING = {name: sign for sign, names in _COMMANDS.items() for name in names.split()}
_SIGNS = str.maketrans("−–—≤≲⩽≦≥≳⩾≧∼", "---<<<<>>>>≈", "${}")
_FOOTNOTE = re.compile(
    r"\\(?:tablenotemark|tnote|footnote|phantom)\{[^{}]*\}|\^\{?(?:\\rm )?(?:[a-z*]|\\dagger)\}?\$"
)
_NUMBER = r"[\d.,]+(?:e[+-]?\d+)?"
_WITH_ERRORS = (
    re.compile(rf"(?P<value>[^±]+)± ?(?P<error>{_NUMBER})"),
    re.compile(rf"(?P<value>.+?)[ ^]*\+(?P<plus>{_NUMBER})[ _/]*-(?P<minus>{_NUMBER})"),
    re.compile(rf"(?P<value>.+?)[ _]*-(?P<minus>{_NUMBER})[ ^/]*\+(?P<plus>{_NUMBER})"),
)


class Reading(NamedTuple):
    """What a cell says. `errors` is empty, or holds the one error, or those below and above."""

    value: float
    errors: tuple[float, ...] = ()
    limit: int = 0


def plain_text(cell: Cell) -> str:
    """Without LaTeX, and with one spelling for each sign."""
    text = str(cell).strip()[:_LONGEST]
    if PLAIN.fullmatch(text):
        return text
    text = re.sub(r"\\[,;:! ]|~", " ", _FOOTNOTE.sub("", text))
    text = re.sub(r"\\([A-Za-z]+)", lambda name: _MEANING.get(name[1], name[1]), text)
    # Normalising alone would turn 10³ into 103.
    text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text)).translate(_SIGNS)
    text = re.sub(r"([<>])=", r"\1", re.sub(r"\+/-|\+-", "±", text.replace("\\", "")))
    return " ".join(text.split())


def is_empty(cell: Cell) -> bool:
    return bool(NO_VALUE.fullmatch(plain_text(cell)))


def _tidied(text: str) -> str:
    if PLAIN.fullmatch(text):
        return text
    text = plain_text(text).lower().lstrip("'≈ ")
    text = re.sub(r"(?<=[\d.])d(?=[+-]?\d)", "e", text)  # Fortran's exponent
    text = re.sub(r"(?<=[\d)]) ?[x×*·] ?10\^", "e", text)
    text = re.sub(r"(?<![\d.,])10\^(?=\d+$|-\d+$)", "1e", text)
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", text)  # 1 220 and 1'220


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that some number of the table uses, beyond doubt, for its decimals."""
    marks = set()
    texts = (_tidied(cell) for cell in cells if isinstance(cell, str))
    for text in re.findall(_NUMBER, " ".join(texts)):
        mark = max(".,", key=text.rfind)
        if text.count(mark) == 1 and not _EITHER.fullmatch(text):
            marks.add(mark)
    return marks


def read_cell(cell: Cell, marks: set[str]) -> Reading:
    """Such as `72.6`, `<4e3`, `72.6 ± 5` or `$72.6^{+19}_{-15}$`, given the table's `marks`."""
    if isinstance(cell, float):
        return Reading(cell)
    if len(cell) <= _LONGEST and PLAIN.fullmatch(cell) and not _EITHER.fullmatch(cell):
        return Reading(float(cell))
    text = _tidied(cell)
    limit = {"<": UPPER, ">": LOWER}.get(text[:1], 0)
    text, power = text[bool(limit) :].strip("≈ "), ""
    if shared := re.fullmatch(r"\((.+)\)(e[+-]?\d+)", text):
        text, power = shared.groups()
    found = next(filter(None, (form.fullmatch(text) for form in _WITH_ERRORS)), None)
    parts = found.groupdict() if found else {"value": text}
    texts = [parts[key].strip() for key in ("value", "error", "minus", "plus") if key in parts]
    if "e" in texts[-1] and "e" not in texts[0]:
        raise InputError(f"in {cell!r} the power of ten may be the error's alone; write (a ± b)e3")
    value, *errors = (_number(part + power, marks, cell) for part in texts)
    return Reading(value, tuple(errors), limit)


def _number(text: str, marks: set[str], cell: str) -> float:
    found = re.findall("[.,]", text)
    decimal = found[-1] if found and found.count(found[-1]) == 1 else ""
    if _EITHER.fullmatch(text):
        if len(marks) == 2 or (not marks and decimal == ","):
            whole = re.sub("[.,]", "", text)
            raise InputError(
                f"{cell!r} could be {text.replace(',', '.')} or {whole}; "
                "use one decimal mark throughout, and none for thousands"
            )
        decimal = next(iter(marks), ".")
    whole, mark, rest = text.partition(decimal) if decimal else (text, "", "")
    if re.fullmatch(r"\+?\d{1,3}([.,]\d{3})+", whole):
        whole = re.sub("[.,]", "", whole)
    plain = whole + "." * bool(mark) + rest
    if not PLAIN.fullmatch(plain) or len(cell.strip()) > _LONGEST:
        raise InputError(
            f"{reprlib.repr(cell)} is not a number" if cell.strip() else "the cell is empty"
        )
    return float(plain)
