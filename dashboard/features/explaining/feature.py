"""Answers the explain buttons of controls and plots."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from panel.custom import JSComponent

from dashboard.features.base import Feature, Page
from dashboard.plots.paper import FIGURES
from dashboard.ui.explanations import Explanation, control_topics, explanations
from dashboard.ui.theme import stylesheet

_MOST_TOPICS = 20


class HelpPopover(JSComponent):
    """Asks for each text when it is wanted, so that the page loads with none."""

    _esm = Path(__file__).parent / "help_popover.js"
    _stylesheets: ClassVar = [stylesheet("widgets"), stylesheet("help")]

    def __init__(self, explain: Callable[[str], str]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._explain = explain

    def _handle_msg(self, data: Any) -> None:
        self._send_msg({"html": self._explain(str(data))})


class Explaining(Feature):
    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.above.append(HelpPopover(self.explain))

    def explain(self, topics: str) -> str:
        """HTML for `topics`: a plot's key, or several `controls.KEY` between spaces."""
        found = [one for topic in topics.split()[:_MOST_TOPICS] if (one := self._find(topic))]
        found += [
            explanations()[topic]
            for one in found
            for topic in control_topics(*one.also.split()).split()
        ]
        return "".join(one.html() for one in found) or "<p>There is no explanation of this.</p>"

    def _find(self, topic: str) -> Explanation | None:
        known = explanations()
        if found := known.get(topic) or known.get(f"plots.{topic}"):
            return found
        card = self.dashboard.card(topic)
        if not (card and card.shown):
            return None
        title, x, y = (card.shown.plot.label(n, card.shown.drawing) for n in ("title", "x", "y"))
        if self.state.tab != "paper":
            return Explanation(title, f"{y} against {x}. {card.shown.drawing.note}")
        return Explanation(title, FIGURES[self.state.figure].caption, also="figure")
