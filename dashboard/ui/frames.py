"""Keeps the page in step with the state, with one frame in flight.

Updates are cheaper to send than to paint, so unpaced ones pile up in the browser for seconds.
The next frame therefore waits until the page has echoed the last, and shows the newest state.
"""

import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, Protocol

import panel as pn
from bokeh.document import Document
from panel.io.document import unlocked
from panel.io.state import set_curdoc

from dashboard.state import State
from dashboard.state.history import return_to
from dashboard.state.jumps import jumps_of
from dashboard.state.link import to_query
from dashboard.state.settings import Settings
from dashboard.ui.widgets import Bridge
from dashboard.ui.workers import Workers
from sidm_model import InputError

# A browser tab in the background paints nothing, and so echoes nothing.
_ECHO_TIMEOUT_MS = 2000
# The kernels release the GIL, so one visitor's slow model does not hold up the others.
_WORKERS = Workers(16, "frame")
# A slow frame's views run side by side: the browser waits for them, which leaves a core free.
# There are enough for several visitors whose views are all slow.
_VIEW_WORKERS = Workers(48, "view")
_SLOW_AFTER_S = 0.015
_LOG = logging.getLogger(__name__)


class Follower(Protocol):
    """A part of the page that follows the state."""

    def compute(self, settings: Settings) -> Any:
        """The slow half. It runs in a worker thread, and must not touch the page."""

    def display(self, result: Any) -> None:
        """Put a result of `compute` on the page."""

    def fail(self, message: str) -> None:
        """Replace what is shown, which is now out of date, with `message`."""


class _Origin(NamedTuple):
    """Where the visitor was when a frame was begun."""

    query: str
    jumps: int
    returns: int


class FrameLoop:
    """`followers` gives those on screen. Without a served `document`, frames are drawn at once."""

    def __init__(
        self,
        state: State,
        followers: Callable[[], Sequence[Follower]],
        document: Document | None = None,
    ) -> None:
        self.bridge = Bridge(on_painted=self._painted, on_return=self._return)
        self._returns = 0
        self._after_paint: list[Callable[[], None]] = []
        self._state, self._followers, self._document = state, followers, document
        self._stale = self._computing = self._painting = False
        self._turn = threading.Lock()  # with --num-threads, events arrive side by side
        self._timeout: Any = None
        self._show(_compute(followers(), state.settings()), self._origin())
        # After every other watcher, which may change what is on screen
        state.param.watch(lambda *_: self.request(), list(state.values()), precedence=1)

    def request(self) -> None:
        """Ask for a frame. Any change of the state does."""
        with self._turn:
            self._stale = self._computing or self._painting
            if self._stale:
                return
            self._computing = self._document is not None
        work = partial(_compute, self._followers(), self._state.settings())
        if self._document is None:
            self._show(work(), self._origin())
        else:
            future = _WORKERS.pool.submit(work)
            future.add_done_callback(partial(self._computed, self._origin()))

    def when_painted(self, act: Callable[[], None]) -> None:
        """For a follower's `display`: act once the browser has painted this frame."""
        if self._painting:
            self._after_paint.append(act)
        else:
            act()

    def _origin(self) -> _Origin:
        return _Origin(to_query(self._state), jumps_of(self._state).made, self._returns)

    def _return(self, texts: str, returns: int) -> None:
        self._returns = returns
        return_to(self._state, texts)

    def _computed(self, origin: _Origin, future: Future[list[Callable[[], None]]]) -> None:
        assert self._document is not None
        # A closed session's document has lost its callbacks; nobody waits for the frame.
        with suppress(AttributeError):
            self._document.add_next_tick_callback(partial(self._send, future.result(), origin))

    def _send(self, updates: list[Callable[[], None]], origin: _Origin) -> None:
        assert self._document is not None
        with self._turn:
            self._computing, self._painting = False, True
        self._timeout = self._document.add_timeout_callback(self._release, _ECHO_TIMEOUT_MS)
        # One message for the whole frame: the browser would paint between several.
        with set_curdoc(self._document), unlocked():
            self._show(updates, origin)

    def _show(self, updates: list[Callable[[], None]], origin: _Origin) -> None:
        jumps_of(self._state).shown = origin.jumps
        for update in updates:
            update()
        self.bridge.param.update(**origin._asdict(), frame=self.bridge.frame + 1)

    def _painted(self, frame: int) -> None:
        if self._document is not None and self._painting and frame == self.bridge.frame:
            with suppress(ValueError):  # it has just run out, in another thread
                self._document.remove_timeout_callback(self._timeout)
            self._release()

    def _release(self) -> None:
        with self._turn:
            self._painting = False
            acts, self._after_paint = self._after_paint, []
        for act in acts:
            act()
        if self._stale:
            self.request()


def served_document() -> Document | None:
    """The visitor's document, or None in a script or a notebook."""
    document = pn.state.curdoc
    return document if document and document.session_context else None


def _compute(followers: Sequence[Follower], settings: Settings) -> list[Callable[[], None]]:
    updates = [partial(_update, settings, follower) for follower in followers]
    return _VIEW_WORKERS.run(updates, _SLOW_AFTER_S)


def _update(settings: Settings, follower: Follower) -> Callable[[], None]:
    try:
        return partial(follower.display, follower.compute(settings))
    except Exception as error:  # one failed plot must not stop the others, or later frames
        _LOG.exception("Could not compute a view for %s", settings.values)
        # Other errors may name the server's files, which are not the visitor's business.
        reason = error if isinstance(error, InputError) else "the server's log says why"
        return partial(follower.fail, f"This could not be computed: {reason}")
