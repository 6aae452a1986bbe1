"""Three made-up galaxies with known halos, so that there is something to fit without a download."""

import functools
from typing import NamedTuple

import numpy as np

from sidm_model.assets import asset_path
from sidm_model.galaxies.core import isothermal_core
from sidm_model.galaxies.galaxy import CURVE_RANGES, Galaxy
from sidm_model.galaxies.reading import read_galaxies
from sidm_model.halo import G, Halo, median_concentration
from sidm_model.model import YukawaModel

SEED = 1
# The best fit of Kaplinghat, Tulin and Yu, arXiv:1508.03339, whose force is repulsive
TRUE_PARTICLE = {"m_x_gev": 15.0, "m_phi_mev": 17.0, "alpha": 1 / 137}


class _Recipe(NamedTuple):
    log10_m200: float
    concentration_dex: float  # above the median
    gas: tuple[float, float]  # M_sun, and the scale length in kpc
    disk: tuple[float, float]  # L_sun and kpc
    bulge: tuple[float, float]
    upsilons: tuple[float, float]
    last_kpc: float
    points: int
    error_kms: float
    distance_mpc: tuple[float, float]  # with its error
    inclination_deg: tuple[float, float]


_RECIPES = {
    "dwarf": _Recipe(
        10.4, 0.02, (3.5e8, 2.0), (8e7, 0.7), (0, 1), (0.48, 0), 7.2, 20, 1.5, (4, 0.2), (65, 3)
    ),
    "faint disc": _Recipe(
        11.2, -0.06, (3e9, 6.0), (2.5e9, 3.2), (0, 1), (0.46, 0), 18, 24, 2.5, (30, 3), (58, 4)
    ),
    "compact spiral": _Recipe(
        11.9, 0.03, (5e9, 7.0), (4e10, 2.5), (4e9, 0.6), (0.53, 0.68), 30, 30, 4, (15, 1), (70, 2)
    ),
}


def synthetic_galaxies() -> dict[str, Galaxy]:
    """A dwarf, a faint disc and a compact spiral. `true_values` holds what each was made from."""
    return dict(_shipped())


@functools.cache
def _shipped() -> dict[str, Galaxy]:
    return read_galaxies(*(asset_path("data", _file_name(kind)) for kind in _RECIPES))


def _file_name(kind: str) -> str:
    return f"synthetic_{kind.replace(' ', '_')}.csv"


def synthetic_files(seed: int = SEED) -> dict[str, str]:
    """The text of each galaxy's file, by the file's name. The seed draws the noise."""
    random = np.random.default_rng(seed)
    return {_file_name(x): _as_csv(_made(x, _RECIPES[x], random), seed) for x in _RECIPES}


def _disc_kms(r_kpc: np.ndarray, mass: float, scale_kpc: float) -> np.ndarray:
    """A thin exponential disc (Freeman 1970)."""
    from scipy.special import i0, i1, k0, k1

    y = r_kpc / (2 * scale_kpc)
    return y * np.sqrt(2 * G * mass / scale_kpc * (i0(y) * k0(y) - i1(y) * k1(y)))


def _made(kind: str, recipe: _Recipe, random: np.random.Generator) -> Galaxy:
    # Denser in the centre, like a curve that joins Hα to HI
    r = (recipe.last_kpc * (np.arange(1, recipe.points + 1) / recipe.points) ** 1.25).round(2)
    gas, disk = _disc_kms(r, *recipe.gas).round(2), _disc_kms(r, *recipe.disk).round(2)
    bulge = (np.sqrt(G * recipe.bulge[0] * r) / (r + recipe.bulge[1])).round(2)  # Hernquist
    baryons = gas**2 + recipe.upsilons[0] * disk**2 + recipe.upsilons[1] * bulge**2

    def baryon_mass(r_kpc: np.ndarray) -> np.ndarray:
        within = np.minimum(r_kpc, r[-1])
        return within * np.interp(within, np.r_[0, r], np.r_[0, baryons]) / G

    m200 = 10**recipe.log10_m200
    concentration = round(median_concentration(m200) * 10**recipe.concentration_dex, 2)
    model = YukawaModel(**TRUE_PARTICLE, potential="repulsive")
    core = isothermal_core(Halo(m200_msun=m200, concentration=concentration), model, baryon_mass)
    assert core is not None, "each recipe lies before the model's end"
    errors = (recipe.error_kms * random.uniform(0.7, 1.3, r.size)).round(2)
    observed = random.normal(np.sqrt(baryons + core.circular_velocity(r) ** 2), errors).round(2)
    truth = TRUE_PARTICLE | {
        "sigma_over_m": round(core.sigma_over_m, 3),
        "log10_m200": recipe.log10_m200,
        "concentration": concentration,
        "upsilon_disk": recipe.upsilons[0],
        **({"upsilon_bulge": recipe.upsilons[1]} if bulge.any() else {}),
        "distance_mpc": recipe.distance_mpc[0],
        "inclination_deg": recipe.inclination_deg[0],
    }
    curve = r, np.abs(observed), errors, gas, disk, bulge
    entry = *recipe.distance_mpc, *recipe.inclination_deg
    return Galaxy(f"Synthetic {kind}", *curve, *entry, synthetic=True, true_values=truth)


def _as_csv(galaxy: Galaxy, seed: int) -> str:
    points = zip(*(getattr(galaxy, field) for field in CURVE_RANGES), strict=True)
    lines = [
        f"# Not a measurement. Made by `sidm galaxies synthesize --seed {seed}`,",
        "# with a repulsive force and an age of 10 Gyr.",
        f"# name = {galaxy.name}",
        "# synthetic = yes",
        f"# distance = {galaxy.distance_mpc:g} +- {galaxy.distance_error_mpc:g} Mpc",
        f"# inclination = {galaxy.inclination_deg:g} +- {galaxy.inclination_error_deg:g} deg",
        *(f"# true {name} = {value:.10g}" for name, value in galaxy.true_values.items()),
        ",".join(CURVE_RANGES),
        *(",".join(f"{value:.2f}" for value in point) for point in points),
    ]
    return "\n".join(lines) + "\n"
