"""Lines of Python that give a plot's numbers again, and draw it."""

import re
from collections.abc import Mapping
from typing import Any

from dashboard.features.downloads.recipes import RECIPES
from dashboard.features.downloads.record import Record, made_by
from dashboard.plots.typeset import to_text
from dashboard.state.settings import Settings

FIGURE_HEADING = "# The figure"
_HOMES = {
    "between": "edges",
    "published_measurements": "observations",
    "restore_measurements": "observations.measurements",
    "under_chi2": "observations.passing",
    "relic_line": "relic.line",
    "least_chi2": "observations.goodness",
}


def to_python(record: Record, values: Mapping[str, Any], columns: int | None = 1) -> str:
    """`values` are those of the state that `record` was made from."""
    title, x, y = (to_text(record.plot.label(name, record.drawing)) for name in ("title", "x", "y"))
    comments = [f"{title} ({made_by()})", f"x: {x}", f"y: {y}"]
    if record.scenario:
        comments.append(", ".join(f"{key} = {value}" for key, value in record.scenario.items()))
    if record.warning:
        comments.append(to_text(record.warning))
    if "σ_V" in y:
        comments.append("σ_V has no factor 3/2.")
    recipe = RECIPES.get(record.plot.key)
    body = _with_imports([*recipe(Settings(values))]) if recipe else _through_state(record)
    body += ["", FIGURE_HEADING, *_figure(record, columns, has_state=not recipe)]
    # A line break in a title must not end its comment.
    return "\n".join([*(f"# {' '.join(text.split())}" for text in comments), *body, ""])


def _with_imports(lines: list[str]) -> list[str]:
    used = set(re.findall(r"\b(\w+)[.(]", "\n".join(lines)))
    names = [name for name in ("ThermalRelic", "YukawaModel", "regions") if name in used]
    imports = {
        "import numpy as np": "np" in used,
        f"from sidm_model import {', '.join(names)}": bool(names),
        "from sidm_model.relic import maps": "maps" in used,
    }
    imports |= {
        f"from sidm_model.{home} import {name}": name in used for name, home in _HOMES.items()
    }
    return [*filter(imports.get, imports), "", "curves = {}  # name: (x, y)", *lines]


def _state(record: Record) -> list[str]:
    return [
        *(["from dashboard.pins import Pin"] if record.parameters.get("pins") else []),
        "from dashboard.state import State",
        "",
        "state = State(",
        *(f"    {key}={value!r}," for key, value in record.parameters.items()),
        ")",
    ]


def _figure(record: Record, columns: int | None, has_state: bool) -> list[str]:
    key = record.plot.key
    frame = {name: tuple(map(float, record.plot.limits(name, record.drawing))) for name in "xy"}
    return [
        "import matplotlib.pyplot as plt",
        "from dashboard.figures import draw_figure, save_figure",
        *([""] if has_state else _state(record)),
        f"frame = {frame!r}",
        "figure = plt.figure()",
        f"draw_figure(figure, {key!r}, state, columns={columns!r}, frame=frame)",
        "axes = figure.axes[0]  # yours to add to",
        f"save_figure(figure, 'sidm_{key}.pdf')",
        "plt.show()",
    ]


def _through_state(record: Record) -> list[str]:
    return [
        "from dashboard.catalog import draw",
        *_state(record),
        f"plot, drawing = draw({record.plot.key!r}, state)",
        "layers = drawing.layers  # name: {'x': array, 'y': array, ...}",
    ]
