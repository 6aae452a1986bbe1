import math
import warnings

import numpy as np
import pytest

from sidm_model import InputError, RelativisticWarning, YukawaModel, solver

BAD_NUMBERS = [0, -1, math.nan, math.inf, "3", None, True, 1j, [1, 2]]


def test_the_p_wave_benchmark_in_physical_units():
    model = YukawaModel(m_x_gev=100, m_phi_mev=17, alpha=3e-3)
    v, sigma = model.sigma_curve()
    assert model.sigma_over_m(10) == pytest.approx(4.745, abs=1e-3)
    assert sigma.max() == pytest.approx(48.7, abs=0.05)
    assert v[sigma.argmax()] == pytest.approx(7.70, abs=0.02)


def test_scalars_give_scalars_and_arrays_broadcast():
    model = YukawaModel()
    for value in (
        model.sigma_over_m(10),
        model.mean_sigma_over_m(10),
        model.dsigma_over_m(10, 0),
        model.sommerfeld(10),
        model.mean_sommerfeld(10),
    ):
        assert type(value) is float
    grid = model.dsigma_over_m(np.array([[10], [100]]), [-1, 0, 1])
    assert grid.shape == (2, 3)
    assert grid[1, 2] == model.dsigma_over_m(100, 1)
    assert model.sigma_over_m([]).shape == model.mean_sigma_over_m([]).shape == (0,)
    means = model.mean_sigma_over_m([[10, 200]])
    assert means[0, 1] == pytest.approx(model.mean_sigma_over_m(200), rel=1e-3)


@pytest.mark.parametrize("name", ["m_x_gev", "m_phi_mev", "alpha"])
@pytest.mark.parametrize("value", BAD_NUMBERS)
def test_a_bad_parameter_is_named_and_changes_nothing(name, value):
    with pytest.raises(InputError, match=name):
        YukawaModel(**{name: value})
    model = YukawaModel()
    before = getattr(model, name)
    with pytest.raises(InputError, match=name):
        setattr(model, name, value)
    assert getattr(model, name) == before


@pytest.mark.parametrize("value", BAD_NUMBERS[1:-1])
def test_a_bad_velocity_is_named(value):
    with pytest.raises(InputError, match="v_kms must be a positive number"):
        YukawaModel().sigma_over_m(value)
    with pytest.raises(InputError, match="v0_kms must be a positive number"):
        YukawaModel().mean_sommerfeld(value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: YukawaModel(potential="sticky"), "potential must be one of attractive.*'sticky'"),
        (lambda: YukawaModel(m_phi_mev=1e-8), r"at most 1e\+09.*m_phi_mev = 1e-08"),
        (
            lambda: YukawaModel(alpha=1e-6, m_phi_mev=1e-6).sigma_over_m(1e4),
            "v_kms must be at most",
        ),
        (lambda: YukawaModel().sigma_over_m(10, "momentum"), "kind must be one of transfer"),
        (lambda: YukawaModel().dsigma_over_m(10, 1.5), "cos_theta must be a number from -1 to 1"),
        (lambda: YukawaModel().sommerfeld(10, ell=2), "ell must be a whole number from 0 to 1"),
        (lambda: YukawaModel().mean_sigma_over_m(10, power=-1), "power must be a number from 0"),
        (lambda: YukawaModel().sigma_curve(10, 1), "v_max_kms must be above v_min_kms"),
        (lambda: YukawaModel(potential="repulsive").nearest_resonance(), "no bound states"),
        (lambda: solver.cross_section(2e8, 1), r"kappa must be a positive number up to 1e\+08"),
        (lambda: solver.cross_section([1, 2], [1, 2, 3]), r"kappa \(2,\) and b \(3,\)"),
    ],
)
def test_errors_say_what_is_allowed(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_it_warns_once_above_a_tenth_of_c():
    model = YukawaModel()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model.sigma_over_m(2.9e4)
        assert caught == []
        model.sigma_over_m([4e4, 5e4])
        model.sommerfeld(5e4)
    assert [warning.category for warning in caught] == [RelativisticWarning]


def test_regimes():
    assert YukawaModel(alpha=1e-5).regime(10) == "Born"
    assert list(YukawaModel().regime([10, 1000])) == ["resonant", "classical"]


@pytest.mark.parametrize(
    ("v_kms", "smoothed", "method"),
    [
        (10, False, "exact"),
        (300, False, "exact"),
        (300, True, "smoothed"),
        (5000, False, "classical"),
    ],
)
def test_the_angular_curve_is_labelled_and_integrates_to_the_total_or_transfer(
    v_kms, smoothed, method
):
    model = YukawaModel(m_x_gev=200, m_phi_mev=2, alpha=0.05)
    cos_theta, values, label = model.angular_curve(v_kms, smoothed)
    assert label == method
    if smoothed:  # the window moves the forward peak, but keeps what lies away from it
        exact = model.angular_curve(v_kms).dsigma_over_m
        back = cos_theta < 0.5
        assert np.trapezoid(values[back], cos_theta[back]) == pytest.approx(
            np.trapezoid(exact[back], cos_theta[back]), rel=0.02
        )
        window = np.linspace(-0.91, -0.89, 201)
        assert np.interp(-0.9, cos_theta, values) == pytest.approx(
            model.dsigma_over_m(v_kms, window).mean(), rel=0.01
        )
    else:
        transfer = 2 * math.pi * np.trapezoid((1 - cos_theta) * values, cos_theta)
        assert transfer == pytest.approx(model.sigma_over_m(v_kms), rel=0.02)
