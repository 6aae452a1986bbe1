"""Work that takes seconds: it runs outside the frame loop, and reports how far it has come."""

import logging
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import wait
from typing import Generic, TypeVar

from dashboard.state.progress import Progress
from dashboard.ui.workers import Workers
from sidm_model import InputError

T = TypeVar("T")

# Apart from the frames' workers, so that no slider ever queues behind a job.
_WORKERS = Workers(4, "job")
_LOG = logging.getLogger(__name__)


class Cancelled(Exception):
    """Raised inside a cancelled job, at its next report of progress."""


class Job(Generic[T]):
    """Starts `work(progress)` at once. Any number of visitors may watch one job."""

    draft: T | None = None  # the best so far, if the work gives any: to look at, not to keep

    def __init__(self, work: Callable[[Progress], T]) -> None:
        self.fraction = 0.0
        self.problem = ""  # why it failed, in words fit for a visitor
        self._cancelled = False
        self._future = _WORKERS.pool.submit(self._run, work)

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it has ended, in success or not, within this time."""
        return bool(wait([self._future], seconds).done)

    def result(self) -> T:
        """Waits for the work's value, or raises its error."""
        return self._future.result()

    def cancel(self) -> None:
        self._cancelled = True

    def _report(self, fraction: float) -> None:
        if self._cancelled:
            raise Cancelled
        self.fraction = fraction

    def _run(self, work: Callable[[Progress], T]) -> T:
        try:
            self._report(0.0)
            return work(self._report)
        except Cancelled:
            self.problem = "This was cancelled."
            raise
        except Exception as error:
            _LOG.exception("A job failed")
            # Other errors may name the server's files, which are not the visitor's business.
            reason = error if isinstance(error, InputError) else "the server's log says why"
            self.problem = f"This could not be computed: {reason}"
            raise


class RefiningJob(Job[T]):
    """Each value of `passes(progress)` is the `draft` for a while. The last is the result.

    Refining would slow the first picture, so it waits up to `pause_s` for `drawn` to be set.
    """

    def __init__(self, passes: Callable[[Progress], Iterable[T]], pause_s: float = 0.0) -> None:
        self.drawn = threading.Event()

        def work(progress: Progress) -> T:
            for value in passes(progress):
                self.draft = value
                self.drawn.wait(pause_s)
                self.drawn.set()
            return value

        super().__init__(work)
