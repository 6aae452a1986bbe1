"""Parts of the page that work across all tabs, such as lessons, pins and downloads."""

from typing import Any, Protocol

from dashboard.state import State
from dashboard.ui.card import PlotCard
from dashboard.ui.frames import Follower
from dashboard.ui.tab import Tab
from dashboard.ui.widgets import Notice


class Page(Protocol):
    """What a feature may use of the page that it is on."""

    state: State
    link_texts: dict[str, str]
    notice: Notice
    tabs: dict[str, Tab]

    def card(self, plot_key: str) -> PlotCard | None: ...


class Feature:
    """Built once for each visitor. It fills the lists, and the page shows their contents."""

    def __init__(self, dashboard: Page) -> None:
        self.dashboard, self.state = dashboard, dashboard.state
        self.header: list[Any] = []  # at the right of the header
        self.above: list[Any] = []  # over the line of results
        self.sidebar: list[Any] = []  # under the model's controls
        self.followers: list[Follower] = []

    def start(self) -> None:
        """Called once the first tab exists, and before its first frame."""
