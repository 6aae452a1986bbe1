import numpy as np

from dashboard.plots.export import export_plot
from dashboard.plots.halos.measured import RATE
from dashboard.state import State
from dashboard.state_file import from_json, to_json
from sidm_model.observations import parse_measurements
from sidm_model.observations.measurements import RANGES

TABLE = b"v,rate,v_err_dex,rate_err_dex\n30,70,0.05,0.1\n300,>100,,\n3000,<4000,0.05,\n"


def drawing_of(text):
    """After saving and opening again."""
    state = State()
    assert state.change({"measurements": text}) == []
    return RATE.drawing(from_json(to_json(state).encode()).settings())


def test_an_arrow_points_from_each_limit_to_the_allowed_side():
    drawing = drawing_of(parse_measurements(TABLE).to_csv())
    points, strokes = drawing.layers["kind_0"], drawing.layers["errors_0"]
    assert points["upper_limit"].tolist() == [0, 0, 1]
    assert points["lower_limit"].tolist() == [0, 1, 0]
    for v, rate, way in ((300, 100, 1), (3000, 4000, -1)):
        own = (strokes["x1"] == v) & (strokes["y1"] != rate)
        (tip,) = set(strokes["y1"][own])
        assert own.sum() == 3  # a shaft and two barbs
        assert np.sign(tip - rate) == way
    assert (strokes["x1"] == 30).sum() == 1
    assert b"Arrows are limits" in export_plot(RATE, drawing, "svg")


def test_a_saved_label_is_only_a_label():
    drawing = drawing_of(f"{','.join(RANGES)},kind\n30.0,70.0,0.05,0.1,upper limit\n")
    assert drawing.layers["kind_0"]["upper_limit"].tolist() == [0]
