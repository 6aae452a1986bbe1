"""What the Inside tab shows."""

import param

from sidm_model.phases import MAX_ELL


class InsideChoices(param.Parameterized):
    ell = param.Integer(0, bounds=(0, MAX_ELL), label="Partial wave l")
