"""Puts the verdict in the header, or on a phone in the dock."""

from dashboard.features.base import Feature, Page
from dashboard.features.judging.banner import VerdictBanner
from dashboard.ui.page_style import DOCKED_VERDICT_CSS


class Judging(Feature):
    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.banner = VerdictBanner(self.state, align="center", margin=(0, 8, 0, 0))
        self.banner.stylesheets = [*self.banner.stylesheets, DOCKED_VERDICT_CSS]
        self.header.append(self.banner)
        self.followers.append(self.banner)
