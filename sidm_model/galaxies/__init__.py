"""Rotation curves of galaxies, and the self-interacting halos that fit them."""

from sidm_model.galaxies.fetch import SPARC_CITATION, FetchError, fetch_sparc, fetched_galaxies
from sidm_model.galaxies.galaxy import Galaxy, usual_sample
from sidm_model.galaxies.reading import parse_galaxies, parse_galaxy_files, read_galaxies

__all__ = [
    "SPARC_CITATION",
    "FetchError",
    "Galaxy",
    "fetch_sparc",
    "fetched_galaxies",
    "parse_galaxies",
    "parse_galaxy_files",
    "read_galaxies",
    "usual_sample",
]
