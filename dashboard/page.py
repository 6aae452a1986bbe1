"""One visitor's page: the controls, the line of results and the tabs, round one state."""

from collections.abc import Mapping
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from dashboard.features.about.feature import About
from dashboard.features.base import Feature
from dashboard.features.docking.feature import Docking
from dashboard.features.downloads.feature import Downloads
from dashboard.features.explaining.feature import Explaining
from dashboard.features.judging.feature import Judging
from dashboard.features.keeping.feature import Keeping
from dashboard.features.lessons.feature import Lessons
from dashboard.features.presenting.feature import Presenting
from dashboard.state.link import apply_texts
from dashboard.state.opening import mediator_note, opening_state
from dashboard.tabs import TABS
from dashboard.ui import theme
from dashboard.ui.card import PlotCard, mark
from dashboard.ui.controls import ModelControls
from dashboard.ui.curtain import Curtain
from dashboard.ui.frames import Follower, FrameLoop, served_document
from dashboard.ui.inputs import buttons
from dashboard.ui.page_style import PAGE_STYLE, TAB_ROW_CSS, TAB_STYLE
from dashboard.ui.results import ResultsLine
from dashboard.ui.tab import Tab
from dashboard.ui.widgets import Notice, startup

TITLE = "SIDM Explorer"
# In the order in which they appear
FEATURES = (Judging, Docking, Lessons, Presenting, Explaining, Keeping, Downloads, About)


class Dashboard(pn.viewable.Viewer):
    """`link` holds the keys and texts of the URL's query."""

    def __init__(self, link: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.link_texts = dict(link or {})
        self.state = state = opening_state(self.link_texts)
        self.notice = Notice(sizing_mode="stretch_width", margin=0)
        if problems := apply_texts(state, self.link_texts):
            self.notice.say(
                ["Part of this link could not be used. The rest has been applied.", *problems]
            )
        self.notice.say(mediator_note(state, self.link_texts, "link"))

        self.tabs: dict[str, Tab] = {}
        self._curtains: dict[str, Curtain] = {}
        self.results = ResultsLine()
        self._main = pn.Column(self.notice, self.results, sizing_mode="stretch_both", margin=8)
        self._sidebar = pn.Column(ModelControls(state), sizing_mode="stretch_width", margin=(8, 16))
        self.features: list[Feature] = [feature(self) for feature in FEATURES]
        self._main[1:1] = [part for feature in self.features for part in feature.above]
        self._sidebar.extend([part for feature in self.features for part in feature.sidebar])
        self._open_tab()
        for feature in self.features:
            feature.start()
        state.param.watch(self._open_tab, "tab")
        self.frames = FrameLoop(state, self._followers, served_document())
        self._sidebar.append(self.frames.bridge)
        self.page = self._build_page()

    def __panel__(self) -> pmui.Page:
        return self.page

    def card(self, plot_key: str) -> PlotCard | None:
        """The card that holds this plot on the tab that shows. In a `Switch`, any plot counts."""
        tab = self.tabs.get(self.state.tab)
        return next((c for c in tab.cards if plot_key in c.plot_keys), None) if tab else None

    def _followers(self) -> list[Follower]:
        tab = self.tabs[self.state.tab]
        across = (follower for feature in self.features for follower in feature.followers)
        presented = self.card(self.state.present)
        hidden = [card for card in tab.cards if presented and card is not presented]
        shown = (follower for follower in tab.followers if follower not in hidden)
        curtain = [self._curtains[self.state.tab]] if self.state.tab in self._curtains else []
        return [tab.results or self.results, *shown, *across, *curtain]

    def _open_tab(self, *_: object) -> None:
        key = self.state.tab
        if is_new := key not in self.tabs:
            self.tabs[key] = tab = TABS[key](self.state)
            if len(self.tabs) > 1:  # the first is drawn before the page is sent
                self._curtains[key] = Curtain(tab.layout, self.frames.when_painted)
        for other, tab in self.tabs.items():
            tab.layout.visible = tab.sidebar.visible = other == key
            mark(tab.layout, "offstage", other != key)
            if tab.results:
                tab.results.markup.visible = other == key
        self.results.markup.visible = self.tabs[key].results is None
        if is_new:  # only now, or it would squeeze the tab that is leaving
            tab = self.tabs[key]
            self._main.extend([tab.results, tab.layout] if tab.results else [tab.layout])
            self._sidebar.append(tab.sidebar)

    def _build_page(self) -> pmui.Page:
        state = self.state
        tab_bar = buttons(state, "tab", compact=True)
        tab_bar.param.update(margin=(0, 24), align="center", sx=TAB_STYLE)
        tab_bar.stylesheets = [*tab_bar.stylesheets, TAB_ROW_CSS]
        page = pmui.Page(
            title=TITLE,
            template=startup.TEMPLATE,
            site_url="",
            header=[tab_bar, pn.HSpacer(), *(part for one in self.features for part in one.header)],
            sidebar=[self._sidebar],
            main=[self._main],
            sidebar_width=300,
            sidebar_variant="persistent",
            sidebar_resizable=False,
            busy_indicator=None,
            dark_theme=state.theme == "dark",
            theme_config=theme.material_config(),
            styles=theme.css_variables(state.theme),
            sx=PAGE_STYLE,
        )
        # Left tied to the server's busy flag, the page would render twice more at every move.
        with edit_readonly(page):
            page.busy = False

        def follow_state(event: Any) -> None:
            page.param.update(dark_theme=event.new == "dark", styles=theme.css_variables(event.new))

        state.param.watch(follow_state, "theme")
        page.param.watch(
            lambda event: state.change({"theme": "dark" if event.new else "light"}), "dark_theme"
        )
        return page
