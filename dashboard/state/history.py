"""Step back, reset, and the browser's Back and Forward."""

from collections import deque
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl

from dashboard.state.jumps import jumping
from dashboard.state.link import apply_texts
from dashboard.state.opening import VIEWING_KEYS, opening_state, opening_values
from dashboard.state.store import State

MAX_STEPS = 100
_PLACE_IN_LESSON = ("lesson", "step", "revealed")


class History:
    """All changes between two calls of `end_step` are one step, however long a drag takes.

    So is a whole lesson, from its opening to wherever it has got.
    """

    def __init__(self, state: State) -> None:
        self._state, self._now = state, state.values()
        self._before: deque[dict[str, Any]] = deque(maxlen=MAX_STEPS)
        self._in_step = self._replacing = False
        state.param.watch(self._changed, list(self._now))

    @property
    def can_step_back(self) -> bool:
        return bool(self._before)

    def end_step(self) -> None:
        self._in_step = False

    def clear(self) -> None:
        self._before.clear()
        self.end_step()

    def step_back(self) -> None:
        """It also returns to the tab on which the step was made, so that its effect shows."""
        while self._before and _same(self._before[-1], self._now):
            self._before.pop()  # a drag that ended where it began
        if self._before:
            values = self._before.pop()
            self._in_step = True  # going back is not itself a step
            with jumping(self._state):
                self._state.param.update(_chosen(values) | {"tab": values["tab"]})
        self.end_step()

    def reset(self) -> None:
        self.replace(_chosen(opening_values()))

    def replace(self, values: Mapping[str, Any]) -> None:
        """Take checked values as they are, in a step of their own."""
        self.end_step()
        self._replacing = True
        try:
            with jumping(self._state):
                self._state.param.update(dict(values))
        finally:
            self._replacing = False
        self.end_step()

    def _changed(self, *_: object) -> None:
        old, self._now = self._now, self._state.values()
        moved_on = old["lesson"] and any(old[key] != self._now[key] for key in _PLACE_IN_LESSON)
        if moved_on and not self._replacing:
            while self._before and self._before[-1]["lesson"]:
                self._before.pop()
            self._in_step = True
        elif not self._in_step and not _same(old, self._now):
            self._before.append(old)
            self._in_step = True


def return_to(state: State, address: str) -> None:
    """Show what an earlier address of this page holds, in the theme that is chosen now."""
    texts = dict(parse_qsl(address))
    earlier = opening_state(texts)
    apply_texts(earlier, texts)
    values = earlier.values() | {"theme": state.theme}
    if values != state.values() and _same(values, state.values()):
        state.param.update(values)  # only another tab, so zooms stay
    else:
        with jumping(state):
            state.param.update(values)


def _chosen(values: Mapping[str, Any]) -> dict[str, Any]:
    """Changing only how the page is looked at is no step, and a reset keeps that."""
    return {key: value for key, value in values.items() if key not in VIEWING_KEYS}


def _same(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    return _chosen(one) == _chosen(other)
