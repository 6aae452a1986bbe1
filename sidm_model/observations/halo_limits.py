"""Which rows of a table of halos are upper or lower limits."""

from collections.abc import Sequence

from sidm_model.checks import InputError
from sidm_model.observations.halo_names import meaning_of, simplified
from sidm_model.observations.reading.notation import LOWER, UPPER, Cell, is_empty, plain_text
from sidm_model.observations.reading.tables import Column, Table

_SIDES = {
    **dict.fromkeys(("<", "ul", "upper", "upperlimit", "uplim", "upperbound"), UPPER),
    **dict.fromkeys((">", "ll", "lower", "lowerlimit", "lolim", "lowerbound"), LOWER),
}
_YES = {"1", "true", "t", "yes", "y", "x"}
_NO = {"", "0", "false", "f", "no", "n", "det", "detection", "detected", "measurement", "measured"}
_HINTS = ("flag", "lim", "upper", "lower", "censor", "detect", "bound")
_BOTH = "the row is marked as both an upper and a lower limit"
_ADVICE = "write < or > in a column named limit"


def _word(cell: Cell) -> str:
    text = plain_text(cell).strip("'\"")
    if text in ("<", ">", "-1", "-1.0"):
        return text
    return "" if is_empty(cell) else simplified(text.removesuffix(".0")) or text.strip("=≈")


def _side(word: str, role: str) -> int:
    if word in _NO:
        return 0
    if word in _SIDES or word == "u":
        return _SIDES.get(word, UPPER)
    if word in _YES and role != "flag":
        return UPPER if role == "ul" else LOWER
    raise InputError(f"{word!r} does not say whether this is an upper or a lower limit; {_ADVICE}")


def _is_about_another(column: Column, table: Table) -> bool:
    """Such as l_Mass beside Mass."""
    name = simplified(column.name)
    others = (simplified(other.name) for other in table.columns if not meaning_of(other.name))
    return any(name in (f"l{x}", f"f{x}", f"{x}flag", f"{x}limit", f"{x}ul") for x in others if x)


def limits_of(table: Table, in_cells: Sequence[int]) -> list[int]:
    """The limit of each row, from the signs in the rate's cells and from any columns of flags."""
    limits, unknown = list(in_cells), []
    for column in table.columns:
        meaning = meaning_of(column.name)
        if meaning is None:
            unknown.append(column)
        if meaning is None or meaning.role not in ("flag", "ul", "ll"):
            continue
        for index, cell in enumerate(column.cells):
            try:
                side = _side(_word(cell), meaning.role)
                if side and meaning.quantity == "v":
                    raise InputError("only the rate or σ/m can be a limit, not the velocity")
                if side and limits[index] == -side:
                    raise InputError(_BOTH)
            except InputError as error:
                row = table.row_numbers[index]
                raise InputError(f"row {row}, column {column.name}: {error}") from None
            limits[index] = side or limits[index]
    for column in unknown:
        if not _is_about_another(column, table):
            _take_stray_marks(column, table, limits)
    return limits


def _take_stray_marks(column: Column, table: Table, limits: list[int]) -> None:
    """Passing over a column that marks limits would fit them as measurements."""
    name, words = simplified(column.name), [_word(cell) for cell in column.cells]
    is_flag = any(hint in name for hint in _HINTS) or column.name.startswith(("f_", "l_"))
    # A quality flag that is the same in every row marks nothing.
    tells = len(set(words)) > 1 or not ("flag" in name or "detect" in name)
    is_switch = is_flag and tells and set(words) <= _YES | _NO | {"-1", "-1.0", "u", "l"}
    named_side = _SIDES.get(name.removeprefix("is")) if set(words) <= _YES | _NO else None
    for index, word in enumerate(words):
        side = _SIDES.get(word) if name in ("flag", "type", "bound") else None
        side = named_side if word in _YES else side
        if side and limits[index] == -side:
            raise InputError(f"row {table.row_numbers[index]}, column {column.name}: {_BOTH}")
        limits[index] = side or limits[index]
        says_so = word in (*_SIDES, "limit") or "upperlimit" in word or "lowerlimit" in word
        if not limits[index] and (says_so or (is_switch and word not in _NO)):
            raise InputError(
                f"row {table.row_numbers[index]}, column {column.name or 'without a name'}: "
                f"{plain_text(column.cells[index])[:40]!r} may mark a limit; "
                f"if so, {_ADVICE}, and if not, remove it"
            )
