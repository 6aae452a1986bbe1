"""A fresh install's first command compiles for all later ones, and shows how far it is."""

import os
import threading
from contextlib import AbstractContextManager
from typing import Any

from numba.core import event

from dashboard.cli.output import ProgressBar
from sidm_model import kernels

_LOOK_EVERY_S = 0.25


def warm_up_with_progress() -> None:
    done, total = kernels.progress()
    if done == total:
        kernels.warm_up()
        return
    bar, ended = ProgressBar(total, "routines compiled"), threading.Event()

    def follow() -> None:  # by looking, since another process may be the one that compiles
        while not ended.wait(_LOOK_EVERY_S):
            bar.show(kernels.progress()[0])

    follower = threading.Thread(target=follow, daemon=True)
    follower.start()
    try:
        kernels.warm_up()
    finally:
        ended.set()
        follower.join()
    bar.show(kernels.progress()[0])


class _FirstUse(event.Listener):
    def __init__(self) -> None:
        self._process: int | None = os.getpid()

    def on_start(self, started: Any) -> None:
        if self._process == os.getpid():  # once, and not in a forked worker
            self._process = None
            if not kernels.is_compiled():  # otherwise the command loads only what it needs
                warm_up_with_progress()

    def on_end(self, ended: Any) -> None:
        """Nothing to do."""


def compiled_when_needed() -> AbstractContextManager[Any]:
    """Warm up at the first use of any kernel, so that a mistake is reported before the wait."""
    return event.install_listener("numba:compiler_lock", _FirstUse())
