"""What the Paper tab shows."""

import param

from dashboard.state.choices.fields import choice

FIGURE_NAMES = {str(number): f"Fig. {number}" for number in range(1, 11)} | {"table": "Table I"}


class PaperChoices(param.Parameterized):
    figure = choice("Figure", FIGURE_NAMES)
