"""Holds back a notebook's changes while a view is on its way to the screen.

Panel drops what it sends before the browser has drawn a cell's output, as under "Run All".
"""

import threading
from pathlib import Path
from typing import Any

from panel.custom import JSComponent

from dashboard.state import State


class StateSync(JSComponent):
    """Invisible. A view is built on `shown`, which is kept equal to `state` in both directions."""

    _esm = Path(__file__).with_suffix(".js")

    def __init__(self, state: State) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._state, self._agreed = state, state.values()
        self.shown = State(**self._agreed)
        self._waiting = False
        self._turn = threading.RLock()  # a kernel may take the browser's messages in a thread
        state.param.watch(self._catch_up, list(self._agreed))
        self.shown.param.watch(lambda *_: self._copy(self.shown, state), list(self._agreed))

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        self._waiting = comm is not None
        return super()._get_model(doc, root, parent, comm)

    def _handle_msg(self, data: Any) -> None:
        if data == "ask":
            self._send_msg("answer")
        else:
            self._waiting = False
            self._catch_up()

    def _catch_up(self, *_: object) -> None:
        if not self._waiting:
            self._copy(self._state, self.shown)

    def _copy(self, source: State, target: State) -> None:
        with self._turn:
            changed = {k: value for k, value in source.values().items() if value != self._agreed[k]}
            self._agreed.update(changed)
            target.param.update(changed)
