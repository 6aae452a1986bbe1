"""The header's About button, and the line that says which paper is meant."""

from pathlib import Path
from typing import Any, ClassVar

from panel.custom import JSComponent

from dashboard.features.about.texts import PAGES, page_html
from dashboard.features.base import Feature, Page
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup
from dashboard.ui.widgets.scripts import script

_SOURCE = '<p class="hint">“The paper” is Tulin, Yu and Zurek (2013).</p>'


class AboutPanel(JSComponent):
    """Pages come over the session's socket, and so need no route, prefix or log-in of their own."""

    _esm = script("transfer.js", Path(__file__).parent / "panel.js", PAGES=PAGES)
    _stylesheets: ClassVar = [stylesheet("about")]

    def _handle_msg(self, data: Any) -> None:
        if isinstance(data, str) and data in PAGES:
            self._send_msg({"page": data, "html": page_html(data)})


class About(Feature):
    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.header.append(AboutPanel(margin=0, align="center"))
        self.sidebar.append(Markup(html=_SOURCE, sizing_mode="stretch_width", margin=(0, 0, 4, 0)))
