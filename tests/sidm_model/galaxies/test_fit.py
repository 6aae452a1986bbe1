import csv
import dataclasses
import pickle
from pathlib import Path

import numpy as np
import pytest

from sidm_model import YukawaModel
from sidm_model.errors import InputError
from sidm_model.galaxies import Galaxy, fit_galaxy, isothermal_core, synthetic_galaxies
from sidm_model.galaxies.synthetic import TRUE_PARTICLE
from sidm_model.halo import G, effective_sigma_over_m

with (Path(__file__).parents[2] / "reference" / "galaxy_fits.csv").open() as file:
    ROWS = list(csv.DictReader(file))
PLAIN_PRIORS = {"error_floor": 0, "free_geometry": False, "v_max_prior": False}
MODEL = YukawaModel(**TRUE_PARTICLE, potential="repulsive")
DWARF, DISC, SPIRAL = synthetic_galaxies().values()
ESTIMATES = "log10_m200 concentration upsilon_disk upsilon_bulge distance_mpc inclination_deg"


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['galaxy']}-{row['sigma_over_m']}")
def test_reference_fits(sparc, row):
    fit = fit_galaxy(sparc[row["galaxy"]], float(row["sigma_over_m"]), **PLAIN_PRIORS)
    assert fit.chi2 == pytest.approx(float(row["chi2_with_priors"]), abs=0.1)
    assert fit.log10_m200.value == pytest.approx(float(row["log10_m200"]), abs=0.01)
    assert fit.concentration.value == pytest.approx(float(row["concentration"]), rel=0.01)


def test_only_the_plain_priors_give_ic_2574_a_clusters_mass(sparc):
    fit, cusp = (fit_galaxy(sparc["IC2574"], sigma) for sigma in (3, 0))
    assert fit.log10_m200.value == pytest.approx(11.31, abs=0.01)
    assert (fit.chi2, cusp.chi2) == pytest.approx((24.3, 66.7), abs=0.1)
    assert fit_galaxy(sparc["IC2574"], 3, **PLAIN_PRIORS).log10_m200.value > 14


def test_every_real_galaxy_is_fitted(sparc):
    for galaxy in sparc.values():
        fit = fit_galaxy(galaxy, 1.0)
        assert np.isfinite([fit.chi2, *fit.log10_m200, *fit.curves(fit.r_kpc).total]).all()


@pytest.mark.parametrize("floor", [0, 0.05])
@pytest.mark.parametrize("galaxy", [DWARF, DISC, SPIRAL], ids=str)
def test_true_values_are_recovered(galaxy, floor):
    fit = fit_galaxy(galaxy, MODEL, error_floor=floor)
    for name in galaxy.true_values.keys() & ESTIMATES.split():
        value, error = getattr(fit, name)
        assert abs(value - galaxy.true_values[name]) < (1 if floor else 2) * error < 0.6 * value
    assert fit.sigma_over_m == effective_sigma_over_m(MODEL, fit.v_max_kms)
    assert not fit.at_end


def test_errors_are_the_scatter_of_repeated_measurements():
    random, options = np.random.default_rng(2), PLAIN_PRIORS
    first = fit_galaxy(DWARF, 3.0, **options)
    speeds = random.normal(first.curves(DWARF.r_kpc).total, DWARF.error_kms, (150, first.points))
    again = (dataclasses.replace(DWARF, v_kms=abs(v)) for v in speeds)
    masses = [fit_galaxy(one, 3.0, **options, start=first).log10_m200.value for one in again]
    assert np.std(masses) == pytest.approx(first.log10_m200.error, rel=0.2)


def test_the_parts_of_a_fit_agree():
    moved = dataclasses.replace(SPIRAL, distance_mpc=12.0, distance_error_mpc=3.0)
    fit = pickle.loads(pickle.dumps(fit_galaxy(moved, 0.3)))
    true, listed = fit.curves(fit.r_kpc), fit.in_catalogue_frame(moved.r_kpc)
    assert fit.residuals == pytest.approx((fit.v_kms - true.total) / fit.error_kms)
    assert fit.residuals == pytest.approx((moved.v_kms - listed.total) / fit.catalogue_error_kms)
    assert fit.chi2 > fit.chi2_data == pytest.approx(sum(fit.residuals**2))
    scale = fit.upsilon_disk.value * fit.distance_mpc.value / 12
    assert true.disk == pytest.approx(np.sqrt(scale) * moved.v_disk_kms)

    def baryon_mass(r):
        curves = fit.curves(r)
        return r * (curves.gas**2 + curves.stars**2) / G

    core = isothermal_core(fit.halo, 0.3, baryon_mass)
    assert true.dark == pytest.approx(core.circular_velocity(fit.r_kpc), rel=1e-3)


def test_another_model_without_and_with_a_refit():
    fit = fit_galaxy(DWARF, 3.0)
    other, refitted = fit.with_model(1.0), fit_galaxy(DWARF, 1.0, start=fit)
    assert other.m200_msun == fit.m200_msun and other.core.r1_kpc < fit.core.r1_kpc
    assert other.chi2 > refitted.chi2 == pytest.approx(fit_galaxy(DWARF, 1.0).chi2, abs=1e-3)
    assert fit.with_model(1e4) is None


def test_a_fit_at_the_models_end_says_so():
    fits = [fit_galaxy(SPIRAL, sigma) for sigma in (20.0, 21.0, 22.0)]
    for fit in fits:
        assert fit.at_end and "no evidence against" in fit.notes[-1]
        assert fit.with_model(fit.sigma_over_m).chi2 == fit.chi2
    assert fits[1].chi2 == pytest.approx((fits[0].chi2 + fits[2].chi2) / 2, abs=0.05)
    with pytest.raises(InputError, match="excludes nothing"):
        fit_galaxy(SPIRAL, 1e30)


def test_a_bare_curve_says_what_was_assumed():
    fit = fit_galaxy(Galaxy("bare", DWARF.r_kpc, DWARF.v_kms, DWARF.error_kms), 3.0)
    assert fit.upsilon_disk is fit.distance_mpc is fit.inclination_deg is None
    assert fit.chi2_data < fit.points and "no gas or stars" in fit.notes[0]
    assert fit_galaxy(DWARF, 3.0, free_geometry=False).distance_mpc == (DWARF.distance_mpc, 0)


@pytest.mark.parametrize(
    "wrong",
    [{"galaxy": "DDO154"}, {"error_floor": 5}, {"free_geometry": "no"}, {"age_gyr": 0}],
    ids=str,
)
def test_bad_input(wrong):
    with pytest.raises(InputError, match=f"{next(iter(wrong))} must be"):
        fit_galaxy(**{"galaxy": DWARF, "model": 1.0} | wrong)
