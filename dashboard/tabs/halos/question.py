"""What one view of the Halos tab is made of."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dashboard.ui.card import PlotCard
from dashboard.ui.frames import Follower
from dashboard.ui.results import ResultsLine


class Question(NamedTuple):
    cards: list[PlotCard]
    followers: list[Follower]
    results: ResultsLine  # only its `compute` is used, to fill the tab's own line
    bar: Sequence[Any] = ()  # beside the buttons that choose the question
    above: Sequence[Any] = ()  # rows between those and the plots
    cells: Sequence[Any] = ()  # in the grid, after the cards
    grid_css: str = ""
    simulation: bool = False  # whether the menu of simulation files shows
