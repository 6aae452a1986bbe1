"""Thread pools that go on working in a forked server process."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")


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
