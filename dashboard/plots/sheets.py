"""Layers as HoloViews elements. A sheet is the layers that one element draws."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np

from dashboard.plots.spec import Columns, Drawing, Layer, Plot, cell_edges, polygons
from dashboard.plots.styles import style

# From back to front
_DEPTHS = {"image": 0, "area": 1, "rule": 2, "line": 3, "segment": 4, "text": 5, "point": 6}
_PLACES = {"rule": ["x"], "segment": ["x", "y", "x1", "y1"]}
# HoloViews has no empty image, so this one lies far out of view.
_NO_IMAGE = {"x": np.array([1e30, 2e30]), "y": np.array([1e30, 2e30]), "z": np.ones((2, 2))}


class Sheet:
    """What its layers' styles share is an option of the element; the rest are columns."""

    def __init__(self, plot: Plot, layers: list[Layer], theme: str) -> None:
        self.plot, self.layers, self.kind = plot, layers, _kind(layers[0])
        self.merged = len(layers) > 1
        self.name = f"{self.kind}s" if self.merged else layers[0].name
        first, *_ = looks = [style(layer, theme) for layer in layers]
        varying = [key for key in first if any(look[key] != first[key] for look in looks)]
        self.options = first | {key: hv.dim(key) for key in varying}
        self._tags = {
            layer.name: {"layer": layer.name} | {key: look[key] for key in varying}
            for layer, look in zip(layers, looks, strict=True)
            if self.merged
        }
        self._places = _PLACES.get(self.kind, ["x", "y"])
        self._values = ["text"] if self.kind == "text" else []
        self._values += [name for name in layers[0].hover if name not in self._places]
        self._values += ["layer", *varying] if self.merged else []

    @property
    def has_shapes(self) -> bool:
        """Whether a row of the data is a whole outline or line, rather than one point."""
        return self.kind == "area" or (self.kind == "line" and self.merged)

    def data(self, drawing: Drawing, texts: Mapping[str, str]) -> Any:
        """In the form that the element holds it. `texts` are the labels, by layer."""
        drawn = [
            (layer.name, data)
            for layer in self.layers
            if (data := drawing.layers.get(layer.name)) and len(data["x"])
        ]
        if self.kind == "image":
            return drawn[0][1] if drawn else _NO_IMAGE
        if self.has_shapes:
            return [
                {"x": shape["x"], "y": shape["y"]} | self._tags.get(name, {})
                for name, data in drawn
                for shape in (polygons(data) if self.kind == "area" else [data])
            ]
        parts = [self._rows(name, data, texts) for name, data in drawn]
        if len(parts) == 1:
            return parts[0]
        return {
            key: np.concatenate([part[key] for part in parts]) if parts else np.empty(0)
            for key in (*self._places, *self._values)
        }

    def element(self, data: Any, backend: str = "bokeh") -> Any:
        if self.kind == "image":
            return self._image(data, backend)
        if self.has_shapes:
            shapes = hv.Polygons if self.kind == "area" else hv.Contours
            return shapes(data, self._places, self._values, datatype=["multitabular"])
        kinds = {"line": hv.Curve, "point": hv.Scatter, "text": hv.Labels, "rule": hv.VLines}
        places = ["x"] if self.kind in ("line", "point") else self._places
        names = dict.fromkeys([*self._places, *self._values, *data])
        values = [name for name in names if name not in places]
        return kinds.get(self.kind, hv.Segments)(data, places, values, datatype=["dictionary"])

    def source_columns(self, data: Any) -> dict[str, Any]:
        """The same data, under the names that HoloViews gives it in Bokeh's data source."""
        if self.kind == "image":
            if data is _NO_IMAGE:
                return {name: [] for name in ("image", "x", "y", "dw", "dh")}
            x, y = self._edges(data)
            # A logarithmic colour bar has no place for zero.
            image = np.maximum(data["z"], 1e-37).astype(np.float32)
            corner = {"x": [x[0]], "y": [y[0]]}
            return {"image": [image], "dw": [x[-1] - x[0]], "dh": [y[-1] - y[0]]} | corner
        if self.has_shapes:
            # An area's shape is one polygon, with no holes.
            nest = (lambda line: [[line]]) if self.kind == "area" else (lambda line: line)
            places = {f"{key}s": [nest(shape[key]) for shape in data] for key in self._places}
            return places | {key: [shape[key] for shape in data] for key in self._values}
        # Each array of numbers travels as two more websocket frames, which a short list saves.
        return {key: values.tolist() if self.merged else values for key, values in data.items()}

    def _rows(self, name: str, data: Columns, texts: Mapping[str, str]) -> dict[str, Any]:
        tags = self._tags.get(name, {}) | ({"text": texts[name]} if self.kind == "text" else {})
        own = {key: data[key] for key in self._places} if self.merged else dict(data)
        return own | {key: np.full(len(data["x"]), value) for key, value in tags.items()}

    def _edges(self, data: Columns) -> tuple[Any, Any]:
        return cell_edges(data["x"], self.plot.x.log), cell_edges(data["y"], self.plot.y.log)

    def _image(self, data: Columns, backend: str) -> Any:
        (x, y), z = self._edges(data), np.maximum(data["z"], 1e-37)
        if backend == "bokeh":
            # Bokeh stretches a picture evenly between its corners, whatever the axes' scales.
            return hv.Image(z[::-1], bounds=(x[0], y[0], x[-1], y[-1]))
        return hv.QuadMesh((x, y, z))


def merged_sheets(plot: Plot, theme: str) -> list[Sheet]:
    """As few as will do, since HoloViews takes its time by the element, not by the point."""
    groups: list[list[Layer]] = []
    for layer in sorted(plot.layers, key=lambda layer: _DEPTHS[_kind(layer)]):
        last = groups[-1][-1] if groups else None
        if last and _kind(last) == _kind(layer) and _shares(last) and _shares(layer):
            groups[-1].append(layer)
        else:
            groups.append([layer])
    return [Sheet(plot, layers, theme) for layers in groups]


def _kind(layer: Layer) -> str:
    return "point" if layer.mark == "cross" else layer.mark


def _shares(layer: Layer) -> bool:
    """A read-out needs columns of its own, and an image its colour bar."""
    return not (layer.hover or layer.mark == "image")
