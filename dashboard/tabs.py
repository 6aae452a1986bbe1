"""The page's tabs, in order. Each is imported and built when a visitor first opens it."""

from typing import NamedTuple


class TabEntry(NamedTuple):
    title: str
    view: str  # "module:class" of a `dashboard.views.tab.Tab`


# The key is the value of `tab` in a link.
TABS = {
    "explore": TabEntry("Explore", "dashboard.views.explore:Explore"),
    "inside": TabEntry("Inside", "dashboard.views.inside:Inside"),
    "relic": TabEntry("Relic", "dashboard.views.relic:Relic"),
    "halos": TabEntry("Halos", "dashboard.views.halos:Halos"),
    "paper": TabEntry("Paper", "dashboard.views.paper:Paper"),
}
