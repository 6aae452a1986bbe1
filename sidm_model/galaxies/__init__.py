"""Rotation curves of galaxies, and the self-interacting halos that fit them."""

from sidm_model.galaxies.galaxy import Galaxy, usual_sample

__all__ = [
    "Galaxy",
    "usual_sample",
]
