"""Parts of the page that work across all tabs, such as lessons, pins and downloads."""

from typing import TYPE_CHECKING, Any

from dashboard.frames import Follower

if TYPE_CHECKING:
    from dashboard.page import Dashboard

# "module:class" of each `Feature`, in the order in which they appear
FEATURES = (
    "dashboard.features.lessons:Lessons",
    "dashboard.features.presenting:Presenting",
    "dashboard.features.explaining:Explaining",
    "dashboard.features.keeping:Keeping",
    "dashboard.features.downloads:Downloads",
)


class Feature:
    """Built once for each visitor. It fills the lists, and the page shows their contents."""

    def __init__(self, dashboard: "Dashboard") -> None:
        self.dashboard, self.state = dashboard, dashboard.state
        self.header: list[Any] = []  # at the right of the header
        self.above: list[Any] = []  # over the line of results
        self.sidebar: list[Any] = []  # under the model's controls
        self.followers: list[Follower] = []

    def start(self) -> None:
        """Called once the first tab exists, and before its first frame."""
