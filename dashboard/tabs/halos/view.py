"""The Halos tab: whether the model fits, what it does to a halo, and how to simulate it."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import panel as pn

from dashboard.plots.halos.halo import COLLAPSE_TIMES, CORE_HISTORY, DENSITY_PROFILE, ROTATION_CURVE
from dashboard.plots.halos.measured import FIT_MAP, LIMITS, RATE
from dashboard.state import State
from dashboard.tabs.halos.controls import halo_controls
from dashboard.tabs.halos.fit_controls import FitControls
from dashboard.tabs.halos.results import halo_results, limits_table
from dashboard.tabs.halos.simulation import SimulationMenu
from dashboard.ui.card import mark
from dashboard.ui.inputs import buttons
from dashboard.ui.tab import Tab
from dashboard.ui.theme import stylesheet

# The controls above the plots take some of their height.
_LOW_ROWS = "@media (min-width: 1001px) { :host { grid-auto-rows: minmax(250px, 1fr); } }"


class Halos(Tab):
    """Each of its two questions is built when first asked, and updated only while it shows."""

    plots = (RATE, FIT_MAP, LIMITS, DENSITY_PROFILE, ROTATION_CURVE, CORE_HISTORY, COLLAPSE_TIMES)
    options: ClassVar[Mapping[str, Sequence[str]]] = {
        "Judge of halos": ("halos",),
        "Dwarf bands": ("dwarf_min", "dwarf_mid", "dwarf_max", "v0_dwarf_kms"),
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self._cards = {"fit": self.cards[:3], "halo": self.cards[3:]}
        self.results = halo_results()
        self.fit = FitControls(state, self.cards[1])
        self.simulation = SimulationMenu(state)
        picker = buttons(state, "halo_view", compact=True)
        picker.sx = {"& button": {"py": "4px", "px": 1.2, "fontSize": 13.5}}
        self._bar = pn.FlexBox(
            picker, self.simulation.menu, gap="6px", align_items="flex-start", margin=(0, 0, 8, 0)
        )
        self.layout = pn.Column(self._bar, sizing_mode="stretch_both")
        self._built: dict[str, tuple[Any, Any]] = {}
        self._open()
        state.param.watch(self._open, "halo_view")

    def _open(self, *_: object) -> None:
        question = self._state.halo_view
        self.cards = self._cards[question]
        self.followers = [self.fit if card is self.fit.card else card for card in self.cards]
        if question not in self._built:
            fitting = question == "fit"
            cells = [*self.cards, limits_table()] if fitting else self.cards
            grid = pn.Column(
                *cells, stylesheets=[stylesheet("grid"), _LOW_ROWS], sizing_mode="stretch_both"
            )
            controls = self.fit.layout if fitting else halo_controls(self._state)
            self._built[question] = controls, grid
            if fitting:
                self._bar.insert(1, controls)
            else:
                self.layout.append(controls)
            self.layout.append(grid)
        for other, parts in self._built.items():
            for part in parts:
                part.visible = other == question
                mark(part, "offstage", other != question)
