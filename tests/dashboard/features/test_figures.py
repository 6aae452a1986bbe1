"""A figure goes into a paper as it is downloaded."""

import re
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest

from dashboard.cli import main
from dashboard.features.downloads.files import panel, to_file
from dashboard.features.downloads.record import record
from dashboard.features.downloads.script import to_python
from dashboard.features.downloads.wording import caption
from dashboard.plots.framing import in_view
from dashboard.plots.legends import entries, limits_key
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, columns
from dashboard.state import State
from dashboard.state.pins import Pin
from dashboard.tabs.catalog import tab_plots
from sidm_model import InputError

PINS = (Pin("Model A", 20.0, 30.0, 0.002, "attractive"), Pin("Mine", 9.0, 3.0, 0.01, "attractive"))
MODEL = {"m_x_gev": 20.0001, "m_phi_mev": 30.0, "alpha": 0.002, "potential": "attractive"}
VALUES = State(**MODEL, pins=PINS, show_limits=True).values()
ZOOM = {"x": (15.0, 25.0), "y": (1e-3, 1e4)}


def recorded(key="cross_section", frame=None):
    return record(tab_plots()[key], VALUES, frame)


def test_models_are_named_by_values_that_tell_them_apart():
    legend = entries(*panel(recorded()))
    assert legend["exact"] == "$m_X$ = 20.0001 GeV, $m_φ$ = 30 MeV, $α_X$ = 0.002"
    assert legend["pin_1"].startswith("$m_X$ = 20 GeV")
    assert legend["pin_2"] == "Mine"
    assert "Mine: m_X = 9 GeV, m_φ = 3 MeV, α_X = 0.01, attractive." in caption(recorded())


def test_legend_key_and_caption_hold_only_what_is_in_the_frame():
    zoomed = recorded(frame=ZOOM)
    assert "cluster" in entries(*panel(recorded())).keys() - entries(*panel(zoomed)).keys()
    assert limits_key(*panel(zoomed)) == "1:\xa0Draco"
    assert re.findall(r"arXiv:[\d.]+\d", caption(zoomed)) == ["arXiv:1805.06934"]


@pytest.mark.parametrize(
    ("mark", "x", "y", "shows"),
    [
        ("line", [-1, 2], [0.5, 0.5], True),
        ("line", [-1, np.nan, 2], [0.5, np.nan, 0.5], False),
        ("line", [-1, -1, 2], [-1, 2, 2], False),
        ("point", [-1, 2], [0.5, 0.5], False),
        ("area", [-1, -1, 2, 2], [-1, 2, 2, -1], True),
        ("area", [2, 2, 3], [0, 1, 1], False),
    ],
)
def test_a_mark_may_show_with_no_vertex_in_the_frame(mark, x, y, shows):
    axis = Axis("", (0, 1), log=False)
    plot = Plot("", "", axis, axis, (Layer("one", mark=mark),), ())
    assert bool(in_view(plot, Drawing({"one": columns(x, y)}))) == shows


def test_a_journal_svg_is_a_column_wide_with_real_text_and_no_title():
    svg = ElementTree.fromstring(to_file(recorded(frame=ZOOM), "svg", 1))
    texts = ["".join(one.itertext()) for one in svg.findall(".//{*}text")]
    assert svg.get("width") == "243pt"
    assert {"Mine", "1: Draco", "20"} <= set(texts)
    assert not [text for text in texts if "cross section" in text]


@pytest.mark.parametrize(("key", "frame"), [("cross_section", ZOOM), ("rotation_curve", None)])
def test_the_script_draws_the_download(key, frame, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)
    made = recorded(key, frame)
    exec(to_python(made, VALUES, 2), names := {})
    plt.close(names["figure"])

    def first_stream(pdf):
        return pdf.split(b"endstream")[0].split(b"stream")[1]

    saved = (tmp_path / f"sidm_{key}.pdf").read_bytes()
    assert first_stream(saved) == first_stream(to_file(made, "pdf", 2))


def test_a_limit_that_the_frame_cuts_keeps_its_number():
    cut = recorded(frame={"x": (15, 50), "y": (0.3, 10)})
    assert limits_key(*panel(cut)) == "1:\xa0Draco; 3:\xa0Field dwarfs"


def test_a_backward_frame_is_refused():
    with pytest.raises(InputError, match="positive ends, not 5 to 1"):
        recorded(frame={"x": (5, 1)})


def test_the_command_leaves_the_titles_of_panels_to_the_caption(tmp_path, capsys):
    assert main(["figure", "4", "--columns", "2", "--out", str(tmp_path / "a.svg")]) == 0
    assert ElementTree.parse(tmp_path / "a.svg").getroot().get("width") == "504pt"
    assert "Repulsive, α_X = 0.01." in capsys.readouterr().out
    assert "Repulsive" not in (tmp_path / "a.svg").read_text()
