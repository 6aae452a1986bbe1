"""Draws the map behind the frames, so that the scorecard never waits for it."""

from contextlib import suppress
from dataclasses import replace

from dashboard.plots.spec import Drawing
from dashboard.plots.verdict.plane import Inputs, plane_inputs, regions
from dashboard.state import State
from dashboard.state.settings import Settings
from dashboard.ui.card import PlotCard, Shown
from dashboard.ui.frames import served_document
from dashboard.ui.jobs import Job
from dashboard.ui.progress import JobProgress

_POLL_MS = 25
_OUTDATED = "Redrawing: these regions are still those of the last model."


class BackgroundMap:
    """A `Follower` in place of the map's card. One map is in the making at a time."""

    def __init__(self, state: State, card: PlotCard) -> None:
        self._state, self.card = state, card
        self._served = served_document() is not None
        self._timer = JobProgress(served_document())
        self._ready: Inputs | None = None
        self._working = False

    def compute(self, settings: Settings) -> tuple[Shown | None, Inputs]:
        wanted, ready = plane_inputs(settings), self._ready
        if ready == wanted or not self._served:
            return self.card.compute(settings), wanted
        with suppress(Exception):  # that the last map failed must not hold up the next
            if ready:
                shown = self.card.compute(Settings({**settings.values, **dict(ready)}))
                return shown._replace(drawing=replace(shown.drawing, note=_OUTDATED)), wanted
        return None, wanted

    def display(self, result: tuple[Shown | None, Inputs]) -> None:
        shown, wanted = result
        if shown:
            self.card.display(shown)
        if self._served and wanted != self._ready and not self._working:
            self._working = True
            job = Job(lambda _: regions(wanted))
            self._timer.start("", lambda: self._poll(job, wanted))

    def fail(self, message: str) -> None:
        self.card.fail(message)

    def _poll(self, job: Job[Drawing], inputs: Inputs) -> None:
        if not job.wait(0):
            self._timer.later(lambda: self._poll(job, inputs), _POLL_MS)
            return
        self._ready, self._working = inputs, False
        self._state.param.trigger("decays")  # for a frame, which shows the map or why it failed
