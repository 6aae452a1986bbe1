"""The chosen galaxy's fit, and its twins: halos of the same mass, in other circumstances."""

import math

import numpy as np

from dashboard.state.galaxies import fit_options, galaxy_fit, galaxy_of
from dashboard.state.settings import Settings
from sidm_model import InputError
from sidm_model.checks import Floats
from sidm_model.galaxies import Core, GalaxyFit, isothermal_core
from sidm_model.halo import G


def fit_of(settings: Settings) -> GalaxyFit:
    fit = galaxy_fit(galaxy_of(settings), settings.model, fit_options(settings))
    if isinstance(fit, str):
        raise InputError(fit)
    return fit


def _baryons_speed2(fit: GalaxyFit, r_kpc: Floats | float) -> Floats:
    curves = fit.curves(r_kpc)
    return np.asarray(curves.gas * abs(curves.gas) + curves.stars * abs(curves.stars))


def twin_core(settings: Settings, baryons: float, concentration: float) -> Core:
    """The fitted halo's core, with its baryons' mass and its concentration times these factors."""
    fit = fit_of(settings)
    halo = fit.halo
    halo.concentration *= concentration
    core = isothermal_core(
        halo, settings.model, lambda r: baryons * r * _baryons_speed2(fit, r) / G
    )
    if core is None:
        raise InputError("the isothermal model ends before this twin's core")
    return core


def twin_speed(settings: Settings, r_kpc: float, baryons: float, concentration: float) -> float:
    """That twin's circular velocity, baryons included."""
    dark = twin_core(settings, baryons, concentration).circular_velocity(r_kpc)
    return math.sqrt(max(dark**2 + baryons * float(_baryons_speed2(fit_of(settings), r_kpc)), 0))
