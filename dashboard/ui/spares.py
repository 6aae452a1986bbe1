"""Figures drawn while the server is quiet, so that the next visitor need not wait for them."""

import time
from collections import defaultdict, deque
from contextlib import suppress

from dashboard.plots.spec import Plot
from dashboard.ui.live import LiveFigure
from dashboard.ui.workers import ACTIVITY, Workers, short_turns

_MOST = 6  # of each plot, in each theme
# Drawing holds the interpreter, so it waits for a gap between frames, though not for ever.
_QUIET_SECONDS, _PATIENCE_SECONDS = 0.15, 4.0
# After many arrivals, a busy server makes up its stock slowly.
_BUSY_GAP_SECONDS = 0.6
# The visitor who took a figure is still fetching the page.
_LOADING_SECONDS = 2.0


class Spares:
    def __init__(self) -> None:
        self._ready: defaultdict[tuple[Plot, str], deque[LiveFigure]] = defaultdict(deque)
        self._worker = Workers(1, "spare")

    def take(self, plot: Plot, theme: str) -> LiveFigure:
        """A figure that nobody else has; drawn now, if there is no spare."""
        self.hold_off(_LOADING_SECONDS)
        spare = None
        with suppress(IndexError):
            spare = self._ready[plot, theme].popleft()
        # After a miss the stock grows, until it is enough for those who arrive together.
        latest = time.monotonic() + _PATIENCE_SECONDS
        for _ in range(1 if spare else 2):
            self._worker.pool.submit(self._restock, plot, theme, latest)
        return spare or LiveFigure(plot, theme)

    def stock(self, plot: Plot, theme: str = "light") -> None:
        """Draw one now, for a first visitor."""
        self._worker.pool.submit(self._restock, plot, theme, time.monotonic())

    def hold_off(self, seconds: float = _QUIET_SECONDS) -> None:
        """Somebody is waiting for the server."""
        ACTIVITY.expect(seconds)

    def _restock(self, plot: Plot, theme: str, latest: float) -> None:
        if len(self._ready[plot, theme]) >= _MOST:
            return
        latest = max(latest, time.monotonic() + _BUSY_GAP_SECONDS)
        while (wait := min(-ACTIVITY.quiet_seconds(), latest - time.monotonic())) > 0:
            time.sleep(wait)
        with short_turns():
            self._ready[plot, theme].append(LiveFigure(plot, theme))


SPARES = Spares()
