"""What a page opens with: a link's values, or the first preset if the address chooses nothing."""

from collections.abc import Collection, Mapping
from typing import Any

from dashboard.state.link import is_foreign
from dashboard.state.presets import presets
from dashboard.state.settings import Settings
from dashboard.state.store import State
from sidm_model.scenario import MEDIATOR_OF

# How the page is being looked at. They say nothing about the model.
VIEWING_KEYS = ("theme", "present", "tab")


def opening_values() -> dict[str, Any]:
    """These are not the keys' defaults, on which links that leave keys out rely."""
    return State().values() | next(iter(presets().values())).values


def opening_state(link: Mapping[str, str]) -> State:
    """The state to which `link` is yet to be applied."""
    bare = all(key in VIEWING_KEYS or is_foreign(key) for key in link)
    return State(**opening_values()) if bare else State()


def wrong_mediator(settings: Settings) -> str:
    """A sentence if the key `mediator` is not the sign's, and else nothing."""
    own = MEDIATOR_OF[settings.potential]
    if settings.mediator == own:
        return ""
    return (
        f"The {settings.potential} sign means a {own} mediator, and the verdict judges that; "
        f"the plots of freeze-out are for a {settings.mediator}."
    )


def mediator_note(state: State, named: Collection[str], source: str) -> list[str]:
    """For a link or a file, but not one that merely leaves the mediator out."""
    if "mediator" not in named or not (words := wrong_mediator(state.settings())):
        return []
    return [f"This {source} names a {state.mediator} mediator, which has been kept. {words}"]
