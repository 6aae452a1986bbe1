"""The page's plots and tabs in Jupyter: `plot("angles", v_kms=100)` and `view("explore")`."""

import functools
from typing import Any

import holoviews as hv
import panel as pn
import panel_material_ui as pmui
from panel.custom import JSComponent

from dashboard.features.downloads.menu import DownloadMenu
from dashboard.features.judging.banner import VerdictBanner
from dashboard.notebook.sync import StateSync
from dashboard.plots import to_holoviews
from dashboard.state import State
from dashboard.tabs import TABS
from dashboard.tabs.catalog import draw
from dashboard.ui import theme
from dashboard.ui.card import PlotCard
from dashboard.ui.controls import ModelControls
from dashboard.ui.frames import FrameLoop
from dashboard.ui.results import ResultsLine
from dashboard.ui.tab import Tab
from dashboard.ui.widgets.sender import FileSender
from sidm_model import InputError

__all__ = ["View", "plot", "setup", "view"]

# The other buttons belong to features of the served page.
_ONLY_DOWNLOADS = "[data-action]:not([data-action=download]) { display: none !important; }"
# There is no header for it to lie on.
_BANNER = ":host { --room: 270px !important; } a { background: var(--sidm-header) !important; }"


def setup() -> None:
    """Load the plotting scripts into the notebook. Call it once, in a cell before any plot."""
    pn.extension(inline=True)
    hv.extension("bokeh", inline=True, logo=False)


def plot(key: str, state: State | None = None, **values: Any) -> hv.Overlay:
    """One plot as HoloViews, for `state` or the page's defaults, changed by any link keys."""
    chosen = _changed(State(**state.values()) if state else State(), values)
    return to_holoviews(*draw(key, chosen), theme=chosen.theme)


def view(tab: str = "explore", **values: Any) -> "View":
    """A tab with its controls, starting from these link keys."""
    return View(_changed(State(), {"tab": tab, **values}))


def _changed(state: State, values: dict[str, Any]) -> State:
    if problems := state.change(values, as_written=True):
        raise InputError("; ".join(problems))
    return state


class _OneBundleRow(pn.Row):
    """In a notebook each Material widget holds its own copy of a 1.4 MB script.

    The browser runs only the first copy that it meets, so only the first child keeps one.
    """

    def _get_model(self, *args: Any, **options: Any) -> Any:
        row: Any = super()._get_model(*args, **options)
        first = row.children[0]
        if first.bundle != "url":
            for model in row.select({"bundle": first.bundle}):
                if model is not first:
                    model.esm = ""
        return row


class View(pn.viewable.Viewer):
    """The tab that `state` names. The controls write to `state`, and the plots follow it."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._sync = StateSync(state)
        self._shown = state = self._sync.shown
        self.tab: Tab
        self._results: ResultsLine
        padded = {"padding": "8px", "box-sizing": "border-box", "overflow-y": "auto"}
        padded["container-type"] = "inline-size"  # for the line of results to measure
        self._main = pn.Column(sizing_mode="stretch_both", min_height=740, styles=padded)
        banner = VerdictBanner(state, margin=(0, 0, 8, 0), stylesheets=[_BANNER])
        self._sidebar = pn.Column(banner, ModelControls(state), width=270, margin=8)
        self._build_tab = functools.cache(lambda key: TABS[key](state))
        self._open_tab()
        sender = FileSender()
        self._layout = _OneBundleRow(
            pmui.Button(visible=False),
            self._sidebar,
            self._main,
            DownloadMenu(state, self.card, sender, local=True),
            sender,
            self._sync,
            sizing_mode="stretch_both",
        )
        self._dress()
        state.param.watch(self._open_tab, "tab")
        state.param.watch(self._dress, "theme")
        self._frames = FrameLoop(state, lambda: [self._results, *self.tab.followers, banner])
        state.param.watch(self._finish_frame, list(state.values()), precedence=2)  # after the frame
        self._finish_frame()

    def __panel__(self) -> pn.Row:
        return self._layout

    def card(self, key: str) -> PlotCard | None:
        return next((c for c in self.tab.cards if c.shown and c.shown.plot.key == key), None)

    def _open_tab(self, *_: object) -> None:
        self.tab = self._build_tab(self._shown.tab)
        self._results = self.tab.results or ResultsLine()
        self._main[:] = [self._results, self.tab.layout]
        self._sidebar[2:] = [self.tab.sidebar]

    def _finish_frame(self, *_: object) -> None:
        for part in self._layout.select(JSComponent):
            if _ONLY_DOWNLOADS not in part.stylesheets:
                part.stylesheets = [*part.stylesheets, _ONLY_DOWNLOADS]
        # Plots write straight to Bokeh's models, which a notebook does not send by itself.
        pn.io.push_notebook(self._layout)

    def _dress(self, *_: object) -> None:
        colors = {"background": "var(--sidm-page)", "color": "var(--sidm-ink)"}
        self._layout.styles = theme.css_variables(self._shown.theme) | colors
        for widget in self._layout.select(pmui.base.MaterialComponent):
            widget.param.update(
                dark_theme=self._shown.theme == "dark", theme_config=theme.material_config()
            )
