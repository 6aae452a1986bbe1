import base64
from urllib.parse import parse_qsl

import numpy as np
import pytest

from dashboard.features.downloads.files import to_file
from dashboard.features.downloads.record import record
from dashboard.plots.halos import galaxy as plots
from dashboard.state import State, galaxies, saved
from dashboard.state.link import apply_texts, to_fragment, to_query
from dashboard.state.pins import Pin
from dashboard.tabs.catalog import draw
from dashboard.tabs.halos.galaxy.live import LiveFits
from dashboard.tabs.halos.galaxy.picker import GalaxyPicker
from dashboard.tabs.halos.galaxy.results import GalaxyResults
from dashboard.tabs.halos.view import Halos
from sidm_model import InputError
from sidm_model.galaxies import Galaxy, fit_galaxy, synthetic_galaxies

TRUE = {"m_x_gev": 15.0, "m_phi_mev": 17.0, "alpha": 1 / 137, "potential": "repulsive"}
CURVE = b"r_kpc,v_kms,error_kms\n0.5,14,3\n1,25,3\n2,41,3\n4,58,3\n6,64,4\n"


class Picking:
    def __init__(self):
        self.state, self.said = State(**TRUE), []
        self.picker = GalaxyPicker(self.state, LiveFits(self.state))
        self.picker.bar._send_msg = self.said.append

    def send(self, action, **details):
        self.picker.bar._handle_msg({"action": action, **details})

    def upload(self, name, content):
        self.send("upload", files=[{"name": name, "content": base64.b64encode(content).decode()}])

    def names(self):
        self.send("list")
        return [entry["name"] for entry in self.picker.bar.entries]


def test_the_plots_show_the_librarys_fit_with_the_visitors_options():
    state = State(**TRUE, error_floor=0.02, free_geometry=False, pins=(Pin("Same", **TRUE),))
    galaxy = synthetic_galaxies()["Synthetic dwarf"]
    fit = fit_galaxy(galaxy, state.settings().model, error_floor=0.02, free_geometry=False)
    curve = draw("galaxy_curve", state)[1].layers
    data, total = curve["data"], curve["total"]
    gaps = (data["y"] - np.interp(data["x"], total["x"], total["y"])) / data["error"]
    assert (gaps**2).sum() == pytest.approx(fit.chi2_data)
    np.testing.assert_allclose(draw("galaxy_residuals", state)[1].layers["total"]["y"], gaps)
    parts = sum(curve[name]["y"] ** 2 for name in ("dark", "stars", "gas"))
    np.testing.assert_allclose(parts, total["y"] ** 2)
    np.testing.assert_array_equal(curve["pin_1"]["y"], total["y"])
    density = draw("galaxy_density", state)[1].layers
    assert [*density["r1"]["x"], *density["core"]["x"]] == [
        fit.core.r1_kpc,
        fit.core.core_radius_kpc,
    ]


@pytest.mark.parametrize("plot", plots.GALAXY_PLOTS, ids=lambda plot: plot.key)
def test_a_download_says_that_the_galaxy_is_synthetic(plot):
    assert b"Synthetic dwarf" in to_file(record(plot, State().values()), "csv").splitlines()[0]


def test_an_estimate_says_so_and_never_reaches_a_download():
    state = State(**TRUE)
    live = LiveFits(state)
    live._served = True
    assert live.compute(state.settings()).fits.finished
    state.change({"m_phi_mev": 23.456})
    quick = live.compute(state.settings()).fits
    assert plots.curve(quick).note == plots.REFITTING
    assert "not yet refitted" in GalaxyResults(live).compute(state.settings())
    assert draw("galaxy_curve", state)[1].note != plots.REFITTING
    finished = live.compute(state.settings()).fits
    assert finished.finished
    assert finished.model.chi2 == fit_galaxy(quick.galaxy, state.settings().model).chi2


def test_no_chi2_is_drawn_where_the_model_ends():
    state = State(galaxy="Synthetic compact spiral", m_x_gev=1.0, m_phi_mev=1.0, alpha=0.01)
    drawing = draw("galaxy_chi2", state)[1]
    assert "total" not in drawing.layers
    assert drawing.layers["profile"]["x"].max() == drawing.layers["ended"]["x"].min()
    assert "no limit" in drawing.note


def test_an_upload_is_private_survives_a_refusal_and_travels_with_links_and_files():
    own, other = Picking(), Picking()
    own.upload("mine.csv", CURVE)
    own.upload("bad.csv", CURVE.replace(b"41", b"fast"))
    assert own.said[-1]["bad"]
    assert "bad.csv" in own.said[-1]["text"]
    assert own.names() == ["mine", *other.names()]
    linked = State()
    link = f"{to_query(own.state)}&{to_fragment(own.state)}"
    assert apply_texts(linked, dict(parse_qsl(link))) == []
    for state in (linked, saved.from_json(saved.to_json(own.state).encode())):
        assert list(galaxies.galaxy_of(state.settings()).v_kms) == [14, 25, 41, 58, 64]
    own.send("choose", name="Synthetic dwarf", own=False)
    assert (to_fragment(own.state), own.names()[0]) == ("", "mine")
    assert "galaxy_data must be a galaxy" in own.state.change({"galaxy_data": "[1]"})[0]


def test_a_missing_galaxy_is_named_until_it_is_fetched(monkeypatch):
    visitor = Picking()
    visitor.state.change({"galaxy": "NGC<1>"})
    line = GalaxyResults(LiveFits(visitor.state)).compute(visitor.state.settings())
    assert "no galaxy named 'NGC&lt;1&gt;'" in line
    with pytest.raises(InputError, match="sidm galaxies fetch"):
        draw("galaxy_curve", visitor.state)
    assert len(visitor.names()) == 3
    assert "sidm galaxies fetch" in visitor.picker.bar.hint
    real = Galaxy("NGC<1>", [1, 2, 3], [20, 30, 35], [2, 2, 2])
    monkeypatch.setattr(galaxies, "fetched_galaxies", lambda: {real.name: real})
    assert visitor.names()[0] == real.name
    assert "Lelli" in visitor.picker.bar.hint
    assert galaxies.galaxy_of(visitor.state.settings()) == real


def test_opening_the_view_puts_its_galaxy_in_the_link():
    state = State()
    Halos(state)
    state.change({"halo_view": "galaxy"})
    assert "galaxy=Synthetic+dwarf" in to_query(state)
