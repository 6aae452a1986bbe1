"""The page that a fresh install shows while the solver compiles behind it."""

import logging
import threading
from collections.abc import Callable, Mapping
from pathlib import Path

import panel as pn
from bokeh.document import Document
from jinja2 import Template

from dashboard.plots.colors import colors
from sidm_model import kernels
from sidm_model.tables import table

# The waiting page asks for itself with this key, so that its last look builds no dashboard.
_ASKING = "compile-progress"
_PAGE = Template(Path(__file__).with_suffix(".html").read_text("utf-8"))


class WarmUp:
    """This process's one warm-up. Its `status` is starting, ok or failed."""

    def __init__(self) -> None:
        self.status = "starting"
        self._begun, self._ended = threading.Lock(), threading.Event()

    def run(self, work: Callable[[], None]) -> None:
        """Do it here and now, as a server must if it is yet to fork."""
        for name in table.NAMES:  # or a visitor's frame would wait for each
            table.load(name)
        work()
        self.status = "ok"
        self._ended.set()

    def start(self, work: Callable[[], None]) -> None:
        """Do it in the background, unless it has been begun."""
        if not self._ended.is_set() and self._begun.acquire(blocking=False):
            threading.Thread(target=self._attempt, args=(work,), daemon=True).start()

    def wait(self) -> None:
        self._ended.wait()

    def _attempt(self, work: Callable[[], None]) -> None:
        try:
            self.run(work)
        except Exception:
            logging.getLogger(__name__).exception("The solver could not be compiled.")
            self.status = "failed"
            self._ended.set()


WARM_UP = WarmUp()


def hold_back(document: Document, link: Mapping[str, str]) -> bool:
    """Make `document` the waiting page if it has to be, and say whether it was."""
    WARM_UP.start(kernels.warm_up)
    if WARM_UP.status == "ok" and _ASKING not in link:
        return False
    done, total = kernels.progress()
    if done == total or document.session_context is None:
        # Only loading is left, which is brief. And a visitor whom another process has let in
        # must find the dashboard here too.
        WARM_UP.wait()
    status = WARM_UP.status
    if status == "ok" and _ASKING not in link:
        return False

    pn.config.reuse_sessions = False  # for this document alone, which no later visitor may get
    theme = "dark" if link.get("theme") == "dark" else "light"
    document.template = _PAGE
    document.template_variables.update(
        status=status,
        done=done,
        total=total,
        kept=kernels.is_kept(),
        asking=_ASKING,
        scheme=theme,
        color=colors(theme),
    )
    pn.Spacer().servable()  # Panel replaces a page that holds nothing
    return True
