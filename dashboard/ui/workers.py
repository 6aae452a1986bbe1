"""Thread pools that go on working in a forked server process."""

import os
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

# A frame lets go of the interpreter dozens of times, and by default waits 5 ms to get it back.
_SHORT_TURN_SECONDS, _USUAL_TURN_SECONDS = 0.0003, sys.getswitchinterval()
_long_tasks: list[None] = []


@contextmanager
def short_turns() -> Iterator[None]:
    """For long work in pure Python, which must not keep other threads waiting."""
    _long_tasks.append(None)
    sys.setswitchinterval(_SHORT_TURN_SECONDS)
    try:
        yield
    finally:
        _long_tasks.pop()
        if not _long_tasks:
            sys.setswitchinterval(_USUAL_TURN_SECONDS)


class Activity:
    """When visitors last waited for this process, so that chores can keep out of their way."""

    _quiet_from = 0.0

    def expect(self, seconds: float) -> None:
        self._quiet_from = max(self._quiet_from, time.monotonic() + seconds)

    def quiet_seconds(self) -> float:
        """Negative while somebody is still expected to be waiting."""
        return time.monotonic() - self._quiet_from


ACTIVITY = Activity()


class Workers:
    """A fork copies a pool but not its threads, so each process gets a `pool` of its own."""

    def __init__(self, count: int, name: str) -> None:
        self._count, self._name = count, name
        self._renew()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew)

    def run(self, tasks: Sequence[Callable[[], T]], patience_s: float) -> list[T]:
        """The tasks' results, from one thread. Those left after `patience_s` get a thread each.

        Quick tasks cost more side by side than in turn, as they pass the GIL to and fro.
        """
        waiting, results = deque(enumerate(tasks)), dict[int, T]()

        def work_through() -> None:
            while waiting:
                try:
                    index, task = waiting.popleft()
                except IndexError:  # another thread has just taken the last
                    return
                results[index] = task()

        threads = [self.pool.submit(work_through)]
        if wait(threads, patience_s).not_done:
            threads += [self.pool.submit(work_through) for _ in range(len(waiting))]
        for thread in threads:
            thread.result()
        return [results[index] for index in range(len(tasks))]

    def _renew(self) -> None:
        self.pool = ThreadPoolExecutor(self._count, thread_name_prefix=self._name)
