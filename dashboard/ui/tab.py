"""What every tab is made of."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import panel as pn
import panel_material_ui as pmui

from dashboard.plots.spec import Plot
from dashboard.state import State
from dashboard.ui.card import PlotCard, Switch
from dashboard.ui.explanations import control_topics
from dashboard.ui.frames import Follower
from dashboard.ui.icons import about_button
from dashboard.ui.inputs import control
from dashboard.ui.results import ResultsLine
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup


class Tab(pn.viewable.Viewer):
    """A grid of plots, with options folded away in the sidebar.

    A subclass names both. One that shows more than plots adds to `followers` and `layout`.
    """

    plots: ClassVar[Sequence[Plot | Switch]] = ()
    options: ClassVar[Mapping[str, Sequence[str]]] = {}  # heading → keys of the state

    # Shown in place of the page's own line of results
    results: ResultsLine | None = None

    def __init__(self, state: State) -> None:
        super().__init__()
        self.cards = [PlotCard(state, plot) for plot in self.plots]
        self.followers: list[Follower] = [*self.cards]
        self.layout = pn.Column(
            *self.cards, stylesheets=[stylesheet("grid")], sizing_mode="stretch_both"
        )
        sections = [pn.Column(sizing_mode="stretch_width") for _ in self.options]
        self.sidebar = pmui.Accordion(
            *zip(self.options, sections, strict=True),
            disable_gutters=True,
            elevation=0,
            title_variant="body1",
            sizing_mode="stretch_width",
            margin=0,
            sx={
                "& .MuiAccordionSummary-root": {"px": 0, "minHeight": 38},
                "& .MuiAccordionSummary-content": {"my": 0},
                "& .MuiAccordionDetails-root": {"px": 0, "pt": 0, "pb": 1},
            },
        )

        # Folded controls would be half of the page's widgets, so each waits until it is opened.
        def fill_opened(event: Any) -> None:
            for index, keys in enumerate(self.options.values()):
                if index in event.new and not sections[index].objects:
                    sections[index].objects = _controls(state, keys)

        self.sidebar.param.watch(fill_opened, "active")

    @property
    def grids(self) -> list[pn.Column]:
        columns = self.layout.select(pn.Column)
        sheet = stylesheet("grid")
        return [one for one in columns if isinstance(one, pn.Column) and sheet in one.stylesheets]

    def __panel__(self) -> pn.Column:
        return self.layout


def _controls(state: State, keys: Sequence[str]) -> list[Any]:
    about = Markup(html=about_button(control_topics(*keys), "these controls"), margin=0)
    return [*(control(state, key) for key in keys), about]
