"""Rotation curves of galaxies, and the self-interacting halos that fit them."""

from sidm_model.galaxies.core import Core, isothermal_core
from sidm_model.galaxies.fetch import SPARC_CITATION, FetchError, fetch_sparc, fetched_galaxies
from sidm_model.galaxies.fit import Curves, Estimate, GalaxyFit, fit_galaxy
from sidm_model.galaxies.galaxy import Galaxy, usual_sample
from sidm_model.galaxies.masses import SampleMasses, fit_sample_masses
from sidm_model.galaxies.profiles import Chi2Profile, chi2_profile
from sidm_model.galaxies.reading import parse_galaxies, parse_galaxy_files, read_galaxies
from sidm_model.galaxies.sample import MODEL_ERROR, Preference, Sample, fit_sample
from sidm_model.galaxies.synthetic import synthetic_galaxies

__all__ = [
    "MODEL_ERROR",
    "SPARC_CITATION",
    "Chi2Profile",
    "Core",
    "Curves",
    "Estimate",
    "FetchError",
    "Galaxy",
    "GalaxyFit",
    "Preference",
    "Sample",
    "SampleMasses",
    "chi2_profile",
    "fetch_sparc",
    "fetched_galaxies",
    "fit_galaxy",
    "fit_sample",
    "fit_sample_masses",
    "isothermal_core",
    "parse_galaxies",
    "parse_galaxy_files",
    "read_galaxies",
    "synthetic_galaxies",
    "usual_sample",
]
