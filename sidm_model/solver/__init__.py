"""Yukawa scattering in the two numbers that decide it, κ = m_X v/2m_φ and b = α m_X/m_φ."""

from sidm_model.solver.api import (
    amplitude,
    cross_section,
    cross_section_curve,
    differential,
    differential_method,
    mean_cross_section,
    mean_sommerfeld,
    narrow_peaks,
    phase_shifts,
    sommerfeld,
    sommerfeld_curve,
    warm_up,
)
from sidm_model.solver.thresholds import Resonance, antiresonance, nearest_resonance, resonance

__all__ = [
    "Resonance",
    "amplitude",
    "antiresonance",
    "cross_section",
    "cross_section_curve",
    "differential",
    "differential_method",
    "mean_cross_section",
    "mean_sommerfeld",
    "narrow_peaks",
    "nearest_resonance",
    "phase_shifts",
    "resonance",
    "sommerfeld",
    "sommerfeld_curve",
    "warm_up",
]
