"""All galaxies together, on the page and from the command."""

import dataclasses
import json

import pytest

from dashboard.cli import main
from dashboard.features.downloads.record import record
from dashboard.page import Dashboard
from dashboard.plots.halos.sample import SAMPLE_SIGMA
from dashboard.state import State
from dashboard.state.galaxies import uploads_of
from dashboard.state.sample import with_uploads
from sidm_model.galaxies import fit_galaxy, synthetic_galaxies

DWARF = synthetic_galaxies()["Synthetic dwarf"]


def printed(capsys, *flags):
    main(["galaxies", "fit", "--workers", "1", *flags])
    return capsys.readouterr().out


def test_the_page_and_the_command_agree_and_say_synthetic(capsys):
    coupling = {"alpha": "0.0073", "potential": "repulsive"}
    page = Dashboard({"tab": "halos", "halo_view": "sample", **coupling})
    sigma, masses = (card.shown.drawing for card in page.tabs["halos"].cards)
    result = json.loads(printed(capsys, "--json", "--alpha", "0.0073", "--potential", "repulsive"))
    assert list(sigma.layers["bins"]["y"]) == [one["sigma_over_m"] for one in result["bins"]]
    assert masses.layers["best"]["y"] == [result["masses"]["m_x_gev"]]
    assert {"galaxies_68", "fit_68", "ended"} <= set(masses.layers)
    assert "synthetic" in sigma.labels["title"]
    assert "synthetic" in masses.labels["galaxies_95"]
    assert "factor of 2–3" in printed(capsys)


def test_the_command_fits_one_galaxy(capsys):
    flags = "--galaxy", "synthetic dwarf", "--sigma-over-m", "3"
    assert json.loads(printed(capsys, *flags, "--json"))["chi2"] == pytest.approx(
        fit_galaxy(DWARF, 3.0).chi2
    )
    assert "log10_m200" in printed(capsys, *flags)


def test_uploads_stay_their_visitors_and_off_the_disk(monkeypatch, tmp_path):
    monkeypatch.setenv("SIDM_CACHE_DIR", str(tmp_path))
    state = State()
    uploads_of(state).update({n: dataclasses.replace(DWARF, name=n) for n in "abcd"})
    own = record(SAMPLE_SIGMA, with_uploads(state.values(), state))
    assert "4 uploaded" in own.drawing.labels["title"]
    assert "uploaded" in own.warning
    assert "uploads" not in own.parameters
    assert not list(tmp_path.iterdir())
    other = record(SAMPLE_SIGMA, with_uploads(state.values(), State()))
    assert "3 synthetic" in other.drawing.labels["title"]
