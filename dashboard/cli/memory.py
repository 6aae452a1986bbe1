"""Keeps a long-running server's memory where it was after its first visits."""

import ctypes
import os
import weakref
from typing import Any

from bokeh.server.server import Server
from tornado.ioloop import PeriodicCallback

_EXPIRE_EVERY_MS, _TRIM_EVERY_MS = 250, 5000
_M_ARENA_MAX = -8  # of glibc's mallopt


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
