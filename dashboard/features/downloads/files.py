"""A record as the bytes of a CSV, SVG or PDF file."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dashboard.features.downloads.fit_grid import fit_grid
from dashboard.features.downloads.record import Record, made_by
from dashboard.features.downloads.wording import model_words, named, note
from dashboard.plots.spec import IN_FULL, Columns, Drawing, Layer, Plot
from dashboard.plots.typeset import to_text
from sidm_model import checks

FORMATS = ("csv", "svg", "pdf")
# Without the byte-order mark, Excel garbles Greek letters.
CSV_ENCODING = "utf-8-sig"

# Wherever a spreadsheet might start a cell: some split at semicolons, and all split comments.
_FORMULA = re.compile(r"(^|[,;])(?=[\s'\"]*[=+\-@])")


def to_file(record: Record, file_format: str, columns: int | None = None) -> bytes:
    """A figure is in a journal's style if it is given 1 or 2 `columns`."""
    if checks.choice("format", file_format, FORMATS) == "csv":
        return to_csv(record).encode(CSV_ENCODING)
    from dashboard.plots.export import export_plot

    about = "; ".join([made_by(), *_parameters(record)])
    return export_plot(*panel(record), file_format, about=about, columns=columns)


def panel(record: Record) -> tuple[Plot, Drawing]:
    """On the page the controls say which model this is; a file must say so itself."""
    model = model_words(record.parameters)
    text = f"{model}. {note(record)}" if model else note(record)
    return record.plot, replace(named(record), note=text)


def inert(text: str) -> str:
    """`text` on one line, and in a form that no spreadsheet takes for a formula."""
    return _FORMULA.sub(r"\1'", "".join(c if c.isprintable() else " " for c in text))


def csv_text(comments: Iterable[str], rows: Iterable[Sequence[str | float]]) -> str:
    """Comment lines, and then the rows. Texts in the rows must be `inert` already."""
    output = io.StringIO()
    for line in comments:
        # A straight quote could open a cell that swallows the rows below.
        output.write(inert(f"# {line}").replace('"', "”") + "\r\n")
    # Quoted, a # in a name does not start a comment.
    csv.writer(output, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return output.getvalue()


def to_csv(record: Record) -> str:
    """One row for each point."""
    plot, drawing = record.plot, record.drawing
    if plot.key == "fit_map":
        comments, rows = fit_grid(record)
        return csv_text([*_comments(record, []), *comments], rows)
    drawn = [x for x in plot.layers if x.name in drawing.layers]
    layers = [x for x in drawn if x.mark != "text" or x.name.startswith("name_")]
    return csv_text(_comments(record, layers), _rows(record, layers))


def _rows(record: Record, layers: list[Layer]) -> Iterator[list[str | float]]:
    heads = _heads(record, layers)
    yield ["series", "label", "mark", *map(inert, heads.values())]
    for layer in layers:
        data = _flat(layer, record.drawing.layers[layer.name])
        texts = [inert(layer.name), inert(_label(record, layer).strip()), layer.mark]
        blank = [""] * len(data["x"])
        numbers = [data[name].tolist() if name in data else blank for name in heads]
        yield from ([*texts, *row] for row in zip(*numbers, strict=True))


def _heads(record: Record, layers: list[Layer]) -> dict[str, str]:
    heads = {axis: to_text(record.plot.label(axis, record.drawing)) for axis in ("x", "y")}
    for layer in layers:
        for name in record.drawing.layers[layer.name]:
            own = _label(record, layer) if layer.mark == "image" else layer.hover.get(name, name)
            heads.setdefault(name, to_text(own))
    return heads


def _label(record: Record, layer: Layer) -> str:
    """A layer with no entry in the legend borrows one: `born_invalid` takes that of `born`."""
    if in_full := record.drawing.labels.get(layer.name + IN_FULL):
        return to_text(in_full)
    labels = {x.name: record.plot.label(x.name, record.drawing) for x in record.plot.layers}
    stem, _, ending = layer.name.rpartition("_")
    label = to_text(labels[layer.name] or labels.get(stem) or layer.name.replace("_", " "))
    return f"{label}, where not valid" if ending == "invalid" else label


def _flat(layer: Layer, data: Columns) -> Columns:
    if layer.mark != "image":
        return data
    x, y = np.meshgrid(data["x"], data["y"])
    return {"x": x.ravel(), "y": y.ravel(), "z": data["z"].ravel()}


def _parameters(record: Record) -> list[str]:
    given = dict(record.parameters)
    given |= {key: value for key, value in record.scenario.items() if key not in given}
    if "measurements" in given:  # too long for a comment
        given["measurements"] = "the visitor's own table" if given["measurements"] else "published"
    if given.pop("galaxy_data", ""):
        given["galaxy_data"] = "the visitor's own galaxy"
    lines = [f"{key} = {value}" for key, value in given.items() if key != "pins"]
    for number, pin in enumerate(record.parameters.get("pins", ()), start=1):
        model = " ".join(f"{key}={value}" for key, value in pin.written.items() if key != "name")
        lines.append(f"pin_{number} = {model} name={pin.name}")
    return lines


def _comments(record: Record, layers: list[Layer]) -> Iterator[str]:
    title, y = (record.plot.label(name, record.drawing) for name in ("title", "y"))
    yield to_text(title)
    yield f"{made_by()}: plot {record.plot.key}"
    yield from _parameters(record)
    yield from (to_text(text) for text in (record.caption, note(record)) if text)
    if "σ_V" in y and "3/2" not in record.drawing.note:
        yield "σ_V has no factor 3/2."
    if any(layer.mark == "area" for layer in layers):
        yield "The rows of an area trace its outline; they may run past the plot's frame."
    if any(layer.name == "limits" for layer in layers):
        yield (
            "The rows of the limits are the strokes that draw them. "
            "sidm_model.observations.published_limits() has their values."
        )
