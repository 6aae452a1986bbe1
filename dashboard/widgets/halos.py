"""The Halos tab's buttons: for the fit, and for simulation files."""

from collections.abc import Callable
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from dashboard.theme import stylesheet
from dashboard.widgets.scripts import script
from sidm_model.assets import asset_path
from sidm_model.observations.measurements import SOURCE
from sidm_model.observations.reading.sheets import MOST_BYTES

_TEMPLATE = f"# {SOURCE}\n" + asset_path("data", "halo_measurements.csv").read_text("utf-8")


class _Listening(JSComponent):
    _stylesheets: ClassVar = [stylesheet("widgets"), stylesheet("halos")]

    def __init__(self, on_message: Callable[[dict[str, Any]], None], **params: Any) -> None:
        super().__init__(**params)
        self._on_message = on_message

    def _handle_msg(self, data: Any) -> None:
        self._on_message(data)


class FitBar(_Listening):
    fitting = param.Boolean(False)
    best = param.String(doc="The best point's χ², once it is known")
    going = param.Boolean(False, doc="The model will move to the best point, once that is known")
    own_table = param.Boolean(False)
    most_bytes = param.Integer(MOST_BYTES)

    _esm = script("transfer.js", "presses.js", "fit_bar.js", TEMPLATE=_TEMPLATE)

    def say(self, text: str, bad: bool = False) -> None:
        self._send_msg({"text": text, "bad": bad})


class SimulationDialog(_Listening):
    formats = param.List()

    _esm = script("transfer.js", "presses.js", "simulation_dialog.js")

    def answer(self, made: dict[str, Any]) -> None:
        self._send_msg(made)
