"""What a verdict needs to know beyond the model."""

import param

from dashboard.state.choices.fields import choice, number


class ScenarioChoices(param.Parameterized):
    asymmetric = param.Boolean(False, label="Asymmetric, if attractive")
    decays = choice("The mediator decays", {"dark": "To dark radiation", "visible": "Visibly"})
    halos = choice(
        "Judge of halos", {"levels": "The paper’s levels", "measurements": "Measurements"}
    )
    lifetime_s = number(1.0, (1e-3, 1e4), "Longest lifetime (s)")
