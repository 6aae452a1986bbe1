"""The page's tabs, by the value of `tab` in a link. Each is built when a visitor first opens it."""

from dashboard.tabs.explore.view import Explore
from dashboard.tabs.halos.view import Halos
from dashboard.tabs.inside.view import Inside
from dashboard.tabs.paper.view import Paper
from dashboard.tabs.relic.view import Relic
from dashboard.tabs.verdict.view import VerdictTab
from dashboard.ui.tab import Tab

TABS: dict[str, type[Tab]] = {
    "explore": Explore,
    "verdict": VerdictTab,
    "inside": Inside,
    "relic": Relic,
    "halos": Halos,
    "paper": Paper,
}
