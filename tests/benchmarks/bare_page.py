"""The baseline for the first paint: Material's page with four sliders and four one-line figures."""

import panel as pn
import panel_material_ui as pmui
from bokeh.plotting import figure


def plot():
    drawn = figure(width=500, height=300, x_axis_type="log", y_axis_type="log")
    drawn.line([1, 1e4], [1, 1e4])
    return drawn


sliders = [pmui.FloatSlider(label=f"Slider {number}") for number in range(4)]
pmui.Page(sidebar=sliders, main=[pn.GridBox(*(plot() for _ in range(4)), ncols=2)]).servable()
