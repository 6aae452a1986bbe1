"""Figures drawn while the server is quiet, so that the next visitor need not wait for them."""

import time
from collections import defaultdict, deque
from contextlib import suppress

from dashboard.plots.spec import Plot
from dashboard.ui.live import LiveFigure
from dashboard.ui.workers import Workers

_KEPT = 3  # of each plot that has been asked for, in each theme
# Drawing holds the interpreter, so it waits for a gap between frames, though not for ever.
_QUIET_SECONDS, _PATIENCE_SECONDS = 0.15, 2.0
# The visitor who took a figure is still fetching the page.
_LOADING_SECONDS = 1.0


class Spares:
    def __init__(self) -> None:
        self._ready: defaultdict[tuple[Plot, str], deque[LiveFigure]] = defaultdict(deque)
        self._worker = Workers(1, "spare")
        self._quiet_from = 0.0

    def take(self, plot: Plot, theme: str) -> LiveFigure:
        """A figure that nobody else has; drawn now, if there is no spare."""
        self.hold_off(_LOADING_SECONDS)
        self._worker.pool.submit(self._restock, plot, theme)
        with suppress(IndexError):
            return self._ready[plot, theme].popleft()
        return LiveFigure(plot, theme)

    def hold_off(self, seconds: float = _QUIET_SECONDS) -> None:
        """Somebody is waiting for the server."""
        self._quiet_from = max(self._quiet_from, time.monotonic() + seconds)

    def _restock(self, plot: Plot, theme: str) -> None:
        if len(self._ready[plot, theme]) < _KEPT:
            latest = time.monotonic() + _PATIENCE_SECONDS
            while (wait := min(self._quiet_from, latest) - time.monotonic()) > 0:
                time.sleep(wait)
            self._ready[plot, theme].append(LiveFigure(plot, theme))


SPARES = Spares()
