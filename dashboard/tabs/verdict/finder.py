"""The button that looks for the nearest allowed model."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.plots.typeset import to_html, with_symbols
from dashboard.state import State
from dashboard.state.jumps import jumping
from dashboard.state.scenario import SCENARIO_KEYS
from dashboard.ui.frames import served_document
from dashboard.ui.jobs import Job
from dashboard.ui.progress import JobProgress
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup
from sidm_model.scenario.search import Nearest, search_allowed

_ASKED = ("coupling", *SCENARIO_KEYS)


class Finder:
    """It moves the model in one change. Any other move calls the search off."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._job: Job[Nearest] | None = None
        self._about = self._position()  # the model that the search or its message is about
        looks: dict[str, Any] = {"size": "small", "color": "primary", "margin": 0}
        looks["sx"] = {"fontSize": 13.5, "py": "3px"}
        self.button = pmui.Button(label="Find an allowed model", disable_elevation=True, **looks)
        self.settle = pmui.Button(
            label="Settle for marginal", variant="outlined", visible=False, **looks
        )
        self.button.on_click(lambda _: self.find("allowed"))
        self.settle.on_click(lambda _: self.find("marginal"))
        self.progress = JobProgress(served_document())
        self.progress.markup.css_classes = ["slim"]
        self.message = Markup(
            stylesheets=[stylesheet("verdict")], sizing_mode="stretch_width", margin=0
        )
        self.report = pn.Column(self.progress, self.message, sizing_mode="stretch_width", margin=0)
        state.param.watch(self._moved, list(_ASKED))

    def find(self, accept: str) -> None:
        self._forget()
        settings = self._state.settings()
        scenario, relic = settings.scenario, settings.coupling != "free"
        self._job = Job(
            lambda progress: search_allowed(scenario, relic=relic, accept=accept, progress=progress)
        )
        self.progress.watch(self._job, "Searching", lambda found: self._ended(found, accept))

    def _position(self) -> tuple[Any, ...]:
        return tuple(getattr(self._state, key) for key in _ASKED)

    def _moved(self, *_: object) -> None:
        if self._position() != self._about:
            self._forget()

    def _forget(self) -> None:
        if self._job:
            self._job.cancel()
        self._job, self._about = None, self._position()
        self.progress.clear()
        self.message.html, self.settle.visible = "", False

    def _ended(self, found: Nearest, accept: str) -> None:
        words, problems = with_symbols(found.message), []
        if found.scenario:
            state, before = self._state, self._about
            keys = ("m_x_gev", "m_phi_mev", *(("alpha",) if state.coupling == "free" else ()))
            with jumping(state):
                problems = state.change({key: getattr(found.scenario.model, key) for key in keys})
            words += " Step back undoes this." if self._position() != before else ""
        tone = "" if found.scenario and not problems else "bad"
        text = to_html(" ".join([words, *problems]))
        self.message.html = f'<p class="found {tone}" role="status">{text}</p>'
        self.settle.visible = found.scenario is None and accept == "allowed"
