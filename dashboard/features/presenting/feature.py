"""Presenter mode: one plot fills the page, beside the sliders."""

import reprlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
from panel.custom import JSComponent

from dashboard.features.base import Feature, Page
from dashboard.features.presenting.enlarge import Enlarger
from dashboard.state.settings import Settings
from dashboard.ui.card import PlotCard, mark
from dashboard.ui.tab import Tab


class Stage(JSComponent):
    """Invisible. It hears the present buttons and Escape, and shuts the drawer on a phone."""

    _esm = Path(__file__).parent / "stage.js"

    def __init__(self, on_choice: Callable[[str], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_choice = on_choice

    def _handle_msg(self, data: Any) -> None:
        self._on_choice(str(data))


class Presenting(Feature):
    """A `Follower` too: it comes after the cards, whose figures a frame may have replaced."""

    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.above.append(Stage(self.toggle))
        self.followers.append(self)
        self._enlarger = Enlarger()
        self._watched: set[pn.Column] = set()
        self._cards: list[PlotCard] = []  # of the tab, as it was when they were arranged
        self._staged: tuple[Tab, PlotCard] | None = None
        self._key = ""

    def start(self) -> None:
        self.display()

    def toggle(self, key: str) -> None:
        """Present this plot; or leave, if it is presented already or `key` is empty."""
        self.state.change({"present": "" if key == self.state.present else key})

    def compute(self, settings: Settings) -> None:
        return None

    def display(self, result: object = None) -> None:
        key, tab = self.state.present, self.dashboard.tabs[self.state.tab]
        card = self.dashboard.card(key)
        newly_asked, self._key = key != self._key, key
        if key:
            self._watch_grids(tab)
        if self._staged and self._staged != (tab, card):
            self._arrange(self._staged[0], None)
            self._enlarger.restore()
            left, self._staged = not (card or newly_asked), None
            if left:  # for another tab or figure
                self.state.change({"present": ""})
                return
        if card:
            self._stage(tab, card, newly_asked)
        elif key and tab.cards:
            known = ", ".join(name for one in tab.cards for name in one.plot_keys)
            self.dashboard.notice.say(
                [f"On this tab, present must be empty or one of {known}, not {reprlib.repr(key)}."]
            )
            self.state.change({"present": ""})

    def fail(self, message: str) -> None:
        """Nothing here is computed."""

    def _stage(self, tab: Tab, card: PlotCard, newly_asked: bool) -> None:
        if not self._staged:
            self._staged = tab, card
            self._arrange(tab, card)
        if card.live:
            self._enlarger.enlarge(card.live.figure)
        # A card that holds several plots: the link decides at first, and then the card's switch.
        if switch := card.switch:
            options = {plot.key: option for option, plot in switch.plots.items()}
            if newly_asked:
                self.state.change({switch.key: options[self._key]})
            elif (shown := switch.plots[getattr(self.state, switch.key)].key) != self._key:
                self._key = shown
                self.state.change({"present": shown})

    def _watch_grids(self, tab: Tab) -> None:
        for grid in set(tab.grids) - self._watched:
            self._watched.add(grid)
            # The Paper tab's cards arrive between frames.
            grid.param.watch(self.display, "objects")

    def _arrange(self, tab: Tab, presented: PlotCard | None) -> None:
        self._cards = tab.cards if presented else self._cards
        for card in self._cards:
            card.stage(presented)
        for grid in tab.grids:
            mark(grid, "presenting", presented is not None)
