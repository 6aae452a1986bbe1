"""The rows of a LaTeX table: tabular, longtable or deluxetable, or only their bodies."""

import itertools
import re
from collections.abc import Iterator, Sequence

from sidm_model.checks import InputError
from sidm_model.observations.reading.notation import plain_text
from sidm_model.observations.reading.sheets import HEADER_WITHIN, HeaderScore, Row, best_header

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*+\}"
_BEGIN = re.compile(rf"\\begin\{{(?:tabular|longtable|deluxetable)[x*]?\}}(?:\[\w*\]|{_GROUP})*")
_END = re.compile(r"\\end\{(?:tabular|longtable|deluxetable)|\\enddata")
_ROW_END = re.compile(r"\\\\\*?(?:\[[\d. -]+[a-z]{2}\])?|\\(?:tabularnewline|startdata|tablehead)")
_NO_CELL = re.compile(
    r"\\(?:hline|tableline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot)"
    rf"|\\(?:cline|cmidrule(?:\(\w*\))?|noalign|caption|label|cutinhead|sidehead|rule){_GROUP}+"
)
_SPAN = re.compile(r"\\multicolumn\{(\d\d?)\}\{[^{}]*\}")


def is_latex(lines: Sequence[str]) -> bool:
    filled = [line.strip() for line in lines if line.strip() and not line.startswith(("%", "\\h"))]
    is_body = bool(filled) and "&" in filled[0] and filled[0].endswith("\\\\")
    return is_body or any(
        _BEGIN.match(line[:500]) or line.startswith("\\begin{table") for line in filled
    )


def _rows(body: str, number: int) -> Iterator[Row]:
    for written in _ROW_END.split(body):
        if len(written) > 20_000:
            raise InputError(f"row {number} is too long; end each row with \\\\")
        text = _NO_CELL.sub(lambda found: "\n" * found[0].count("\n"), written)
        first_line = number + text[: len(text) - len(text.lstrip())].count("\n")
        number += written.count("\n")
        parts = re.split(r"(?<!\\)&", text)
        if len(parts) > 1:  # or else it is a heading across the table
            cells = []
            for part in parts:
                span = _SPAN.search(part)
                cells += [plain_text(_SPAN.sub("", part))] + [""] * (
                    int(span[1]) - 1 if span else 0
                )
            yield first_line, cells


def latex_rows(lines: Sequence[str], score: HeaderScore) -> tuple[Row, Iterator[Row]]:
    """The header and the rows under it, of the one table that has the wanted columns."""
    text = re.sub(r"(?<!\\)%.*", "", "".join(lines))
    starts = [found.end() for found in itertools.islice(_BEGIN.finditer(text), 100)] or [0]
    found = []
    for start, stop in zip(starts, [*starts[1:], len(text)], strict=True):
        rows = _rows(_END.split(text[start:stop], maxsplit=1)[0], text.count("\n", 0, start) + 1)
        top = list(itertools.islice(rows, HEADER_WITHIN))
        points, header = best_header(top, score)
        below = top[top.index(header) + 1 :] if top else []
        found.append((points, header, itertools.chain(below, rows)))
    found.sort(key=lambda entry: -entry[0])
    if len(found) > 1 and found[0][0] == found[1][0] > 1:
        raise InputError(f"rows {found[0][1][0]} and {found[1][1][0]} both start a table; keep one")
    return found[0][1:]
