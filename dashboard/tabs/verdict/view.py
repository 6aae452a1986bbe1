"""The Verdict tab: whether this model is allowed, and where the allowed ones lie."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import panel as pn

from dashboard.plots.verdict.mixing import MIXING
from dashboard.plots.verdict.plane import VERDICT_MAP
from dashboard.state import State
from dashboard.tabs.verdict.background import BackgroundMap
from dashboard.tabs.verdict.finder import Finder
from dashboard.tabs.verdict.scorecard import Scorecard
from dashboard.ui.card import mark
from dashboard.ui.explanations import control_topics
from dashboard.ui.icons import icon_button
from dashboard.ui.inputs import control
from dashboard.ui.results import ResultsLine, missing_coupling
from dashboard.ui.tab import Tab
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup

_CHOICES = ("decays", "halos", "asymmetric", "lifetime_s")


class _Warning(ResultsLine):
    """The scorecard holds the results, so the line shows only if something is amiss."""

    def display(self, result: str) -> None:
        if result:
            super().display(result)
        else:
            self.markup.html = ""


class VerdictTab(Tab):
    plots = (VERDICT_MAP, MIXING)
    options: ClassVar[Mapping[str, Sequence[str]]] = {
        "Levels": ("dwarf_min", "dwarf_max", "marginal_above", "excluded_above"),
        "Halo velocities": ("v0_dwarf_kms", "v0_milky_way_kms", "v0_cluster_kms"),
        "Freeze-out and CMB": ("conventions", "relic_sommerfeld", "bound_states", "f_eff"),
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self.results = _Warning((missing_coupling,))
        self.results.markup.margin = 0
        self.scorecard, self.finder = Scorecard(), Finder(state)
        self.followers = [self.scorecard, BackgroundMap(state, self.cards[0]), self.cards[1]]
        self.controls = {key: control(state, key) for key in _CHOICES}
        for key, widget in self.controls.items():
            widget.param.update(margin=0, css_classes=[key])
        about = icon_button("explain", control_topics(*_CHOICES, "find"), "these controls")
        style = stylesheet("verdict")
        bar = pn.Row(
            *self.controls.values(),
            Markup(html=about, margin=0),
            self.finder.button,
            self.finder.settle,
            css_classes=["choices"],
            stylesheets=[style],
            sizing_mode="stretch_width",
            margin=(0, 0, 8, 0),
        )
        side = pn.Column(
            bar,
            self.finder.report,
            self.scorecard.markup,
            css_classes=["side"],
            sizing_mode="stretch_both",
        )
        self.layout.insert(0, side)
        self.layout.param.update(stylesheets=[stylesheet("grid"), style], css_classes=["judging"])
        self._fit_to_state()
        state.param.watch(self._fit_to_state, ["potential", "pins"])

    def _fit_to_state(self, *_: object) -> None:
        self.controls["asymmetric"].disabled = self._state.potential != "attractive"
        mark(self.layout, "wide", len(self._state.pins) > 1)
