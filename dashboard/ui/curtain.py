"""Hides a new tab until its first results are in place, as they would push its parts about."""

from collections.abc import Callable
from functools import partial

import panel as pn

from dashboard.state.settings import Settings
from dashboard.ui.card import mark

_CSS = """
:host(.curtained) { visibility: hidden; }
:host(.curtained) > * { opacity: 0; }
:host(.curtained)::after {
  content: "Computing…"; position: fixed; inset: 35vh 0 auto; pointer-events: none;
  visibility: visible; color: var(--sidm-muted); font-size: 13.5px; text-align: center;
}"""


class Curtain:
    """A `Follower`. It lifts once its first frame is painted, which `when_painted` waits for."""

    def __init__(
        self, layout: pn.Column, when_painted: Callable[[Callable[[], None]], None]
    ) -> None:
        self._layout, self._when_painted = layout, when_painted
        layout.stylesheets = [*layout.stylesheets, _CSS]
        mark(layout, "curtained", True)

    def compute(self, settings: Settings) -> None:
        pass

    def display(self, result: None) -> None:
        if "curtained" in self._layout.css_classes:
            self._when_painted(partial(mark, self._layout, "curtained", False))

    def fail(self, message: str) -> None:
        self.display(None)
