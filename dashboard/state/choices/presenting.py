"""Which plot, if any, fills the page."""

import param


class PresentingChoices(param.Parameterized):
    present = param.String("", label="Presented plot")
