"""The choice of a galaxy, and the visitor's own files."""

import base64
from pathlib import Path
from typing import Any, ClassVar

import panel as pn
import param

from dashboard.state import State
from dashboard.state.galaxies import HOW_TO_FETCH, offered_galaxies, own_galaxy, uploads_of
from dashboard.state.jumps import jumping
from dashboard.state.settings import Settings
from dashboard.tabs.halos.galaxy.live import Frame, LiveFits
from dashboard.ui.frames import served_document
from dashboard.ui.jobs import Job
from dashboard.ui.progress import JobProgress
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Listening, Message
from dashboard.ui.widgets.scripts import script
from sidm_model import InputError
from sidm_model.galaxies import SPARC_CITATION, Galaxy, parse_galaxy_files
from sidm_model.galaxies.reading import MOST_FILES, MOST_GALAXIES
from sidm_model.observations.reading.sheets import MOST_BYTES

_UNCHANGED = "The galaxies on the page are unchanged."


class GalaxyBar(Listening):
    entries = param.List(doc="For each galaxy: name, label, own, and a few words about it")
    chosen = param.Dict({}, doc="The entry that is shown")
    hint = param.String()

    _esm = script(
        "transfer.js", Path(__file__).with_suffix(".js"), MOST_BYTES=MOST_BYTES, MOST=MOST_FILES
    )
    _stylesheets: ClassVar = [stylesheet(name) for name in ("widgets", "halos", "galaxies")]

    def say(self, text: str, bad: bool = False) -> None:
        self._send_msg({"text": text, "bad": bad})


def _entry(galaxy: Galaxy, own: bool) -> dict[str, Any]:
    about = f"{galaxy.v_kms[-1]:.0f} km/s{', yours' * own}"
    return {"name": galaxy.name, "label": galaxy.label, "own": own, "about": about}


class GalaxyPicker:
    """A `Follower`."""

    def __init__(self, state: State, live: LiveFits) -> None:
        self._state, self._live = state, live
        self._uploads = uploads_of(state)
        self._reading = JobProgress(served_document())
        self._listing = JobProgress(served_document())  # the cache's first reading is slow
        self.bar = GalaxyBar(self._asked, margin=0, sizing_mode="stretch_width")
        self.layout = pn.Column(
            self.bar, self._reading, margin=0, styles={"flex": "1 1 420px", "width": "auto"}
        )

    def compute(self, settings: Settings) -> tuple[Frame, dict[str, Galaxy]]:
        return self._live.compute(settings), offered_galaxies()

    def display(self, result: tuple[Frame, dict[str, Galaxy]]) -> None:
        frame, offered = result
        galaxy, text = frame.fits.galaxy, frame.settings.galaxy_data
        own = bool(text) and own_galaxy(text) == galaxy
        if own:  # it may have come with a link or a saved file
            self._uploads.setdefault(galaxy.name, galaxy)
        self._list(offered)
        self.bar.chosen = _entry(galaxy, own)

    def fail(self, message: str) -> None:
        """The cards say why."""

    def _list(self, offered: dict[str, Galaxy]) -> None:
        entries = [_entry(galaxy, True) for galaxy in self._uploads.values()]
        entries += [_entry(galaxy, False) for galaxy in offered.values()]
        real = not all(galaxy.synthetic for galaxy in offered.values())
        hint = f"SPARC: {SPARC_CITATION.partition(', arXiv')[0]}." if real else HOW_TO_FETCH
        if (entries, hint) != (self.bar.entries, self.bar.hint):
            self.bar.param.update(entries=entries, hint=hint)

    def _asked(self, message: Message) -> None:
        match message.get("action"):
            case "list":
                self._listing.watch(Job(lambda _: offered_galaxies()), "", self._list)
            case "choose":
                self._choose(str(message.get("name")), bool(message.get("own")))
            case "upload":
                earlier = dict(self._uploads)
                job = Job(lambda _: _read(message["files"], earlier))
                self._reading.watch(job, "Reading", self._loaded)

    def _choose(self, name: str, own: bool) -> None:
        text = self._uploads[name].to_text() if own and name in self._uploads else ""
        with jumping(self._state):
            self._state.change({"galaxy": name, "galaxy_data": text})

    def _loaded(self, found: dict[str, Galaxy] | str) -> None:
        if isinstance(found, str):
            self.bar.say(f"{found}. {_UNCHANGED}", bad=True)
            return
        self._uploads.update(found)
        first = self._state.galaxy if self._state.galaxy in found else next(iter(found))
        self._choose(first, own=True)
        loaded = f"{len(found):,} galaxies" if len(found) > 1 else found[first].label
        self.bar.say(f"Loaded {loaded}, for you alone.")


def _read(files: list[Message], earlier: dict[str, Galaxy]) -> dict[str, Galaxy] | str:
    """The galaxies, or else what is wrong."""
    named = ((str(file["name"])[:80], base64.b64decode(file["content"])) for file in files)
    try:
        found = parse_galaxy_files(named, earlier)
    except InputError as error:
        return str(error)
    if len(earlier | found) > MOST_GALAXIES:
        return f"A page holds at most {MOST_GALAXIES:,} galaxies of your own; reload it for more"
    return found
