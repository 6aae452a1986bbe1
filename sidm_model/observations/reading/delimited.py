"""The header and rows of a table in plain text, whose header is often a comment."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from sidm_model.observations.reading.column_units import looks_like_unit
from sidm_model.observations.reading.notation import NO_VALUE, PLAIN, Cell
from sidm_model.observations.reading.sheets import (
    COMMENT_MARKS,
    HEADER_WITHIN,
    HeaderScore,
    Row,
    holds_data,
    split_lines,
)

_SEPARATORS = ",;\t| "
_MARK = re.compile(r"\s*(#+!?|%+|//)\s*")
_LABEL_WORD = r"(?:the )?(?:column names|columns|cols|fields|header|format|units)\b"
_LABEL = re.compile(
    rf"(?:{_LABEL_WORD}(?:[ ,] ?[\w (),/-]{{0,60}})?|[a-z][\w ().'-]{{0,60}})[:=]\s*"
    rf"|[^\t]{{0,100}} {_LABEL_WORD}: *"
    rf"|[\[(]?(?:{_LABEL_WORD}|column(?! +\d))[\])]?(?: are)? +(?:[-=>→]+ +)?",
    re.IGNORECASE,
)
_ORDINAL = r"(?:col(?:umn)?\.? ?)?[(\[]?(\d{1,3})"
_NUMBERED_LINE = re.compile(rf"{_ORDINAL}[\s)\]:.=-]+(\S.*)", re.I)
_NUMBERED_NAME = re.compile(rf"(?<![^\s,;|]){_ORDINAL}[)\]:.] ?(?=[^\s\d,;|])", re.I)
_BRACKETED = r"\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\)"


def _uncommented(line: str) -> tuple[str, bool]:
    """Without its comment mark and label, and whether it had a label, such as "Columns:"."""
    mark = _MARK.match(line)
    text = line[mark.end() :] if mark else line
    label = _LABEL.match(text)
    if label and not mark and not re.match(_LABEL_WORD, text, re.I) and re.search("[,;\t|]", text):
        return text, False  # a spreadsheet's first column may be headed "Galaxy:" or "ID: NED"
    return (text[label.end() :], True) if label else (text, False)


def _cells(line: str, separator: str) -> list[str]:
    """Of a line of names or units."""
    return _split(_uncommented(line)[0], separator)


def _split(text: str, separator: str) -> list[str]:
    if separator == " " and '"' not in text:
        return re.findall(rf"(?:{_BRACKETED}|\S)+", text)
    return [str(cell) for _, cells in split_lines([text], separator, 1) for cell in cells]


def _names(line: str, separator: str) -> list[str]:
    names: list[str] = []
    text, labelled = _uncommented(line)
    if labelled and text.startswith(separator) and re.match(rf"\W*{_LABEL_WORD}", line, re.I):
        text = text[1:]  # the label has a cell to itself
    for cell in _split(_NUMBERED_NAME.sub("", text), separator):
        if separator == " " and names and re.fullmatch(_BRACKETED, cell):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names


def _numbered(top: Sequence[str], score: HeaderScore) -> Row:
    """A header with a comment for each column, such as "# Column 2: name, and what it is"."""
    named, last = {}, 1
    for number, line in enumerate(top, 1):
        if holds_data([line]):
            break
        if (mark := _MARK.match(line)) and (found := _NUMBERED_LINE.match(line, mark.end())):
            name = found[2].strip()
            if not score([name]):
                units = re.findall(rf"{_BRACKETED}|(?<= in ).+", name)
                unit = next((f" [{unit}]" for unit in units if looks_like_unit(unit)), "")
                name = name.split()[0].rstrip(",:;") + unit
            named[int(found[1])], last = name, number
    return last, [named.get(n, "") for n in range(0 not in named, max(named, default=0) + 1)]


def _commented_units(lines: Sequence[str], header: int, separator: str) -> list[str]:
    """The units in a comment: one that is labelled so, or that follows the header."""
    for number, line in enumerate(lines, 1):
        if number > header and holds_data([line]):
            break
        labelled = re.match(r"\W*units\s*[:=]", line, re.I)
        if line.startswith(COMMENT_MARKS) and (labelled or number == header + 1):
            cells = max((_cells(line, one) for one in (separator, ",", " ")), key=_count_units)
            blank = sum(bool(NO_VALUE.fullmatch(cell.strip())) for cell in cells)
            if _count_units(cells) > (0 if labelled else (len(cells) - blank) / 2):
                return cells
    return []


def _count_units(cells: Sequence[str]) -> int:
    return sum(looks_like_unit(cell) and not cell.endswith(",") for cell in cells)


def _rejoined(rows: Iterable[Row], width: int) -> Iterator[Row]:
    """Spaces also stand in "5 ± 1", "< 5" and "(km / s)"."""
    for number, cells in rows:
        if len(cells) > width:
            text = re.sub(r"\0?(±|\+/-)\0?", r"\1", "\0".join(map(str, cells)))
            text = re.sub(_BRACKETED, lambda unit: unit[0].replace("\0", " "), text[:20_000])
            if text.count("\0") >= width:
                text = re.sub("([<>≤≥≲≳]=?)\0", r"\1", text)
            cells = text.split("\0")
        yield number, cells


def _all_numbers(cells: Sequence[Cell]) -> bool:
    return all(PLAIN.fullmatch(str(cell).lower()) for cell in cells)


def delimited_rows(lines: Sequence[str], score: HeaderScore) -> tuple[Row, Iterable[Row]]:
    """The header, which is the row that scores best, and the rows under it."""
    top = [line[:5000] for line in lines[:HEADER_WITHIN]]
    described = _numbered(top, score)
    candidates = (
        (score(names := _names(line, one)), holds_data([line]), -number, -rank, names)
        for number, line in enumerate(top, 1)
        for rank, one in enumerate(_SEPARATORS)
    )
    # Of equals the first that is no comment, as a comment above the header may list the columns too
    points, is_plain, before, rank, names = max(candidates, default=(0, False, -1, 0, []))
    number, separator = -before, _SEPARATORS[-rank]
    header: Row = number, names
    if score(described[1]) > points:
        header, is_plain, number = described, False, described[0]
    elif score(described[1]) and len(described[1]) == len(names):
        # The comments may add the units.
        pairs = zip(described[1], names, strict=True)
        header = (
            number,
            [full if str(full).startswith(f"{name} ") else name for full, name in pairs],
        )
    units = _commented_units(top, number, separator)
    below, width = lines[number:], len(header[1])
    if not is_plain:  # a comment need not be split as the data are
        first = next((line for line in below if holds_data([line])), "")[:5000]
        fitting = (one for one in (separator, *";\t|, ") if len(_split(first, one)) >= width > 1)
        separator = next(fitting, separator)
    rows: Iterable[Row] = split_lines(below, separator, number + 1)
    if separator == " ":
        rows = _rejoined(rows, width)
        if header is described or (top and _uncommented(top[number - 1])[1]):
            # Such a list may name only the first columns.
            rows = ((n, cells[:width] if _all_numbers(cells) else cells) for n, cells in rows)
    return header, itertools.chain([(number + 1, units)] if units else [], rows)
