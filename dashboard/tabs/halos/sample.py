"""The view of all galaxies. A frame shows what is known, and starts a job for the rest."""

from typing import Any, NamedTuple

from dashboard.plots.halos import sample as plots
from dashboard.plots.spec import Drawing, merge
from dashboard.state import State
from dashboard.state.fitting import known_fit
from dashboard.state.sample import Stage, has_masses, has_sample, next_stage, with_uploads
from dashboard.state.settings import Remembered, Settings
from dashboard.tabs.halos.question import Question
from dashboard.tabs.halos.sample_results import SampleResults, drivers, reading
from dashboard.ui.card import PlotCard, Shown
from dashboard.ui.frames import served_document
from dashboard.ui.jobs import Job
from dashboard.ui.progress import JobProgress
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup

_ROWS = """@media (min-width: 1001px) {
  :host { grid-template-rows: minmax(310px, 3fr) minmax(200px, 1.5fr); }
}"""
_WAITING = Drawing(note="The galaxies’ results are not ready yet.")


class _Frame(NamedTuple):
    shown: list[Shown]
    texts: list[str]
    settings: Settings
    stage: Stage | None


class AllGalaxies:
    """A `Follower` in place of its two cards."""

    def __init__(self, state: State, cards: list[PlotCard]) -> None:
        self._state, self._cards = state, cards
        self._running: tuple[tuple[Any, ...], Job[object]] | None = None
        self._parts = {part: Remembered(part) for one in plots.SAMPLE_PLOTS for part in one.parts}
        self._served = served_document() is not None
        self.progress = JobProgress(served_document())
        self.progress.markup.styles = {"flex": "1 1 260px", "width": "auto", "align-self": "center"}
        self.texts = [
            Markup(stylesheets=[stylesheet("halos")], sizing_mode="stretch_both", margin=0)
            for _ in range(2)
        ]

    @property
    def question(self) -> Question:
        bar = [self.progress.markup]
        return Question(self._cards, [self], SampleResults(self._state), bar, (), self.texts, _ROWS)

    def compute(self, settings: Settings) -> _Frame:
        settings = Settings(with_uploads(settings.values, self._state))
        stage = next_stage(settings)  # first: a job that ends meanwhile then still gets its frame
        while stage and not self._served:  # no later frame would come to show a job's result
            stage.work(settings, lambda _: None)
            stage = next_stage(settings)
        known: dict[object, bool] = {
            plots.preferred: has_sample(settings),
            plots.preferred_masses: has_masses(settings),
            plots.measured_masses: stage is None or known_fit(settings) is not None,
        }
        shown = []
        for card, plot in zip(self._cards, plots.SAMPLE_PLOTS, strict=True):
            drawing = merge(
                self._parts[part](settings) if known.get(part, True) else _WAITING
                for part in plot.parts
                if part is not plots.measured_masses or known[part]
            )
            shown.append(card.compute(settings, drawing))
        return _Frame(shown, [drivers(settings), reading(settings)], settings, stage)

    def display(self, result: _Frame) -> None:
        for card, shown in zip(self._cards, result.shown, strict=True):
            card.display(shown)
        for markup, text in zip(self.texts, result.texts, strict=True):
            markup.html = text
        stage = result.stage
        if self._running and not (stage and stage.inputs == self._running[0]):
            self._running[1].cancel()
            self.progress.clear()
            self._running = None
        if stage and not self._running:
            job = Job(lambda progress: stage.work(Settings(result.settings.values), progress))
            self._running = stage.inputs, job
            self.progress.watch(job, stage.label, self._done)

    def fail(self, message: str) -> None:
        for card in self._cards:
            card.fail(message)
        for markup in self.texts:
            markup.html = ""

    def _done(self, _: object) -> None:
        self._running = None
        self._state.param.trigger("error_floor")  # for a frame that shows it
