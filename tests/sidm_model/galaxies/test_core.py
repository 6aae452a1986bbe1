import csv
import math
from pathlib import Path

import numpy as np
import pytest
from astropy import units
from scipy.integrate import quad

from sidm_model import Halo, YukawaModel
from sidm_model.errors import InputError
from sidm_model.galaxies import isothermal_core
from sidm_model.halo import G, effective_sigma_over_m
from tests.sidm_model.galaxies.plain_jeans import hernquist, plain_core

with (Path(__file__).parents[2] / "reference" / "cores.csv").open() as file:
    ROWS = [{key: float(x or "nan") for key, x in row.items()} for row in csv.DictReader(file)]
DWARF = Halo(m200_msun=1e10, concentration=13)
SPIRAL, STARS = Halo(m200_msun=1e12, concentration=8), hernquist(5e10, 3)


@pytest.mark.parametrize("row", ROWS)
def test_reference_cores(row):
    halo = Halo(**{key: row[key] for key in ("m200_msun", "concentration", "age_gyr")})
    baryons = hernquist(row["baryons_msun"], row["scale_kpc"])
    core = isothermal_core(halo, row["sigma_over_m"], baryons)
    assert (core is None) == math.isnan(row["r1_kpc"])
    if core:
        for key in ("r1_kpc", "central_density", "dispersion_kms"):
            assert getattr(core, key) == pytest.approx(row[key], rel=row["rtol"])
        speeds = [row[f"v_at_{r}_kpc"] for r in (0.5, 2, 5)]
        assert core.circular_velocity([0.5, 2, 5]) == pytest.approx(speeds, rel=row["rtol"])


@pytest.mark.parametrize(("halo", "baryons", "end"), [(DWARF, None, 74.7), (SPIRAL, STARS, 3.4)])
def test_the_branch_ends_and_no_later_root_is_taken(halo, baryons, end):
    before = [isothermal_core(halo, end * x, baryons) for x in np.geomspace(1e-8, 0.995, 60)]
    assert np.all(np.diff([core.r1_kpc for core in before]) > 0)
    assert not any(isothermal_core(halo, end * x, baryons) for x in np.geomspace(1.005, 1e9, 60))


@pytest.mark.parametrize(("halo", "sigma", "baryons"), [(DWARF, 20, None), (SPIRAL, 0.5, STARS)])
def test_against_plain_scipy(halo, sigma, baryons):
    core = isothermal_core(halo, sigma, baryons)
    plain = plain_core(halo, sigma, baryons or hernquist(0, 1))
    assert (core.r1_kpc, core.central_density, core.dispersion_kms) == pytest.approx(plain, 1e-3)


def test_density_and_mass_agree_and_join_nfw():
    core = isothermal_core(SPIRAL, 3.0, STARS)
    # The first radius lies inside the integration's start, where the density counts as uniform.
    for share, rel in ((1e-5, 5e-3), (0.013, 5e-4), (0.47, 5e-4), (0.9999, 5e-4)):
        r = share * core.r1_kpc
        mass = quad(lambda x: 4 * math.pi * x**2 * core.density(x), 0, r, epsrel=1e-5)[0]
        assert core.circular_velocity(r) == pytest.approx(math.sqrt(G * mass / r), rel=rel)
    edge = core.r1_kpc * np.array([0.999999, 1.5])
    assert core.density(edge) == pytest.approx(core.nfw.density(edge), rel=1e-5)
    assert core.circular_velocity(edge) == pytest.approx(core.nfw.circular_velocity(edge), 1e-5)
    assert core.density(core.core_radius_kpc) == pytest.approx(core.density(0) / 2, rel=1e-6)


@pytest.mark.parametrize("sigma", [0, 1e-200])
def test_no_scattering_is_nfw(sigma):
    core, radii = isothermal_core(DWARF, sigma, STARS), [0, 1e-3, 1, 50]
    assert (core.r1_kpc, core.core_radius_kpc, core.central_density) == (0, 0, math.inf)
    assert core.density(radii) == pytest.approx(DWARF.initial.density(radii))
    assert core.circular_velocity(radii) == pytest.approx(DWARF.initial.circular_velocity(radii))


def test_other_spellings_of_one_core():
    model = YukawaModel()
    sigma = effective_sigma_over_m(model, SPIRAL.initial.v_max_kms)
    spellings = [
        (model, STARS),
        (sigma / 10 * units.m**2 / units.kg, lambda r: (STARS(r) * units.Msun).to("kg")),
        (sigma, lambda r: 5e10 * math.pow(r / (r + 3), 2)),
    ]
    expected = pytest.approx(isothermal_core(SPIRAL, sigma, STARS).central_density)
    assert [isothermal_core(SPIRAL, *one).central_density for one in spellings] == [expected] * 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((1e10, 1.0), "must be a Halo"),
        ((DWARF, -1.0), "not -1"),
        ((DWARF, [1.0, 2.0]), "single number"),
        ((DWARF, 1.0, 1e9), "must be a function"),
        ((DWARF, 1.0, lambda r: 1e9), "must fall to 0"),
        ((DWARF, 1.0, lambda r: r * math.nan), "must be finite"),
        ((DWARF, 1.0, lambda r: r[:3]), "one mass for each radius"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(InputError, match=words):
        isothermal_core(*arguments)
