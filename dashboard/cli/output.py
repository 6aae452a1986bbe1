"""Where a subcommand's output goes, and a progress bar beside it."""

import contextlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from dashboard.cli.arguments import CommandError

_BAR_WIDTH = 30


@contextlib.contextmanager
def opened(path: Path | None) -> Iterator[TextIO]:
    """The file, or standard output. A plain file is replaced only by a complete new one."""
    if path is None:
        yield sys.stdout
        return
    try:
        # Renaming would put a plain file in the place of a link, a pipe or /dev/stdout.
        in_place = path.is_symlink() or (path.exists() and not path.is_file())
        partial = path if in_place else path.with_name(path.name + ".part")
        with partial.open("w", encoding="utf-8", newline="\n") as file:
            yield file
        if not in_place:
            partial.replace(path)
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}") from None


class ProgressBar:
    """On a terminal it redraws itself; in a log it writes a line for each tenth."""

    def __init__(self, total: int, noun: str) -> None:
        self._total, self._noun, self._start = total, noun, time.monotonic()
        self._live, self._shown = sys.stderr.isatty(), 0

    def show(self, done: int) -> None:
        step = done * (200 if self._live else 10) // self._total
        if step == self._shown:
            return
        self._shown = step
        left = (time.monotonic() - self._start) * (self._total / done - 1)
        bar = ("#" * (_BAR_WIDTH * done // self._total)).ljust(_BAR_WIDTH, "-")
        line = f"[{bar}] {done:,} of {self._total:,} {self._noun}, {left:.0f} s left  "
        end = "\r" if self._live and done < self._total else "\n"
        print(line, end=end, file=sys.stderr, flush=True)
