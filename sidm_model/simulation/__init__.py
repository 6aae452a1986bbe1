"""A model in the forms that simulation codes read."""

from sidm_model.simulation.angle_table import AngleTable, angle_table
from sidm_model.simulation.exports import FORMATS, Export, export
from sidm_model.simulation.forms import FormFit, fit_form, rutherford_form

__all__ = [
    "FORMATS",
    "AngleTable",
    "Export",
    "FormFit",
    "angle_table",
    "export",
    "fit_form",
    "rutherford_form",
]
