"""The fit's buttons, and the visitor's own table."""

import base64
from typing import Any, NamedTuple

import panel as pn

from dashboard.plots.typeset import rounded
from dashboard.state import State
from dashboard.state.fitting import (
    fit_for,
    fit_inputs,
    known_fit,
    only_limits,
    tally,
)
from dashboard.state.scenario import measurements_of
from dashboard.state.settings import Settings
from dashboard.tabs.halos.widgets import FitBar
from dashboard.ui.card import PlotCard, Shown
from dashboard.ui.frames import served_document
from dashboard.ui.jobs import Job
from dashboard.ui.progress import JobProgress
from sidm_model import InputError
from sidm_model.observations import Fit, parse_measurements

_MASSES = ("m_x_gev", "m_phi_mev")


class _Frame(NamedTuple):
    shown: Shown
    settings: Settings
    fit: Fit | None


class FitControls:
    """A `Follower` in place of the map's card: a frame starts the fit, and never waits for it."""

    def __init__(self, state: State, card: PlotCard) -> None:
        self._state, self.card = state, card
        self._running: tuple[tuple[Any, ...], Job[Fit]] | None = None
        self._going_from: tuple[Any, ...] | None = None  # where "go" was pressed, while it waits
        self.progress = JobProgress(served_document())
        self._reading = JobProgress(served_document())
        self.bar = FitBar(self._asked, margin=0)
        self.layout = pn.Row(
            self.bar,
            self.progress,
            self._reading,
            margin=0,
            styles={"flex": "1 1 320px", "width": "auto"},
        )

    def compute(self, settings: Settings) -> _Frame:
        fit = known_fit(settings) if settings.show_fit else None
        ready = Settings({**settings.values, "show_fit": fit is not None})
        return _Frame(self.card.compute(ready), settings, fit)

    def display(self, result: _Frame) -> None:
        shown, settings, fit = result
        self.card.display(shown)
        fitting = settings.show_fit and not only_limits(settings)
        self.bar.param.update(
            fitting=fitting,
            own_table=bool(settings.measurements),
            published_points=settings.published_points,
            best=f"χ² = {rounded(fit.chi2)}" if fit else "",
        )
        wanted = fit_inputs(settings) if fitting and fit is None else None
        if self._running and self._running[0] != wanted:
            self._running[1].cancel()
            self.progress.clear()
            self._running = None
        if wanted and not self._running:
            self._running = wanted, Job(lambda progress: fit_for(settings, progress))
            self.progress.watch(self._running[1], "Fitting", self._fitted)
        if self._going_from:
            self._go_if_known()

    def fail(self, message: str) -> None:
        self.card.fail(message)

    def _fitted(self, _: Fit) -> None:
        self._running = None
        self._state.param.trigger("show_fit")  # for a frame that shows it

    def _go_if_known(self) -> None:
        """By the state, which may be ahead of the screen. A move since the press calls it off."""
        settings = self._state.settings()
        fit = known_fit(settings)
        if self._going_from != _position(settings):
            self._going_from = None
        elif fit:
            self._going_from = None
            self._state.change({key: float(f"{getattr(fit, key):.8g}") for key in _MASSES})
        self.bar.going = self._going_from is not None

    def _asked(self, message: dict[str, Any]) -> None:
        action, state = message.get("action"), self._state
        if action in ("fit", "go") and only_limits(state.settings()):
            self.bar.say("This table holds only limits. A fit needs a measurement too.", bad=True)
        elif action == "fit":
            state.change({"show_fit": not state.show_fit})
        elif action == "go" and state.show_fit:
            self._going_from = _position(state.settings())
            self._go_if_known()
        elif action == "published":
            state.change({"measurements": ""})
            self.bar.say("")
        elif action == "published_points":
            state.change({action: message.get("value")})
        elif action == "upload":
            name, content = str(message.get("name"))[:80], str(message.get("content"))
            job = Job(lambda _: _read(content))
            self._reading.watch(job, "Reading", lambda read: self._loaded(name, *read))

    def _loaded(self, name: str, text: str, problem: str) -> None:
        problem = problem or " ".join(self._state.change({"measurements": text}))
        if problem:
            self.bar.say(
                f"{name}: {problem}. The measurements on the page are unchanged.", bad=True
            )
        else:
            self.bar.say(f"Loaded {tally(measurements_of(text))} from {name}.")


def _position(settings: Settings) -> tuple[Any, ...]:
    return *fit_inputs(settings), *(getattr(settings, key) for key in (*_MASSES, "show_fit"))


def _read(encoded: str) -> tuple[str, str]:
    """The table as clean text, or else what is wrong with it."""
    try:
        return parse_measurements(base64.b64decode(encoded)).to_csv(), ""
    except InputError as error:
        return "", str(error)
