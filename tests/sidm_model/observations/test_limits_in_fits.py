import numpy as np
import pytest

from sidm_model import InputError, ThermalRelic, YukawaModel
from sidm_model.observations import Measurements, chi2, fit_masses, mean_sigma_v_over_m
from sidm_model.observations.likelihood import score
from tests.sidm_model.observations.outline_check import misses

UPPER, LOWER = 1, -1
ROWS = [
    (28, 72.6, 0.05, 0.1, 0),
    (55, 141.5, 0.05, 0.14, 0),
    (110, 274, 0.05, 0.18, 0),
    (260, 540.5, 0.05, 0.22, 0),
    (900, 505.6, 0.05, 0.26, 0),
    (1500, 296.9, 0.05, 0.3, 0),
]
COUPLING = {"alpha": 1 / 137, "potential": "repulsive"}


def area(island):
    x, y = np.log(island)
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def table(*rows):
    return Measurements(["halo"] * len(rows), *np.transpose(rows))


@pytest.mark.parametrize(
    ("side", "dex", "expected"),
    [(UPPER, 0.3, 0), (UPPER, -0.3, 9), (LOWER, 0.2, 4), (LOWER, -1, 0)],
)
def test_a_limit_counts_only_from_its_wrong_side(side, dex, expected):
    model = YukawaModel()
    data = table((100, mean_sigma_v_over_m(model, 100) * 10**dex, 0, 0.1, side))
    assert chi2(model, data) == pytest.approx(expected, rel=1e-3)
    assert score(model, data).points == (expected > 0)


@pytest.mark.parametrize("coupling", [COUPLING, {"relic": ThermalRelic(mediator="scalar")}])
def test_satisfied_limits_change_no_digit_of_the_best_point(coupling):
    limits = (3000, 4000, 0.05, 0.1, UPPER), (10, 0.1, 0.05, 0.1, LOWER)
    assert (
        fit_masses(table(*ROWS, *limits), **coupling)[:6]
        == fit_masses(table(*ROWS), **coupling)[:6]
    )


@pytest.mark.parametrize("limit", [(3000, 20, 0.05, 0.1, UPPER), (40, 400, 0, 0.02, LOWER)])
def test_a_violated_limit_pulls_as_a_measurement_would(limit):
    data = table(*ROWS, limit)
    fit, measured = (fit_masses(one, **COUPLING) for one in (data, table(*ROWS, (*limit[:4], 0))))
    assert fit[:2] == pytest.approx(measured[:2], rel=5e-3)
    assert fit[:2] != pytest.approx(fit_masses(table(*ROWS), **COUPLING)[:2], rel=0.1)
    assert (fit.chi2, fit.points) == (pytest.approx(measured.chi2, rel=1e-3), 7)
    assert "The best point violates the limit." in fit.notes
    miss, allowed = misses(fit, data, 15)
    assert (miss < allowed).all()


def test_a_satisfied_limit_still_cuts_the_regions():
    free = fit_masses(table(*ROWS), **COUPLING)
    rate = mean_sigma_v_over_m(YukawaModel(**dict(zip(free._fields[:4], free, strict=False))), 40)
    data = table(*ROWS, (40, 1.02 * rate, 0, 0.01, UPPER))
    fit = fit_masses(data, **COUPLING)
    assert fit[:6] == free[:6]
    assert area(*fit.regions[0.95]) < 0.7 * area(*free.regions[0.95])
    miss, allowed = misses(fit, data, 15)
    assert (miss < allowed).all()


def test_a_strong_limit_is_not_lost_among_thousands_of_weak_ones():
    strong = (3000, 20, 0.05, 0.1, UPPER)
    weak = [(v, 1e5, 0.05, 0.1, UPPER) for v in np.geomspace(2000, 4000, 3000)]
    fit = fit_masses(table(*ROWS, *weak, strong), **COUPLING)
    assert fit[:2] == pytest.approx(fit_masses(table(*ROWS, strong), **COUPLING)[:2], rel=5e-3)


def test_limits_alone_have_no_best_fit():
    with pytest.raises(InputError, match="only limits"):
        fit_masses(table((3000, 4000, 0.05, 0.1, UPPER)), **COUPLING)
