"""Thick lines and big ticks for a projector, and the way back."""

import re
from collections.abc import Callable
from typing import Any

from bokeh.core.property.vectorization import Field
from bokeh.model import Model
from bokeh.models import CustomJS, CustomJSTransform
from bokeh.models.annotations import ColorBar

_LINE_FACTOR, _POINT_FACTOR = 2.0, 1.7
_TYPE_SIZE = "22px"
_TICK_SIZE = "major_label_text_font_size"
_LEFT_BORDER = 78  # holds any tick label of that size


class Enlarger:
    """It changes each property once, however often it is asked."""

    def __init__(self) -> None:
        self._before: dict[tuple[Model, str], Any] = {}

    def enlarge(self, figure: Any) -> None:
        self._change(figure, "min_border_left", lambda _: _LEFT_BORDER)
        self._change(figure, "min_border_top", lambda _: 16)
        for part in (*figure.axis, *(one for one in figure.right if isinstance(one, ColorBar))):
            self._change(part, "tags", lambda tags: [*tags, "large"])
            self._change(part, "js_property_callbacks", _holding_tick_size)
            self._change(part, _TICK_SIZE, lambda _: _TYPE_SIZE)
        for axis in figure.axis:
            for name in ("axis_line_width", "major_tick_line_width", "major_tick_out"):
                self._change(axis, name, _times(_LINE_FACTOR))
        for renderer in figure.renderers:
            glyph = renderer.glyph
            self._change(glyph, "line_width", _times(_LINE_FACTOR))
            self._change(glyph, "line_dash", _longer_dashes)
            self._change(glyph, "size", _times(_POINT_FACTOR))
            self._change(glyph, "text_font_size", lambda _: _TYPE_SIZE)

    def restore(self) -> None:
        for (model, name), value in self._before.items():
            setattr(model, name, value)
        self._before.clear()

    def _change(self, model: Model, name: str, larger: Callable[[Any], Any]) -> None:
        if (model, name) not in self._before and hasattr(model, name):
            self._before[model, name] = value = getattr(model, name)
            setattr(model, name, larger(value))


def _holding_tick_size(callbacks: dict[str, Any]) -> dict[str, Any]:
    """Material's theme resets the size in the browser, whenever it meets a figure."""
    hold = CustomJS(code=f'if (cb_obj.tags.includes("large")) cb_obj.{_TICK_SIZE} = "{_TYPE_SIZE}"')
    return {**callbacks, f"change:{_TICK_SIZE}": [hold]}


def _times(factor: float) -> Callable[[Any], Any]:
    def larger(value: Any) -> Any:
        if isinstance(value, int | float):
            return type(value)(value * factor)
        return _mapped(value, f"{factor} * value")

    return larger


def _longer_dashes(dashes: Any) -> Any:
    """Or a thick dotted line would look solid."""
    if isinstance(dashes, list):
        return [int(_LINE_FACTOR * n) for n in dashes]
    if isinstance(dashes, str) and dashes != "line_dash":  # a pattern, not the column
        return re.sub(r"\d+", lambda n: str(int(_LINE_FACTOR * int(n[0]))), dashes)
    return _mapped(dashes, rf"value.replace(/\d+/g, (n) => {_LINE_FACTOR} * n)")


def _mapped(column: str | Field, expression: str) -> Field:
    """A style that is a column, with each `value` changed in the browser."""
    transform = CustomJSTransform(v_func=f"return Array.from(xs, (value) => {expression})")
    return Field(column if isinstance(column, str) else column.field, transform)
