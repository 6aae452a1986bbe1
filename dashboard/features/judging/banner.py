"""Allowed, marginal or excluded, with the test that decides. It leads to the Verdict tab."""

from pathlib import Path
from typing import Any, ClassVar

import param

from dashboard.state import State
from dashboard.state.settings import Settings
from dashboard.ui.results import TONES
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Listening


class VerdictBanner(Listening):
    """A `Follower`."""

    shown = param.Dict(doc="The tone, status, reason and detail, as plain text")

    _esm = Path(__file__).parent / "banner.js"
    _stylesheets: ClassVar = [stylesheet("judging")]

    def __init__(self, state: State, **params: Any) -> None:
        super().__init__(lambda _: state.change({"tab": "verdict", "present": ""}), **params)

    def compute(self, settings: Settings) -> dict[str, str]:
        verdict = settings.verdict
        test = verdict.deciding
        reason = test.title if test.words == test.status else f"{test.title}: {test.words}"
        detail = verdict.message
        if verdict.status == "allowed":
            reason, detail = f"tightest test: {test.title}", f"{detail} {test.message}"
        return {
            "tone": TONES[verdict.status],
            "status": verdict.status.capitalize(),
            "reason": reason,
            "detail": detail,
        }

    def display(self, result: dict[str, str]) -> None:
        self.shown = result

    def fail(self, message: str) -> None:
        self.display({"tone": "", "status": "No verdict", "reason": message, "detail": message})
