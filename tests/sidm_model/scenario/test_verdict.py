"""A verdict follows the stated rules, with the numbers that the rest of the library gives."""

import itertools
import json
import math
import re
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sidm_model import POTENTIALS, InputError, Scenario, ThermalRelic, YukawaModel
from sidm_model.observations import Measurements, chi2, published_measurements
from sidm_model.observations.goodness import least_chi2
from sidm_model.scenario import STATUSES, TITLES, cosmology, halos
from sidm_model.simulation.forms import rutherford_form


def scenario(m_x_gev, m_phi_mev, alpha, potential, **settings):
    model = YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, potential=potential)
    return Scenario(model=model, **settings)


def statuses(grades):
    return " ".join(STATUSES[one] for one in grades)


def test_the_edges_of_each_status():
    ratios = np.array([0.49, 0.51, 0.89, 0.91, 1.09, 1.11, 1.99, 2.01, np.inf])
    assert cosmology.relic_grade(ratios, False).tolist() == [2, 1, 1, 0, 0, 1, 1, 2, 2]
    ratios = 1 / np.array([2.36, 2.34, 1.01, 1.0])
    assert statuses(cosmology.relic_grade(ratios, True)) == "allowed marginal marginal excluded"
    sigma = np.array([0.09, 0.1, 1.0, 1.1, 10.0, 11.0])
    assert halos.dwarf_grade(sigma, 0.1, 10).tolist() == [1, 0, 0, 0, 0, 2]
    assert halos.bound_grade(sigma, 0.1, 1).tolist() == [0, 0, 1, 2, 2, 2]
    data = published_measurements()
    tests = [halos.measurements_test(least_chi2(data) + x, data) for x in (-1, 5.9, 6.1, 11.9)]
    assert [test.words for test in tests] == ["fits", "fits", "marginal", "poor fit"]


def test_the_antiparticle_ratio_solves_its_equation():
    s = 1 + np.geomspace(1e-6, 300, 200)
    r = cosmology.antiparticle_ratio(1 / s)
    assert (r < 1).all()
    assert_allclose(np.log(r), -2 * s * (1 - r) / (1 + r), 1e-9)
    assert_allclose(cosmology.antiparticle_ratio(1 / np.array([1.5, 2.35])), [0.0761, 0.01], 3e-3)
    assert cosmology.antiparticle_ratio(np.array([0, 1, 5, np.inf])).tolist() == [0, 1, 1, 1]


def test_the_numbers_are_those_of_the_model_and_of_freeze_out():
    shared = {"conventions": "paper", "t_kd_mev": 30.0}
    own = scenario(200, 40, 4e-3, "mixed", decays="visible", f_eff=0.2, v0_dwarf_kms=25, **shared)
    tests, relic = own.verdict().tests, ThermalRelic(m_x_gev=200, m_phi_mev=40, **shared)
    averages = own.model.mean_sigma_over_m([25, 200, 1000]).tolist()
    others = [chi2(own.model), relic.omega_h2(4e-3), relic.cmb_excess(4e-3, 0.2)]
    assert list(tests) == list(TITLES)
    assert [test.value for test in tests.values()][:6] == averages + others


def test_an_asymmetry_weakens_the_cmb_s_signal():
    mixed = scenario(10, 30, 1e-3, "mixed", decays="visible").with_relic_coupling()
    assert (mixed.test("relic").status, mixed.test("cmb").status) == ("allowed", "excluded")
    stronger = mixed.replace(alpha=1.25 * mixed.model.alpha)
    partly = stronger.replace(potential="repulsive")
    r = partly.test("relic").value
    assert partly.test("relic").status == "marginal" and 0.01 < r < 1
    assert_allclose(partly.test("cmb").value / stronger.test("cmb").value, 4 * r / (1 + r) ** 2)


def test_the_sign_says_what_the_model_is():
    found = [
        Scenario(asymmetric=asked).replace(potential=sign).description
        for sign in POTENTIALS
        for asked in (False, True)
    ]
    assert found == [
        "Scalar mediator, symmetric dark matter",
        "Scalar mediator, asymmetric dark matter",
        *["Vector mediator, asymmetric dark matter"] * 2,
        *["Vector mediator, symmetric dark matter"] * 2,
    ]


def test_a_test_that_does_not_apply_says_what_it_would_give():
    dark = scenario(50, 60, 1e-3, "attractive").with_relic_coupling()
    aside, applied = dark.verdict(), dark.replace(decays="visible", halos="measurements").verdict()
    assert (aside.status, aside.deciding.key) == ("marginal", "milky_way")
    assert (applied.status, applied.deciding.key) == ("excluded", "mediator")
    for key in ("measurements", "cmb", "mediator"):
        one, other = aside.tests[key], applied.tests[key]
        assert (one.status, one.would_be, one.value) == (
            "not applicable",
            other.status,
            other.value,
        )
    assert applied.tests["dwarfs"].would_be == aside.tests["dwarfs"].status


def test_a_verdict_keeps_the_model_that_it_was_given():
    own = Scenario()
    verdict, before = own.verdict(), chi2(own.model)
    own.model.alpha *= 2
    assert verdict.tests["measurements"].value == before != own.test("measurements").value
    assert Scenario().model.alpha == YukawaModel().alpha


def test_the_judges_disagreement_is_told():
    fitted = scenario(15, 17, 1 / 137, "repulsive", halos="measurements", excluded_above=0.5)
    verdict = fitted.verdict()
    assert verdict.tests["measurements"].status == verdict.status == "allowed"
    told = r"your levels exclude it \(Milky Way: .*measurements allow it .*follows the measurements"
    assert re.search(told, verdict.disagreement)
    assert scenario(1, 1, 0.1, "repulsive").verdict().disagreement == ""


def form_rate(mean_v, sigma0, w):
    """⟨σ_T v⟩ of the simulators' form, by another rule than the library's."""
    x = np.linspace(0, 8, 801)
    v, weights = np.multiply.outer(mean_v / math.sqrt(8 / math.pi), x), x**2 * np.exp(-(x**2) / 2)
    return sigma0 * (rutherford_form(v / w) * v) @ weights / weights.sum()


def test_the_least_chi2_is_that_of_a_plain_search():
    from scipy.optimize import minimize

    data = published_measurements()

    def plain(logs):
        low, rate, high = np.log10(
            form_rate(np.c_[[0.999, 1, 1 / 0.999]] * data.mean_v_kms, *10**logs)
        )
        slope = (low - high) / (2 * math.log10(0.999))
        misses = rate - np.log10(data.sigma_v_over_m_cm2_per_g_kms)
        return (misses**2 / (data.sigma_v_error_dex**2 + (slope * data.v_error_dex) ** 2)).sum()

    assert_allclose(least_chi2(data), minimize(plain, [0.5, 2.7], tol=1e-2).fun, 1e-4)


def test_the_least_chi2_of_one_s_own_table():
    def least(v, rate, limit=()):
        errors = np.full(len(v), 0.1)
        return least_chi2(Measurements(["halo"] * len(v), v, rate, errors, errors, limit))

    v = np.geomspace(20, 2000, 5)
    assert least(v, form_rate(v, 7.0, 120.0)) < 1e-6
    assert least([50], [100]) < 1e-9 and least([50, 900], [100, 10], [1, 1]) == 0
    assert least([50, 50], [100, 1000], [0, 1]) < 1e-9
    # A limit a dex under a measurement: half a dex each, where the slope is steepest (−3)
    assert 2 * 0.5**2 / (0.01 + 0.09) < least([50, 50], [100, 10], [0, 1]) < 6


@pytest.mark.parametrize(
    ("model", "says"),
    [
        ((0.01, 30, 1e-3, "mixed"), "cannot annihilate into its mediator"),
        ((1, 1000, 1e-3, "repulsive"), "cannot annihilate into its mediator"),
        ((1e4, 1e4, 1e-6, "attractive"), "still relativistic"),
        ((1e4, 1e4, 1.0, "mixed"), "past unitarity"),
    ],
)
def test_freeze_out_that_fails_gives_its_reason(model, says):
    found = scenario(*model).test("relic")
    assert found.status == "excluded" and says in found.message


@pytest.mark.parametrize("potential", POTENTIALS)
def test_every_corner_of_the_sliders_has_a_whole_verdict(potential):
    for corner in itertools.product([0.01, 3.0, 1e4], [0.1, 10.0, 1e4], [1e-6, 1.0]):
        with warnings.catch_warnings(action="error"), np.errstate(all="raise"):
            verdict = scenario(*corner, potential, decays="visible").verdict()
            text = json.dumps(verdict.to_dict(), allow_nan=False)
        assert not re.search(r"\b(nan|inf)\b", text)
        assert verdict.status == max(
            (x.status for x in verdict.applied.values()), key=STATUSES.index
        )
        for test in verdict.tests.values():
            if test.margin is not None:
                assert (test.margin >= 1) == ((test.would_be or test.status) == "allowed")


@pytest.mark.parametrize(
    ("bad", "says"),
    [
        ({"model": "heavy"}, "model must be of the class YukawaModel"),
        ({"model": None}, "model must be of the class YukawaModel"),
        ({"measurements": "mine.csv"}, "measurements must be of the class Measurements"),
        ({"asymmetric": "yes"}, "asymmetric must be True or False"),
        ({"decays": "invisible"}, "decays must be one of dark, visible"),
        ({"f_eff": 2}, "f_eff must be a positive number up to 1"),
        ({"alpha": 2}, "alpha must be a positive number up to 1"),
        ({"m_x_gev": 1e-3}, "m_x_gev must be a number from 0.005"),
        ({"m_phi": 5}, "Did you mean m_phi_mev"),
    ],
)
def test_bad_input_is_named(bad, says):
    with pytest.raises(InputError, match=says):
        Scenario().replace(**bad).verdict()
