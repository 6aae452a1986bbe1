"""Halo measurements and published limits, and how well a model fits them."""

from sidm_model.observations.fit import Fit, fit_masses
from sidm_model.observations.likelihood import chi2, mean_sigma_v_over_m
from sidm_model.observations.limits import Limit, published_limits
from sidm_model.observations.measurements import (
    Measurements,
    parse_measurements,
    published_measurements,
    read_measurements,
)

__all__ = [
    "Fit",
    "Limit",
    "Measurements",
    "chi2",
    "fit_masses",
    "mean_sigma_v_over_m",
    "parse_measurements",
    "published_limits",
    "published_measurements",
    "read_measurements",
]
