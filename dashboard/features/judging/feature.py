"""Puts the verdict in the header."""

from dashboard.features.base import Feature, Page
from dashboard.features.judging.banner import VerdictBanner


class Judging(Feature):
    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.banner = VerdictBanner(self.state, align="center", margin=(0, 8, 0, 0))
        self.header.append(self.banner)
        self.followers.append(self.banner)
