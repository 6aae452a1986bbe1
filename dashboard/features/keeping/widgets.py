"""The header's buttons for keeping and sharing, and the sidebar's list of pins."""

from pathlib import Path
from typing import Any, ClassVar

import param

from dashboard.state.pins import MAX_PINS
from dashboard.state.saved import MAX_BYTES
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Listening
from dashboard.ui.widgets.scripts import script

_HERE = Path(__file__).parent


class _Asking(Listening):
    """The result of `on_message` goes back to the browser."""

    _stylesheets: ClassVar = [stylesheet("keeping")]

    def _handle_msg(self, data: Any) -> None:
        self._send_msg({"action": data["action"], **self._on_message(data)})


class KeepingBar(_Asking):
    """Step back, reset and share. It also watches the connection."""

    can_step_back = param.Boolean(False)
    fragment = param.String(doc="What follows the `#` in the address")

    _esm = script(
        _HERE / "connection.js",
        "transfer.js",
        _HERE / "keeping_bar.js",
        MAX_BYTES=MAX_BYTES,
        CONNECTION_CSS=stylesheet("connection"),
    )


class PinList(_Asking):
    rows = param.List(doc="For each pin: name, color, dash, and its model as trusted HTML")

    _esm = script(_HERE / "pin_list.js", MAX_PINS=MAX_PINS)
