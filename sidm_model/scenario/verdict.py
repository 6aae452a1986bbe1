"""The worst of a scenario's tests, and the one that decides."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

from sidm_model.scenario.halos import LEVEL_KEYS, PAPER
from sidm_model.scenario.results import NOT_TESTED, STATUSES, TITLES, Result, written

_LEVELS_SAY = {"allowed": "allow it", "marginal": "call it marginal", "excluded": "exclude it"}


def _worst(results: Iterable[Result]) -> Result:
    """Of those with the worst status, the one with the least margin."""
    return min(results, key=lambda one: (-STATUSES.index(one.would_be or one.status), one.margin))


class Verdict:
    """`status` is "allowed", "marginal" or "excluded", and `deciding` the test that makes it so.

    `applied` holds the tests that count. The others are computed only when `tests` is read.
    """

    def __init__(self, test: Callable[[str], Result], keys: Iterable[str]) -> None:
        self._test, self._known = test, {key: test(key) for key in keys}
        self.applied = {key: one for key, one in self._known.items() if one.applies}
        self.deciding = _worst(self.applied.values())
        self.status = self.deciding.status

    def __repr__(self) -> str:
        return f"<Verdict: {self.message}>"

    def test(self, key: str) -> Result:
        """`tests[key]`, without computing the others."""
        if key not in self._known:
            self._known[key] = self._test(key)
        return self._known[key]

    @functools.cached_property
    def tests(self) -> dict[str, Result]:
        """Every test by its key, in the order of `TITLES`, whether it applies or not."""
        return {key: self.test(key) for key in TITLES}

    @property
    def message(self) -> str:
        """The verdict and its reason."""
        if self.status == "allowed":
            return "Allowed. It passes every test that applies."
        return f"{self.status.capitalize()}. {self.deciding.message}"

    @property
    def disagreement(self) -> str:
        """A sentence where the paper's levels and the measurements differ, and else ""."""
        level, fit = _worst(map(self.test, LEVEL_KEYS)), self.test("measurements")
        by_levels, by_fit = level.would_be or level.status, fit.would_be or fit.status
        if by_levels == by_fit:
            return ""
        whose = (
            "the paper’s" if all(self.test(key).source == PAPER for key in LEVEL_KEYS) else "your"
        )
        where = f" ({level.title}: {written(level.value or 0.0)} cm²/g)"
        return (
            f"The two judges of halos disagree: {whose} levels "
            f"{_LEVELS_SAY[by_levels]}{'' if by_levels == 'allowed' else where}, while the "
            f"measurements {_LEVELS_SAY[by_fit]} (χ² = {written(fit.value or 0.0)}); "
            f"the verdict follows the {'measurements' if fit.applies else 'levels'}."
        )

    def to_dict(self) -> dict[str, Any]:
        """Everything, as plain values for JSON."""
        return {
            "status": self.status,
            "deciding": self.deciding.key,
            "message": self.message,
            "disagreement": self.disagreement,
            "tests": {key: one.to_dict() for key, one in self.tests.items()},
            "not_tested": list(NOT_TESTED),
        }
