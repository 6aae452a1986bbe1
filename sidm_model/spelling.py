"""Which parameter a mistyped name was meant for."""

import difflib
import re
from collections.abc import Iterable

_UNIT = re.compile(r"_?([kmgt]?ev|msun|msol|[mg]?yrs?|kms|[km]?pc)$")
# What the literature calls the same things, without case, underscores or units
_OTHER_NAMES = {
    "m_x_gev": ("mchi", "mdm"),
    "m_phi_mev": ("mmed", "mmediator"),
    "alpha": ("alfa", "alphachi", "alphadm", "alphadark"),
    "m200_msun": ("m200c", "mvir", "mhalo", "mass"),
    "concentration": ("c200",),
}


def _letters(name: str) -> str:
    return name.lower().replace("_", "")


def _stem(name: str) -> str:
    return _letters(_UNIT.sub("", name.lower()))


def meant(name: str, parameters: Iterable[str]) -> str | None:
    """The parameter that `name` misses only by its unit, its case, its ending or a letter."""
    letters, stem, scores = _letters(name), _stem(name), {}
    for parameter in parameters:
        target = _letters(parameter)
        if stem in (_stem(parameter), *_OTHER_NAMES.get(parameter, ())):
            return parameter
        if len(letters) >= 3 and target.startswith(letters):
            scores[parameter] = 0.8
        if abs(len(letters) - len(target)) <= 1:
            likeness = difflib.SequenceMatcher(None, letters, target).ratio()
            scores[parameter] = max(likeness, scores.get(parameter, 0))
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] >= 0.8 else None
