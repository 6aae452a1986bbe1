"""One galaxy: its curve above its residuals, and beside them its halo and its χ²."""

from collections.abc import Callable

from dashboard.plots.halos import galaxy as plots
from dashboard.plots.spec import Drawing
from dashboard.state import State
from dashboard.tabs.halos.galaxy.live import Frame, LiveCard, LiveFits
from dashboard.tabs.halos.galaxy.picker import GalaxyPicker
from dashboard.tabs.halos.galaxy.results import GalaxyResults
from dashboard.tabs.halos.question import Question
from dashboard.ui.card import PlotCard, mark

_GRID = """@media (min-width: 1001px) {
  :host(:not(.presenting)) {
    grid-template-rows: minmax(250px, 50fr) minmax(48px, 11fr) minmax(194px, 39fr);
  }
  :host(:not(.presenting)) > .tall { grid-row: span 2; }
}"""
# In the order of GALAXY_PLOTS
_DRAW: tuple[Callable[[Frame], Drawing], ...] = (
    lambda frame: plots.curve(frame.fits),
    lambda frame: plots.density(frame.fits),
    lambda frame: plots.chi2(frame.fits, frame.profile),
    lambda frame: plots.residuals(frame.fits),
)


def galaxy_question(state: State, cards: list[PlotCard]) -> Question:
    live = LiveFits(state)
    picker = GalaxyPicker(state, live)
    for card in cards[::2]:
        mark(card.card, "tall", True)
    drawn = [LiveCard(card, live, draw) for card, draw in zip(cards, _DRAW, strict=True)]
    return Question(
        cards, [live, picker, *drawn], GalaxyResults(live), bar=[picker.layout], grid_css=_GRID
    )
