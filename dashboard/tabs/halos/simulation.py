"""The menu of files for simulation codes."""

from collections.abc import Mapping
from typing import Any

from dashboard.state import State
from dashboard.state.settings import Settings
from dashboard.tabs.halos.widgets import SimulationDialog
from dashboard.ui.frames import served_document
from dashboard.ui.jobs import Job
from dashboard.ui.progress import JobProgress
from dashboard.ui.results import leftover_warning
from sidm_model import InputError
from sidm_model.parsing import parse_number
from sidm_model.simulation import FORMATS, export

# The files are plain ASCII, for the codes that read them. The page can do better.
_SYMBOLS = {
    "^2": "²",
    "^4": "⁴",
    "^5": "⁵",
    "<": "⟨",
    ">": "⟩",
    "kind sigma-eff": "effective cross section",
    "sigma-eff table": "table of the effective cross section",
    "sigma_": "σ_",
    "(theta)": " θ",
    "sigma0": "σ₀",
    "dsigma": "dσ",
    "sigma/": "σ/",
    "alpha": "α",
}
_BOXES = {"v_min_kms": "From", "v_max_kms": "To"}


def _with_symbols(note: str) -> str:
    """A code's own names, which are in backticks, stay as they must be typed."""
    parts = note.split("`")
    for plain, symbol in _SYMBOLS.items():
        parts[::2] = [part.replace(plain, symbol) for part in parts[::2]]
    return "`".join(parts)


def _caveat(settings: Settings) -> str:
    if not leftover_warning(settings):
        return ""
    return (
        f"No coupling works for a thermal relic with these masses and a {settings.coupling} "
        f"mediator. This file uses alpha = {settings.alpha:.4g}, which is not a relic coupling."
    )


def _prepared(settings: Settings, asked: Mapping[str, Any]) -> dict[str, Any]:
    try:
        low, high = (parse_number(str(asked.get(key)), key) for key in _BOXES)
        chosen = asked.get("format", ""), asked.get("kind") or None
        made = export(settings.model, *chosen, low, high, caveat=_caveat(settings))
        return made._asdict() | {
            "companions": made.companions,
            "notes": [_with_symbols(note) for note in made.notes],
            "warnings": [_with_symbols(warning) for warning in made.warnings],
        }
    except InputError as error:
        problem = str(error)
        for key, label in _BOXES.items():
            problem = problem.replace(key, f"“{label}”")
        return {"warnings": [problem], "notes": []}


class SimulationMenu:
    """Each choice makes the file, so that its notes and warnings show before it is saved."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._waiting = JobProgress(served_document())
        formats = [
            {
                "key": key,
                "title": one.title,
                "file": one.file_name,
                "kinds": one.kinds,
                "ranges": {kind: one.default_range_kms(kind) for kind in one.kinds or ("",)},
            }
            for key, one in FORMATS.items()
        ]
        self.menu = SimulationDialog(self._asked, formats=formats, margin=0)

    def _asked(self, message: dict[str, Any]) -> None:
        settings = self._state.settings()
        self._waiting.watch(
            Job(lambda _: _prepared(settings, message)),
            "Preparing",
            lambda made: self.menu.answer({"turn": message.get("turn"), **made}),
        )
