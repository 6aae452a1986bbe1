import math

import numpy as np
import pytest
from matplotlib.path import Path

from sidm_model import InputError, ThermalRelic, YukawaModel
from sidm_model.observations import (
    Measurements,
    chi2,
    fit_masses,
    mean_sigma_v_over_m,
    published_limits,
    published_measurements,
)
from sidm_model.observations.profile import exact_curves, tabulated_curves
from sidm_model.relic import POTENTIAL_OF
from sidm_model.scenario.halos import measurements_test
from tests.sidm_model.observations.outline_check import misses

VELOCITIES = np.geomspace(25, 1800, 14)


def synthetic(model, error, seed=None, velocities=VELOCITIES):
    noise = 0 if seed is None else np.random.default_rng(seed).normal(0, error, velocities.size)
    values = mean_sigma_v_over_m(model, velocities) * 10**noise
    errors = np.full(velocities.size, error)
    return Measurements(["halo"] * velocities.size, velocities, values, 0 * errors, errors)


def inside(islands, m_phi_mev, m_x_gev):
    point = np.log([m_phi_mev, m_x_gev])
    return any(Path(np.log(island).T).contains_point(point) for island in islands)


def test_chi2_uses_the_errors_on_both_axes():
    model, data = YukawaModel(), published_measurements()
    below, at, above = (
        np.log10(mean_sigma_v_over_m(model, data.mean_v_kms * 10**step))
        for step in (-0.01, 0, 0.01)
    )
    variance = data.sigma_v_error_dex**2 + ((above - below) / 0.02 * data.v_error_dex) ** 2
    expected = ((at - np.log10(data.sigma_v_over_m_cm2_per_g_kms)) ** 2 / variance).sum()
    assert chi2(model) == pytest.approx(expected, rel=1e-3)


def test_a_constant_cross_section_gives_sigma_times_the_mean_velocity():
    model = YukawaModel(m_x_gev=1, m_phi_mev=1e3, alpha=0.1)
    assert mean_sigma_v_over_m(model, 50) == pytest.approx(50 * model.sigma_over_m(1), rel=1e-3)


@pytest.mark.parametrize(
    ("m_x_gev", "m_phi_mev", "alpha", "potential"),
    [
        (15, 17, 1 / 137, "repulsive"),
        (100, 17.06, 3e-3, "attractive"),
        (100, 654.837, 0.011, "attractive"),
        (60, 9, 0.02, "mixed"),
        (300, 20, 0.1, "attractive"),
        (2, 1.5, 1e-4, "attractive"),
    ],
)
def test_known_models_are_recovered(m_x_gev, m_phi_mev, alpha, potential):
    model = YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, potential=potential)
    fit = fit_masses(synthetic(model, 0.03), alpha, potential)
    assert (fit.m_x_gev, fit.m_phi_mev) == pytest.approx((m_x_gev, m_phi_mev), rel=0.02)
    assert fit.chi2 < 0.05
    assert inside(fit.regions[0.68], m_phi_mev, m_x_gev)


@pytest.mark.parametrize(
    ("mediator", "m_x_gev", "m_phi_mev", "t_kd_mev"),
    [("vector", 60, 8, 1), ("scalar", 8, 6, 1), ("scalar", 8, 6, 1e3)],
)
def test_known_relics_are_recovered(mediator, m_x_gev, m_phi_mev, t_kd_mev):
    freeze_out = {"mediator": mediator, "t_kd_mev": t_kd_mev}
    relic = ThermalRelic(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, **freeze_out)
    alpha = relic.solve().alpha  # of several couplings the largest, as the fit takes
    model = YukawaModel(
        m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, potential=POTENTIAL_OF[mediator]
    )
    fit = fit_masses(synthetic(model, 0.03), relic=ThermalRelic(**freeze_out))
    assert fit[:3] == pytest.approx((m_x_gev, m_phi_mev, alpha), rel=0.03)
    assert inside(fit.regions[0.95], m_phi_mev, m_x_gev)
    assert ("are rough" in " ".join(fit.notes)) == (t_kd_mev != 1)


def test_the_regions_cover_the_truth_as_often_as_they_should():
    model = YukawaModel(m_x_gev=15, m_phi_mev=17, alpha=1 / 137, potential="repulsive")
    fits = [fit_masses(synthetic(model, 0.1, seed), 1 / 137, "repulsive") for seed in range(60)]
    for probability in (0.68, 0.95):
        covered = np.mean([inside(fit.regions[probability], 17, 15) for fit in fits])
        assert covered == pytest.approx(
            probability, abs=2.5 * math.sqrt(probability * (1 - probability) / 60)
        )


def test_no_random_model_beats_the_global_search():
    fit = fit_masses(alpha=0.03)
    random = np.random.default_rng(0)
    for m_x_gev, m_phi_mev in 10 ** random.uniform([0.8, 1.3], [1.8, 2.4], (150, 2)):
        assert chi2(YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=0.03)) > fit.chi2 - 0.01


def test_the_published_fit_lies_in_our_95_percent_region():
    steps = []
    fit = fit_masses(alpha=1 / 137, potential="repulsive", progress=steps.append)
    assert (fit.m_x_gev, fit.m_phi_mev) == pytest.approx((15, 17), rel=0.15)
    assert inside(fit.regions[0.95], 17, 15)
    assert steps == sorted(steps)
    assert steps[-1] == 1


def test_a_long_table_is_fitted_with_every_row():
    model = YukawaModel(m_x_gev=40, m_phi_mev=20, alpha=5e-3)
    data = synthetic(model, 0.2, 1, np.geomspace(25, 1800, 3000))
    fit = fit_masses(data, 5e-3)
    assert fit.m_x_gev == pytest.approx(40, rel=0.03)
    assert chi2(model, data) - 8 < fit.chi2 < chi2(model, data) + 0.5


@pytest.mark.parametrize("potential", ["attractive", "repulsive", "mixed"])
def test_the_tabulated_rates_follow_the_exact_ones(potential):
    grid = np.log([0.01, 1.6, 5, 17.6, 100]), np.arange(-6, 0, 0.125), potential
    assert abs(tabulated_curves(*grid) - exact_curves(*grid)).max() < 0.03


def test_it_says_when_the_fit_means_little():
    one = Measurements(["x"], [30.0], [100.0], [0.1], [0.3])
    assert "Fewer than three" in " ".join(fit_masses(one, 0.01).notes)
    assert "end of the searched range" in " ".join(fit_masses(alpha=1e-6).notes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either alpha or relic"),
        ({"alpha": np.array([0.1, 0.2])}, "alpha must be a single number"),
        ({"relic": "vector"}, "relic must be a ThermalRelic, not 'vector'"),
        ({"data": "mine.csv", "alpha": 0.1}, "data must be Measurements.* not 'mine.csv'"),
    ],
)
def test_errors_name_the_argument(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_masses(**arguments)


def test_the_published_limits():
    draco, satellites, *_ = published_limits()
    assert draco[:6] == ("Draco", 20, None, 0.57, "99%", "1805.06934")
    assert (satellites.lower_cm2_per_g, satellites.upper_cm2_per_g) == (30, 100)
    by_paper = {limit.arxiv: limit[1:5] for limit in published_limits()}
    assert by_paper["2508.20179"] == (2090, None, 0.613, "95%")
    assert by_paper["0704.0261"] == (4700, None, 1.25, "68%")


@pytest.mark.parametrize(
    ("alpha", "potential"), [(1e-4, "repulsive"), (1 / 137, "attractive"), (0.03, "mixed")]
)
def test_the_outlines_are_true_between_their_vertices(alpha, potential):
    fit = fit_masses(alpha=alpha, potential=potential)
    miss, allowed = misses(fit, published_measurements(), 40)
    assert (miss < allowed).mean() >= 0.97


@pytest.mark.parametrize(("shrunk", "words"), [(1, "fits"), (2, "marginal"), (4, "poor fit")])
def test_the_notes_judge_the_best_point_as_the_verdict_does(shrunk, words):
    given = published_measurements()
    errors = given.v_error_dex / shrunk, given.sigma_v_error_dex / shrunk
    data = Measurements(
        ["halo"] * len(given), given.mean_v_kms, given.sigma_v_over_m_cm2_per_g_kms, *errors
    )
    fit = fit_masses(data, 1e-6, "repulsive")
    assert measurements_test(fit.chi2, data).words == words
    said = [one for one in ("marginal", "poor fit") if one in " ".join(fit.notes)]
    assert (said or ["fits"]) == [words]
