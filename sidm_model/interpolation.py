"""Interpolation on an even grid."""

from sidm_model.checks import Floats


def cubic(s: Floats, before: Floats, left: Floats, right: Floats, after: Floats) -> Floats:
    """The cubic through four evenly spaced values, a fraction s of the way from left to right."""
    inner = (s + 1) * (s - 2) * ((s - 1) * left - s * right) / 2
    return inner + s * (s - 1) * ((s + 1) * after - (s - 2) * before) / 6
