"""A progress bar that follows a job, and hands its result to the page."""

from collections.abc import Callable
from typing import Any, TypeVar

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.plots.typeset import to_html
from dashboard.ui.jobs import Job
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup

T = TypeVar("T")
_POLL_MS = 120


class JobProgress(pn.viewable.Viewer):
    """Empty unless it is watching. Without a served `document`, `watch` waits for the job."""

    def __init__(self, document: Document | None) -> None:
        super().__init__()
        self._document = document
        self._turn = 0
        self.markup = Markup(
            stylesheets=[stylesheet("progress")], sizing_mode="stretch_width", margin=0
        )

    def __panel__(self) -> Markup:
        return self.markup

    def watch(self, job: Job[T], label: str, on_done: Callable[[T], None]) -> None:
        """Call `on_done` on the page's thread, unless another job is watched by then."""
        self.start(label, lambda: self._poll(job, label, on_done))

    def start(self, label: str, step: Callable[[], None]) -> None:
        """Forget what was watched, and run `step` as soon as the page can take changes."""
        self.clear()
        if pn.state.loaded:
            step()
        else:
            # Panel drops what changes in a component while the browser is still loading the page.
            self.report(label, 0.0)
            turn = self._turn
            pn.state.onload(lambda: step() if turn == self._turn else None)

    def has_ended(self, job: Job[Any]) -> bool:
        return job.wait(0 if self._document else None)

    def later(self, step: Callable[[], None], delay_ms: int = 1) -> None:
        """Run `step` after the server has seen to other visitors, unless cleared by then."""
        document, turn = self._document, self._turn

        def run() -> None:
            if turn == self._turn:
                with set_curdoc(document):
                    step()

        if document is None:
            step()
        else:
            document.add_timeout_callback(run, delay_ms)

    def clear(self) -> None:
        """Stop watching. The job itself goes on, as others may want it."""
        self._turn += 1
        self.markup.html = ""

    def report(self, label: str, fraction: float) -> None:
        self.markup.html = (
            f'<label class="job">{to_html(label)}<progress value="{fraction:.2f}"></progress>'
            f"<span>{fraction:.0%}</span></label>"
        )

    def fail(self, message: str) -> None:
        self.clear()
        self.markup.html = f'<p class="job bad" role="alert">{to_html(message)}</p>'

    def _poll(self, job: Job[Any], label: str, on_done: Callable[[Any], None]) -> None:
        if not self.has_ended(job):
            self.report(label, job.fraction)
            self.later(lambda: self._poll(job, label, on_done), _POLL_MS)
        elif job.problem:
            self.fail(job.problem)
        else:
            self.markup.html = ""
            on_done(job.result())
