"""χ² at many masses at once, from the map's tables."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.observations.likelihood import STEP, Points, value_and_slope
from sidm_model.observations.measurements import Measurements
from sidm_model.observations.profile import LOG_SPEED, tabulated_curves
from sidm_model.units import CM2_PER_G, MEV_PER_GEV

_AT_ONCE = 128  # models, so that the longest table needs little memory


def tabulated_chi2(
    data: Measurements, m_x_gev: Floats, m_phi_mev: Floats, alpha: Floats, potential: str
) -> Floats:
    """One χ² for each element of the three arrays, which have one dimension and one length."""
    points, m_phi = Points.of(data), m_phi_mev / MEV_PER_GEV
    log_b = np.log(alpha * m_x_gev / m_phi)
    log_unit = np.log(math.pi * CM2_PER_G / (m_phi**2 * m_x_gev))
    chi2 = np.empty(log_b.size)
    for start in range(0, log_b.size, _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        wanted = LOG_SPEED + points.x - np.log(alpha[part, None])
        log_a = STEP * np.arange(wanted.min() // STEP - 1, wanted.max() // STEP + 3)
        curves = tabulated_curves(log_b[part], log_a, potential)
        log_sigma, slope = value_and_slope(curves, (wanted - log_a[0]) / STEP)
        misses = log_unit[part, None] + log_sigma + points.x - points.y
        chi2[part] = (points.weights(1 + slope) * misses**2 * points.counts(misses)).sum(axis=1)
    return chi2
