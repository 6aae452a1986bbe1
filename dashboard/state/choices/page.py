"""How the page is looked at."""

import param

from dashboard.state.choices.fields import choice

TAB_KEYS = ("explore", "verdict", "inside", "relic", "halos", "paper")
THEMES = ("light", "dark")


class PageChoices(param.Parameterized):
    tab = choice("Tab", {key: key.capitalize() for key in TAB_KEYS})
    theme = choice("Theme", {name: name.capitalize() for name in THEMES})
