from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_hex

from dashboard.cli import main
from dashboard.plots.colors import colors
from dashboard.plots.export import _grid, export_plot
from dashboard.plots.mathtext import to_mathtext
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, columns
from dashboard.ui.live import LiveFigure
from sidm_model import InputError

MARKS = ("image", "area", "line", "point", "cross", "text", "rule")
PLOT = Plot(
    "all",
    "$⟨σ_T⟩/m_X$",
    Axis("$cos θ$", (1, 100)),
    Axis("$dσ/dΩ$", (1, 100)),
    tuple(Layer(mark, mark, mark) for mark in MARKS),
    (),
)
CENTRES = np.array([10**0.5, 10**1.5])
LAYERS = {mark: columns([2, 5, 30], [3, 40, 8]) for mark in MARKS} | {
    "rule": columns(4),
    "image": {"x": CENTRES, "y": CENTRES, "z": np.array([[0.0, 2], [3, 40]])},
}
SIGNATURES = {"svg": b"<?xml", "pdf": b"%PDF", "png": b"\x89PNG"}


def test_threads_get_the_same_bytes():
    with ThreadPoolExecutor(3) as pool:
        files = set(pool.map(lambda _: export_plot(PLOT, Drawing(LAYERS), "pdf"), range(3)))
    assert len(files) == 1
    assert b"/Type3" not in files.pop()


@pytest.mark.parametrize("label", ["costs $5", r"$\frac{$", "$a_b_c$ & <b>", "a\\$x$ --> \x00"])
def test_an_odd_label_stays_text(label):
    labels = dict.fromkeys(("title", "x", "line", "text"), label)
    svg = export_plot(PLOT, Drawing(LAYERS, labels=labels, note=label), "svg")
    assert ElementTree.fromstring(svg).tag.endswith("svg")


def test_only_symbols_reach_the_formula_parser():
    assert to_mathtext("$T_{kd}$ for $5") == r"$T_{\mathrm{kd}}$ for \$5"
    assert to_mathtext(r"$\alpha$") == r"\$\alpha\$"


def test_an_unknown_format_is_named():
    with pytest.raises(InputError, match=r"svg.*jpg"):
        export_plot(PLOT, Drawing(), "jpg")


def test_an_image_fills_its_cells_on_the_page():
    live = LiveFigure(PLOT)
    live.show(Drawing(LAYERS, labels={"text": "Born"}))
    image = live.renderers["image"].data_source.data
    assert [image[name][0] for name in ("x", "dw")] == pytest.approx([1, 99])
    assert list(live.renderers["text"].data_source.data["text"]) == ["Born"] * 3


@pytest.mark.parametrize(("figure", "suffix"), [("4", "svg"), ("9", "pdf"), ("table", "png")])
def test_the_command_writes_each_format(figure, suffix, tmp_path, capsys):
    path = tmp_path / f"figure.{suffix}"
    assert main(["figure", figure, "--out", str(path), "--conventions", "paper"]) == 0
    assert path.read_bytes().startswith(SIGNATURES[suffix])
    assert "Our choices" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("figure", "name", "words"),
    [
        ("11", "a.pdf", "1 to 10, or table, not '11'"),
        ("3", "a.jpg", ".svg, .pdf or .png"),
        ("3", "missing/a.pdf", "does not exist"),
    ],
)
def test_the_command_names_a_bad_value(figure, name, words, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["figure", figure, "--out", str(tmp_path / name)])
    assert words in capsys.readouterr().err


def test_the_command_reports_a_file_that_it_cannot_write(tmp_path, capsys):
    (tmp_path / "folder.pdf").mkdir()
    assert main(["figure", "table", "--out", str(tmp_path / "folder.pdf")]) == 1
    assert "cannot write" in capsys.readouterr().err


def test_each_panel_keeps_its_labels_colours_and_one_colour_bar():
    figure = _grid([(PLOT, Drawing(LAYERS))] * 2, "light")
    first, _, second, _ = figure.axes
    assert first.get_xlabel() == second.get_xlabel() == to_mathtext(PLOT.x.label)
    (area,) = (one for one in second.collections if isinstance(one, PatchCollection))
    assert to_hex(area.get_facecolor()[0]) == colors("light")["ink"]
