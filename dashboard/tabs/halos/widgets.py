"""The Halos tab's buttons: for the fit, and for simulation files."""

from pathlib import Path
from typing import Any, ClassVar

import param

from dashboard.state import State
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Listening
from dashboard.ui.widgets.scripts import script
from sidm_model.assets import asset_path
from sidm_model.observations.measurements import SOURCE
from sidm_model.observations.reading.sheets import MOST_BYTES

_TEMPLATE = f"# {SOURCE}\n" + asset_path("data", "halo_measurements.csv").read_text("utf-8")
_HERE = Path(__file__).parent


class _Styled(Listening):
    _stylesheets: ClassVar = [stylesheet("widgets"), stylesheet("halos")]


class FitBar(_Styled):
    fitting = param.Boolean(False)
    best = param.String(doc="The best point's χ², once it is known")
    going = param.Boolean(False, doc="The model will move to the best point, once that is known")
    own_table = param.Boolean(False)
    published_points = param.String("hidden")
    choices = param.Dict(dict(State.param.published_points.names))
    most_bytes = param.Integer(MOST_BYTES)

    _esm = script("transfer.js", "presses.js", _HERE / "fit_bar.js", TEMPLATE=_TEMPLATE)

    def say(self, text: str, bad: bool = False) -> None:
        self._send_msg({"text": text, "bad": bad})


class SimulationDialog(_Styled):
    formats = param.List()

    _esm = script("transfer.js", "presses.js", _HERE / "simulation_dialog.js")

    def answer(self, made: dict[str, Any]) -> None:
        self._send_msg(made)
