"""Thread pools that go on working in a forked server process."""

import os
from concurrent.futures import ThreadPoolExecutor


class Workers:
    """A fork copies a pool but not its threads, so each process gets a `pool` of its own."""

    def __init__(self, count: int, name: str) -> None:
        self._count, self._name = count, name
        self._renew()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew)

    def _renew(self) -> None:
        self.pool = ThreadPoolExecutor(self._count, thread_name_prefix=self._name)
