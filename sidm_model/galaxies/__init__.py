"""Rotation curves of galaxies, and the self-interacting halos that fit them."""

from sidm_model.galaxies.core import Core, isothermal_core
from sidm_model.galaxies.fetch import SPARC_CITATION, FetchError, fetch_sparc, fetched_galaxies
from sidm_model.galaxies.fit import Curves, Estimate, GalaxyFit, fit_galaxy
from sidm_model.galaxies.galaxy import Galaxy, usual_sample
from sidm_model.galaxies.reading import parse_galaxies, parse_galaxy_files, read_galaxies
from sidm_model.galaxies.synthetic import synthetic_galaxies

__all__ = [
    "SPARC_CITATION",
    "Core",
    "Curves",
    "Estimate",
    "FetchError",
    "Galaxy",
    "GalaxyFit",
    "fetch_sparc",
    "fetched_galaxies",
    "fit_galaxy",
    "isothermal_core",
    "parse_galaxies",
    "parse_galaxy_files",
    "read_galaxies",
    "synthetic_galaxies",
    "usual_sample",
]
