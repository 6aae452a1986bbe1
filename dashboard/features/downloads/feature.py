"""Every plot as CSV, SVG, PDF or Python."""

from dashboard.features.base import Feature, Page
from dashboard.features.downloads.menu import DownloadMenu
from dashboard.ui.widgets.sender import FileSender


class Downloads(Feature):
    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.sender = FileSender()
        self.menu = DownloadMenu(self.state, dashboard.card, self.sender)
        # Both are invisible. Unlike the sidebar, the header is always on the page.
        self.header += [self.menu, self.sender]
