"""The cells of a table, from a file as people really save it."""

import codecs
import csv
import io
import itertools
import re
import threading
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence

from sidm_model.checks import InputError

MOST_BYTES = 5_000_000
MOST_ROWS = 10_000
# A few megabytes of xlsx can unpack to gigabytes. 10,000 wide rows need a fraction of this.
_MOST_UNPACKED_BYTES = 40_000_000
_MOST_COLUMNS = 200
_HEADER_WITHIN = 200
_COMMENT_MARKS = ("#", "%", "//", "```")
# A spreadsheet's failed values, in any language, which would otherwise pass for comments
_FAILED_VALUE = re.compile(r"#(N/[AD]|NV$|[^\sa-z]+[!?]$)")
_LIKE_A_NUMBER = re.compile(r'[ "]*[+.]?\d[\d.,eE+\- "]*')
# Warning filters are global: two threads that swap them at once can leave them swapped.
_FILTERS_LOCK = threading.Lock()
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Cell = str | float
Row = tuple[int, Sequence[Cell]]  # with its number in the file, from 1
# How many of the wanted columns a row names
HeaderScore = Callable[[Sequence[Cell]], int]


def read_rows(content: bytes, score: HeaderScore) -> tuple[Row, list[Row]]:
    """The header, which is the row that scores best, and the rows of data under it."""
    if len(content) > MOST_BYTES:
        raise InputError(f"the file must be at most {MOST_BYTES / 1e6:g} MB, and this is larger")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or protected Excel file; save it as .xlsx or as CSV")
    header, rows = (_workbook if content.startswith(b"PK\x03\x04") else _text)(content, score)
    data = (
        row
        for row in rows
        # Tables that were pasted together repeat their header.
        if _holds_data(row[1]) and row[1] != header[1]
    )
    kept = list(itertools.islice(data, MOST_ROWS + 1))
    if len(kept) > MOST_ROWS:
        raise InputError(f"the table must have at most {MOST_ROWS:,} rows, and this has more")
    return header, kept


def _holds_data(cells: Sequence[Cell]) -> bool:
    first = next((text for cell in cells if (text := str(cell).strip())), "")
    return bool(first) and (
        not first.startswith(_COMMENT_MARKS) or bool(_FAILED_VALUE.match(first))
    )


def _best(candidates: Iterable[Row], score: HeaderScore) -> tuple[int, Row]:
    # Of equals the first that is no comment, as a comment above the header may list the columns too
    scored = [(score(row[1]), _holds_data(row[1]), -row[0], row) for row in candidates]
    best = max(scored, key=lambda entry: entry[:3], default=(0, False, 0, (1, [])))
    return best[0], best[3]


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "")
    start = content[:2000]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        # Only labels can hold such letters, so a wrong guess of the code page changes no number.
        text = content.decode(encoding or "cp1252", errors="replace")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"row {row} has a NUL byte, so this is not a table; save it as CSV or .xlsx"
        )
    return text


def _has_swallowed_a_row(cell: str, separator: str) -> bool:
    """A remark may run over several lines, but none of them is a row of four numbers."""
    return any(
        sum(bool(_LIKE_A_NUMBER.fullmatch(part)) for part in line.split(separator)) >= 4
        for line in cell.split("\n")[1:]
    )


def _split(lines: Sequence[str], separator: str, first_number: int) -> Iterator[Row]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    # A comment may hold an odd quotation mark, which would swallow the rows after it.
    plain = (line.replace('"', "") if line.startswith(_COMMENT_MARKS) else line for line in lines)
    reader = csv.reader(plain, delimiter=separator, skipinitialspace=True)
    number = first_number
    try:
        for cells in reader:
            if any(_has_swallowed_a_row(cell, separator) for cell in cells if "\n" in cell):
                raise InputError(f"row {number} has an unclosed quotation mark; close or remove it")
            yield number, cells
            number = first_number + reader.line_num
    except csv.Error:
        raise InputError(f"row {number} is too long, or has an unclosed quotation mark") from None


def _text(content: bytes, score: HeaderScore) -> tuple[Row, Iterable[Row]]:
    text = re.sub(r"\r+\n?", "\n", _decode(content)) if b"\r\r\n" in content else _decode(content)
    lines = io.StringIO(text, newline=None).readlines()
    top = [line[:20_000] for line in lines[:_HEADER_WITHIN]]
    found = {
        separator: _best(
            (row for n, line in enumerate(top, 1) for row in _split([line], separator, n)), score
        )
        for separator in ",;\t| "
    }
    separator = max(found, key=lambda one: (found[one][0], _holds_data(found[one][1][1])))
    number, names = found[separator][1]
    if names and names[0] in _COMMENT_MARKS:  # NumPy writes its header as "# a b c"
        names = names[1:]
    return (number, names), _split(lines[number:], separator, number + 1)


def _workbook(content: bytes, score: HeaderScore) -> tuple[Row, Iterable[Row]]:
    try:
        # openpyxl warns of styles, which do not matter here.
        with _FILTERS_LOCK, warnings.catch_warnings(action="ignore", category=UserWarning):
            return _only_sheet(content, score)
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in the zip and XML readers
        raise InputError("this is not a readable .xlsx file; save it again, or as CSV") from None


def _only_sheet(content: bytes, score: HeaderScore) -> tuple[Row, list[Row]]:
    import openpyxl  # slow to import

    parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    if sum(part.file_size for part in parts) > _MOST_UNPACKED_BYTES:
        raise InputError(f"the workbook is too large: it must hold at most {MOST_ROWS:,} rows")
    found = []
    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True):
        sheet.reset_dimensions()  # some writers state a wrong size
        rows = (
            (number, [_cell(value) for value in values[:_MOST_COLUMNS]])
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1)
        )
        top = list(itertools.islice(rows, _HEADER_WITHIN))
        points, header = _best(top, score)
        found.append((points, sheet.title, header, itertools.chain(top[header[0] :], rows)))
    found.sort(key=lambda entry: -entry[0])
    points, title, header, below = found[0]
    if points > 1 and len(found) > 1 and found[1][0] == points:
        raise InputError(f"the sheets {title!r} and {found[1][1]!r} both hold a table; keep one")
    data = (row for row in below if _holds_data(row[1]))
    return header, list(itertools.islice(data, 2 * MOST_ROWS))


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
