"""Keeps a long-running server's memory where it was after its first visits."""

import ctypes
import gc
import os
import weakref
from typing import Any

from bokeh.server.server import Server
from panel.io import document
from tornado.ioloop import PeriodicCallback

from dashboard.ui.workers import ACTIVITY

_EXPIRE_EVERY_MS, _TRIM_EVERY_MS = 250, 5000
_M_ARENA_MAX = -8  # of glibc's mallopt
_QUIET_SECONDS = 2.0
# Python's own full collections, as a last resort: after this many partial ones, rather than ten
_PARTIAL_COLLECTIONS = 500


class Collector:
    """A full garbage collection stops every thread, for longer the more visitors there are.

    So it waits for a quiet moment, or until half as many visits have ended as are going on.
    """

    def __init__(self) -> None:
        self._seen: set[str] = set()

    def is_due(self, visits: set[str], quiet_seconds: float) -> bool:
        """`visits` are those going on. After a yes, the others count as collected."""
        self._seen |= visits
        ended = len(self._seen - visits)
        due = ended >= (1 if quiet_seconds >= _QUIET_SECONDS else max(3, len(visits) / 2))
        if due:
            self._seen = set(visits)
        return due


def collect_sparingly(server: Server) -> None:
    collector = Collector()
    document.GC_DEBOUNCE = 24 * 3600  # Panel would collect five seconds after each visit
    gc.set_threshold(*gc.get_threshold()[:2], _PARTIAL_COLLECTIONS)

    def collect() -> None:
        visits = {str(session.id) for session in server.get_sessions()}
        if collector.is_due(visits, ACTIVITY.quiet_seconds()):
            gc.collect()

    server.io_loop.add_callback(PeriodicCallback(collect, _EXPIRE_EVERY_MS).start)


def release_ended_visits(server: Server) -> None:
    """Drop a visit as soon as its websocket has closed, and hand its memory back.

    Bokeh would keep it for 15 s, in case the page is still loading. In a rush of visits that piles
    up dozens of pages, and Python's allocator seldom gives back its high-water mark.
    """
    connected: weakref.WeakSet[Any] = weakref.WeakSet()

    def expire() -> None:
        for session in server.get_sessions():
            if session.connection_count:
                connected.add(session)
            elif session in connected:
                session.request_expiration()

    server.io_loop.add_callback(PeriodicCallback(expire, _EXPIRE_EVERY_MS).start)
    libc = ctypes.CDLL(None) if os.name == "posix" else None
    if libc and hasattr(libc, "malloc_trim"):
        # glibc gives each thread a heap of its own, and keeps what is freed unless it is asked.
        libc.mallopt(_M_ARENA_MAX, 1)
        trim = PeriodicCallback(lambda: libc.malloc_trim(0), _TRIM_EVERY_MS)
        server.io_loop.add_callback(trim.start)
