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
from sidm_model.observations.reading.notation import Cell

MOST_BYTES = 5_000_000
MOST_ROWS = 10_000
# A few megabytes of xlsx can unpack to gigabytes. 10,000 wide rows need a fraction of this.
_MOST_UNPACKED_BYTES = 40_000_000
_MOST_COLUMNS = 200
HEADER_WITHIN = 200
COMMENT_MARKS = ("#", "%", "//", "```")
# A spreadsheet's failed values, in any language, which would otherwise pass for comments
_FAILED_VALUE = re.compile(r"#(N/[AD]|NV$|[^\sa-z]+[!?]$)")
_LIKE_A_NUMBER = re.compile(r'[ "]*[+.]?\d[\d.,eE+\- "]*')
# Warning filters are global: two threads that swap them at once can leave them swapped.
FILTERS_LOCK = threading.Lock()
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Row = tuple[int, Sequence[Cell]]  # with its number in the file, from 1
# How many of the wanted columns a row names
HeaderScore = Callable[[Sequence[Cell]], int]


def holds_data(cells: Sequence[Cell]) -> bool:
    first = next((text for cell in cells if (text := str(cell).strip())), "")
    return bool(first) and (not first.startswith(COMMENT_MARKS) or bool(_FAILED_VALUE.match(first)))


def best_header(candidates: Iterable[Row], score: HeaderScore) -> tuple[int, Row]:
    # Of equals the first that is no comment, as a comment above the header may list the columns too
    scored = [(score(row[1]), holds_data(row[1]), -row[0], row) for row in candidates]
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


def split_lines(lines: Sequence[str], separator: str, first_number: int) -> Iterator[Row]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    # A comment may hold an odd quotation mark, which would swallow the rows after it.
    plain = (line.replace('"', "") if line.startswith(COMMENT_MARKS) else line for line in lines)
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


def text_lines(content: bytes) -> list[str]:
    text = re.sub(r"\r+\n?", "\n", _decode(content)) if b"\r\r\n" in content else _decode(content)
    return io.StringIO(text, newline=None).readlines()


def workbook_rows(content: bytes, score: HeaderScore) -> tuple[Row, Iterable[Row]]:
    try:
        # openpyxl warns of styles, which do not matter here.
        with FILTERS_LOCK, warnings.catch_warnings(action="ignore", category=UserWarning):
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
        top = list(itertools.islice(rows, HEADER_WITHIN))
        points, header = best_header(top, score)
        found.append((points, sheet.title, header, itertools.chain(top[header[0] :], rows)))
    found.sort(key=lambda entry: -entry[0])
    points, title, header, below = found[0]
    if points > 1 and len(found) > 1 and found[1][0] == points:
        raise InputError(f"the sheets {title!r} and {found[1][1]!r} both hold a table; keep one")
    data = (row for row in below if holds_data(row[1]))
    return header, list(itertools.islice(data, 2 * MOST_ROWS))


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
