import tomllib
from pathlib import Path

import holoviews as hv
import nbformat
import numpy as np
import panel as pn
import pytest
from nbclient import NotebookClient
from pyviz_comms import Comm

from dashboard import notebook
from dashboard.notebook.sync import StateSync
from sidm_model import InputError, YukawaModel

ROOT = Path(__file__).parents[2]


def test_the_tour_runs_and_shows_a_plot_and_a_tab(tmp_path):
    tour = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in tour.cells)
    NotebookClient(tour, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    *_, plot, tab, number = (
        output.data
        for cell in tour.cells
        for output in cell.get("outputs", ())
        if output.output_type == "execute_result"
    )
    assert "Transfer cross section" in plot["text/html"]
    assert "--sidm-surface" in tab["text/html"]
    assert len(tab["text/html"]) < 5e6  # one copy of the widgets' script, not one a widget
    model = YukawaModel(m_x_gev=150, m_phi_mev=25.6, alpha=3e-3)
    assert float(number["text/plain"]) == pytest.approx(model.sigma_over_m(10))


def test_a_plot_is_holoviews_with_the_models_numbers():
    overlay = notebook.plot("cross_section", m_x_gev=30, m_phi_mev=8, alpha=1e-3)
    (curve,) = (c for c in overlay if isinstance(c, hv.Curve) and c.label == "Exact")
    _, sigma = YukawaModel(m_x_gev=30, m_phi_mev=8, alpha=1e-3).sigma_curve(1, 1e4)
    np.testing.assert_array_equal(curve["y"], sigma)


def test_a_view_pushes_its_new_arrays(monkeypatch):
    view, pushed = notebook.view("explore"), []
    source = view.card("cross_section").live.renderers["chosen"].data_source
    monkeypatch.setattr(pn.io, "push_notebook", lambda _: pushed.append(source.data["x"][0]))
    view.state.change({"v_kms": 77})
    assert pushed == [77]


def test_a_change_waits_until_the_browser_listens():
    view = notebook.view("explore")
    source = view.card("cross_section").live.renderers["chosen"].data_source
    (sync,) = view.__panel__().select(StateSync)
    sync.get_root(comm=Comm())  # as when a cell shows the view
    view.state.change({"v_kms": 77})
    sync.shown.change({"alpha": 0.01})  # as a control does
    assert (view.state.v_kms, view.state.alpha, source.data["x"][0]) == (77, 0.01, 10)
    sync._handle_msg("listening")
    assert source.data["x"][0] == 77
    assert sync.shown.values() == view.state.values()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: notebook.plot("angle"), "angles"),
        (lambda: notebook.plot("angles", m_x_gev=-1), "m_x_gev"),
        (lambda: notebook.view("nowhere"), "explore"),
    ],
)
def test_mistakes_say_what_is_allowed(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_the_citation_names_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
