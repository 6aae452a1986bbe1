"""What one test says about a model, and the words that all tests share."""

import math
from typing import Any, NamedTuple

import numpy as np

# On arrays a status is a grade: its index here. The worst of several is their maximum.
STATUSES = ("allowed", "marginal", "excluded")
ALLOWED, MARGINAL, EXCLUDED = range(3)
NOT_APPLICABLE = "not applicable"
TITLES = {
    "dwarfs": "Dwarfs",
    "milky_way": "Milky Way",
    "clusters": "Clusters",
    "measurements": "Halo measurements",
    "relic": "Relic density",
    "cmb": "CMB",
    "mediator": "Mediator",
}
NOT_TESTED = (
    "The radiation that dark decays add (ΔN_eff)",
    "Gamma rays from annihilation today",
    "Capture into bound states by scalar emission",
    "Whether the dark sector had the plasma’s temperature, which the relic density assumes",
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Result(NamedTuple):
    """One test. `value` is `quantity` in `unit`, or None where `message` says why there is none.

    `limit` is the edge of what is allowed that lies nearest, and `requirement` the whole rule.
    `margin` is the factor to that edge: above 1 there is room, and below 1 the model falls short.
    `words` is the status in a word or two. A test that does not apply keeps its numbers, and
    `would_be` is the status that it would have.
    """

    key: str
    status: str
    value: float | None
    limit: float | None
    margin: float | None
    quantity: str
    unit: str
    requirement: str
    words: str
    message: str
    source: str
    would_be: str | None = None

    @property
    def title(self) -> str:
        return TITLES[self.key]

    @property
    def applies(self) -> bool:
        return self.status != NOT_APPLICABLE

    def set_aside(self, reason: str) -> "Result":
        """The same as a test that does not apply, because of `reason`."""
        if not self.applies:
            return self
        return self._replace(
            status=NOT_APPLICABLE,
            would_be=self.status,
            words=NOT_APPLICABLE,
            message=f"Not applied, as {reason}; it would say {self.status}. {self.message}",
        )

    def to_dict(self) -> dict[str, Any]:
        """For JSON, which has no infinity: that becomes None."""
        fields = {"title": self.title, **self._asdict()}
        return {name: None if value == math.inf else value for name, value in fields.items()}


def grade(allowed: Any, at_least_marginal: Any) -> Any:
    """The index into `STATUSES`, from two arrays of truths."""
    return np.where(allowed, ALLOWED, np.where(at_least_marginal, MARGINAL, EXCLUDED))


def room(limit: float, value: float) -> float:
    """The margin of a value under an upper limit."""
    return limit / value if value > 0 else math.inf


def written(value: float, digits: int = 3) -> str:
    """A number for a sentence, such as 0.0123, 610 or 4.5×10⁻⁹."""
    value = float(f"{value:.{digits}g}")
    if value == 0 or 1e-3 <= abs(value) < 1e5 or math.isinf(value):
        return f"{value:g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
