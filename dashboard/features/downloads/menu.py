"""The one menu that every card's download button opens."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.features.downloads.files import FORMATS, to_file
from dashboard.features.downloads.record import record
from dashboard.features.downloads.scorecard import scorecard_to_file
from dashboard.features.downloads.script import to_python
from dashboard.features.downloads.table import table_to_file, table_to_python
from dashboard.features.downloads.wording import caption
from dashboard.plots.paper import FIGURES
from dashboard.plots.spec import Span
from dashboard.plots.typeset import to_text
from dashboard.state import State
from dashboard.state.sample import with_uploads
from dashboard.tabs.paper.jobs import TABLE_KEYS
from dashboard.tabs.verdict import scorecard
from dashboard.ui.card import PlotCard
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets.scripts import script
from dashboard.ui.widgets.sender import FileSender, in_worker
from sidm_model import InputError, checks

_COLUMNS = {"one": 1, "two": 2, "titled": None}


def _on_screen(card: PlotCard) -> dict[str, Span]:
    """The ends of the axes, which the browser reports after each zoom."""
    if card.live is None:
        return {}
    ranges = {"x": card.live.figure.x_range, "y": card.live.figure.y_range}
    return {name: (one.start, one.end) for name, one in ranges.items()}


class DownloadMenu(JSComponent):
    """`find_card` gives the card that shows the plot with a key. `sender` must be on the page."""

    local = param.Boolean(False, doc="Serves only the cards in its own layout, as in a notebook")

    _esm = script("transfer.js", Path(__file__).with_suffix(".js"))
    _stylesheets: ClassVar = [stylesheet("downloads")]

    def __init__(
        self,
        state: State,
        find_card: Callable[[str], PlotCard | None],
        sender: FileSender,
        **params: Any,
    ) -> None:
        super().__init__(width=0, height=0, margin=0, **params)
        self._state, self._find_card, self._sender = state, find_card, sender
        self._working = False

    def _handle_msg(self, data: Any) -> None:
        asked = str(data["key"]), str(data["format"]), str(data.get("style", "titled"))
        pn.state.execute(partial(self._answer, data["turn"], *asked))

    async def _answer(self, turn: int, key: str, wanted: str, style: str = "titled") -> None:
        if self._working:  # one visitor must not fill the workers' queue
            self._send_msg({"turn": turn, "error": "The last file is still being made."})
            return
        self._working = True
        try:
            reply = await self._make(key, wanted, _COLUMNS[checks.choice("style", style, _COLUMNS)])
        except InputError as error:
            reply = {"error": str(error)}
        finally:
            self._working = False
        self._send_msg({"turn": turn, **reply})

    async def _make(self, key: str, wanted: str, columns: int | None = None) -> dict[str, str]:
        if key == scorecard.KEY:
            made = partial(scorecard_to_file, self._state.values(), wanted)
            await self._sender.send(f"sidm_{key}.{wanted}", made)
            return {}
        checks.choice("format", wanted, (*FORMATS, "python", "caption"))
        for conventions, table_key in TABLE_KEYS.items():
            if key == table_key:
                return await self._make_table(conventions, wanted)
        card, values = self._find_card(key), self._state.values()
        if card is None or card.shown is None:
            raise InputError("This plot is not on the page now.")
        frame = None if wanted == "csv" else _on_screen(card)
        recorded = partial(record, card.shown.plot, with_uploads(values, self._state), frame)
        if wanted == "python":
            return {"code": await in_worker(lambda: to_python(recorded(), values, columns))}
        if wanted == "caption":
            return {"caption": await in_worker(lambda: caption(recorded()))}
        await self._sender.send(
            f"sidm_{key}.{wanted}", lambda: to_file(recorded(), wanted, columns)
        )
        return {}

    async def _make_table(self, conventions: str, wanted: str) -> dict[str, str]:
        if wanted == "python":
            return {"code": table_to_python(conventions)}
        if wanted == "caption":
            return {"caption": to_text(FIGURES["table"].full_caption)}
        name = f"sidm_{TABLE_KEYS[conventions]}.{wanted}"
        await self._sender.send(name, partial(table_to_file, conventions, wanted))
        return {}
