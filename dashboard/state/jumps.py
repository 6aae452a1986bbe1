"""Jumps to another model, such as a preset. Axes hold still in a drag, but a jump refits them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from dashboard.state.store import State


@dataclass
class Jumps:
    """Two counts, as a frame that was begun before a jump may be displayed after it."""

    made: int = 0
    shown: int = 0


# Beside the state, since all that it holds goes into links and saved files
_JUMPS: WeakKeyDictionary[State, Jumps] = WeakKeyDictionary()


def jumps_of(state: State) -> Jumps:
    return _JUMPS.setdefault(state, Jumps())


@contextmanager
def jumping(state: State) -> Iterator[None]:
    """Change the state inside this, and each plot is framed as on a fresh page, with no zoom."""
    before = state.values()
    jumps_of(state).made += 1
    yield
    if state.values() == before:
        state.param.trigger("tab")  # for a frame, as there may still be a zoom to undo
