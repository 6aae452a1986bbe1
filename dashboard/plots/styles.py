"""How each mark looks: one table in Bokeh's words, and its translation for Matplotlib."""

from typing import Any

from dashboard.plots.colors import colors
from dashboard.plots.spec import COLOR_MAP, OUTLINED_FROM, Layer

Style = dict[str, Any]

# So that the halos' points differ by more than colour
_HALO_MARKERS = {"dwarf": "square", "milky_way": "triangle", "cluster": "inverted_triangle"}
# In pixels, as Bokeh reads the names in one way in Python and in another in the browser
_DASHES = {"solid": "solid", "dashed": "6 6", "dotted": "2 4", "dashdot": "6 4 2 4"}

_POINTS_A_PIXEL = 0.62
_MATPLOTLIB_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "inverted_triangle": "v"}


def marker(layer: Layer) -> str:
    return _HALO_MARKERS.get(layer.name, "circle")


def style(layer: Layer, theme: str) -> Style:
    """HoloViews' options for the Bokeh back end. Marks that share an element have the same keys."""
    own, ink = colors(theme)[layer.color], colors(theme)["ink"]
    paint = {"color": own, "alpha": layer.opacity}
    match layer.mark:
        case "image":
            return {"cmap": COLOR_MAP, "logz": True, "clim": layer.color_limits, "colorbar": True}
        case "text":
            font = {"text_font_size": "13px", "text_align": layer.align}
            return font | {"text_color": own, "text_alpha": layer.opacity}
        case "area":  # the outline keeps a spike visible where it is thinner than a pixel
            return paint | {"line_color": own, "line_width": 0.6 if layer.width else 0.0}
        case "cross":
            shape = {"marker": "x", "size": layer.size}
            return paint | shape | {"line_color": own, "line_width": layer.width}
        case "point":
            shape = {"marker": marker(layer), "size": layer.size}
            outline = 1.5 if layer.size >= OUTLINED_FROM else 0.0
            return paint | shape | {"line_color": ink, "line_width": outline}
    return paint | {"line_width": layer.width, "line_dash": _DASHES[layer.dash]}


def matplotlib_style(layer: Layer, theme: str) -> Style:
    """The same look, for HoloViews' Matplotlib back end."""
    look = style(layer, theme)
    if layer.mark == "image":
        return look
    if layer.mark == "text":
        align = {"horizontalalignment": look["text_align"], "verticalalignment": "center"}
        return align | {"color": look["text_color"], "alpha": look["text_alpha"]}
    shared = {"alpha": look["alpha"], "linewidth": _POINTS_A_PIXEL * look["line_width"]}
    if layer.mark == "area":
        # With both back ends loaded, HoloViews has a default for each of the three.
        return shared | dict.fromkeys(("color", "facecolor", "edgecolor"), look["color"])
    if "marker" not in look:
        return shared | {"color": look["color"], "linestyle": layer.dash}
    return shared | {
        "color": look["color"],
        "s": (_POINTS_A_PIXEL * look["size"]) ** 2,
        "marker": _MATPLOTLIB_MARKERS.get(look["marker"], look["marker"]),
        # Matplotlib strokes a cross in its face's colour, and warns if it is given another.
        "edgecolors": None if layer.mark == "cross" else look["line_color"],
    }
