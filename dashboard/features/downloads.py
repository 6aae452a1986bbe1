"""Every plot as CSV, SVG, PDF or Python."""

from typing import TYPE_CHECKING

from dashboard.downloads.menu import DownloadMenu
from dashboard.downloads.sender import FileSender
from dashboard.features import Feature

if TYPE_CHECKING:
    from dashboard.page import Dashboard


class Downloads(Feature):
    def __init__(self, dashboard: "Dashboard") -> None:
        super().__init__(dashboard)
        self.sender = FileSender()
        self.menu = DownloadMenu(self.state, dashboard.card, self.sender)
        # Both are invisible. Unlike the sidebar, the header is always on the page.
        self.header += [self.menu, self.sender]
