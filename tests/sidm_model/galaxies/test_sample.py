"""Profiles, their cache, and what many galaxies prefer together."""

import dataclasses
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib.path import Path

from sidm_model import InputError, YukawaModel
from sidm_model.galaxies import (
    Chi2Profile,
    Sample,
    chi2_profile,
    fit_galaxy,
    fit_sample,
    fit_sample_masses,
    profiles,
    synthetic_galaxies,
)
from sidm_model.galaxies.profiles import SIGMA_GRID, FitOptions

DWARF = synthetic_galaxies()["Synthetic dwarf"]


def parabola(name, best, end=math.inf):
    """Its χ² soars past `end`, as that of a fit which presses against the model's end does."""
    past = end < SIGMA_GRID
    chi2 = 50 * np.log10(SIGMA_GRID / best) ** 2 + 1e4 * past
    return Chi2Profile(name, False, 9, 1e3, 50.0, SIGMA_GRID, chi2, np.full(17, 50.0), past)


def test_a_profile_is_the_fit_between_its_nodes_too():
    profile = chi2_profile(DWARF)
    for sigma in 0.0, 0.75, 2.4, 13.0:
        assert profile.chi2_at(sigma) == pytest.approx(fit_galaxy(DWARF, sigma).chi2, abs=0.3)


def test_the_cache_is_written_only_if_asked_and_mends_itself(monkeypatch, tmp_path):
    numbers, calls = profiles.tabulate(DWARF, FitOptions()), []
    monkeypatch.setenv("SIDM_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(profiles, "tabulate", lambda *_: calls.append(1) or numbers)

    def computes(galaxy=DWARF, **options):
        monkeypatch.setattr(profiles, "_MEMORY", {})
        calls.clear()
        assert chi2_profile(galaxy, **options).chi2.tolist() == numbers["chi2"]
        return bool(calls)

    assert computes()
    assert not list(tmp_path.iterdir())
    assert [computes(keep=True), computes()] == [True, False]
    (file,) = tmp_path.rglob("*.json")
    for damaged in "", "7", file.read_text().replace('"chi2": [', '"chi2": [1'):
        file.write_text(damaged)
        assert [computes(keep=True), computes()] == [True, False]
    assert computes(error_floor=0.1)
    assert computes(dataclasses.replace(DWARF, v_kms=DWARF.v_kms + 1))
    monkeypatch.setattr(profiles, "METHOD_VERSION", -1)
    assert computes()


def test_errors_follow_the_scatter_between_galaxies():
    logs = np.linspace(-0.8, 0.8, 40)
    members = tuple(parabola(str(log), 10**log) for log in logs)
    overall = Sample(members, FitOptions(), {}).overall
    assert overall.sigma_over_m == pytest.approx(1, rel=0.06)
    # Δχ² = 1 would give 0.022 dex.
    half = math.log10(overall.high / overall.low) / 2
    assert half == pytest.approx(logs.std() / math.sqrt(40), rel=0.2)


def test_the_models_end_is_no_limit():
    sample = Sample(tuple(parabola(str(n), 30.0, end=3.5) for n in range(9)), FitOptions(), {})
    assert all(one.reaches_end for one in sample.profiles)
    assert not parabola("clear of it", 0.3, end=3.5).reaches_end
    assert sample.overall.high == math.inf
    assert sample.chi2(1e3) == pytest.approx(sample.overall.chi2)
    assert (len(sample.past_end(3.0)), len(sample.past_end(4.0))) == (0, 9)


def test_the_synthetic_galaxies_give_back_their_particle(monkeypatch):
    monkeypatch.setattr(profiles, "_MEMORY", {})
    done = []
    with ThreadPoolExecutor(2) as pool:
        sample = fit_sample(synthetic_galaxies(), executor=pool, progress=done.append)
    assert done == [1 / 3, 2 / 3, 1]
    assert "synthetic" in sample.notes[0]
    masses = fit_sample_masses(sample, alpha=1 / 137, potential="repulsive")
    (outline,) = masses.regions[0.68]
    assert Path(np.log(outline).T).contains_point(np.log([17, 15]))
    # Where the outline lies clear of the map's edges and the model's end, the solver agrees.
    checked = 0
    for m_phi, m_x in np.transpose(outline)[::40]:
        model = YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=1 / 137, potential="repulsive")
        if m_phi > 0.11 and m_x > 0.011 and not sample.past_end(model):
            checked += 1
            assert sample.chi2(model) - masses.chi2 == pytest.approx(
                masses.delta_chi2[0.68], abs=0.15
            )
    assert checked > 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(({},), "at least one"), (([DWARF] * 2,), "named"), (([DWARF], -1), "error_floor")],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        fit_sample(*arguments)
