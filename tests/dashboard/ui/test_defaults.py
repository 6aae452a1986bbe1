from bokeh.models import Line, Plot
from bokeh.themes import Theme

from dashboard.ui import defaults

defaults.remember_defaults()


def test_a_plain_default_is_worked_out_once(monkeypatch):
    width = Plot().outline_line_width
    plot = Plot()
    monkeypatch.setattr(defaults, "_work_out", None)
    assert plot.outline_line_width == width
    assert (Plot, "outline_line_width") in defaults._defaults


def test_models_share_no_list_or_model():
    one, other = Plot(), Plot()
    one.tags.append("mine")
    assert other.tags == []
    assert one.x_range is not other.x_range


def test_a_theme_reaches_only_its_own_models():
    usual, themed = Line().line_cap, Line()
    Theme(json={"attrs": {"Line": {"line_cap": "round"}}}).apply_to_model(themed)
    assert (themed.line_cap, Line().line_cap) == ("round", usual)
    assert usual != "round"
