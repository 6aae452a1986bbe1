"""A mediator that mixes with the photon or the Higgs, and the test that it must pass."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.parameters import Choice, Parameters, Positive
from sidm_model.relic import MEDIATORS
from sidm_model.scenario import mixing, xenon
from sidm_model.scenario.results import ALLOWED, MARGINAL, STATUSES, Result, written
from sidm_model.units import MEV_PER_GEV

_RANGE = (1e-40, 1e40)  # of the masses and α: their powers stay inside a float
_SOURCE = (
    "Kaplinghat, Tulin and Yu, arXiv:1310.7945; our recast of "
    + " and ".join(search.name for search in xenon.SEARCHES)
    + "; rough limits from arXiv:2105.07077"
)


class Window(NamedTuple):
    """The mixings between the two firm limits. There are none if `least` is above `largest`."""

    least: float
    largest: float

    @property
    def is_open(self) -> bool:
        return self.least <= self.largest


class Portal(Parameters):
    """The mixing ε is kinetic for a vector, and sin θ with the Higgs for a scalar."""

    m_x_gev = Positive(100.0, softbounds=(1e-2, 1e4), doc="Dark matter mass m_X, in GeV")
    m_phi_mev = Positive(17.06, softbounds=(1e-1, 1e4), doc="Mediator mass m_φ, in MeV")
    alpha = Positive(3e-3, softbounds=(1e-6, 1.0), doc="Dark fine-structure constant α_X")
    mediator = Choice(default="vector", objects=list(MEDIATORS), doc="Vector or scalar")

    def _checked(self, name: str) -> float:
        return float(checks.within(name, getattr(self, name), *_RANGE))

    @elementwise("epsilon")
    def lifetime_s(self, epsilon: ArrayLike) -> Any:
        """From decays to leptons: infinite below 2m_e, and too long above 250 MeV (hadrons)."""
        mixings = checks.positive("epsilon", epsilon, 1.0)
        at_one = mixing.unit_lifetime_s(self._checked("m_phi_mev"), self.mediator)
        with np.errstate(over="ignore"):
            return checks.like_input(at_one / mixings / mixings)

    @public
    def direct_detection_limit(self) -> float:
        """The largest ε that LZ and XENONnT leave, to perhaps 30%. Infinite below m_X = 3 GeV."""
        m_x, m_phi, alpha = map(self._checked, ("m_x_gev", "m_phi_mev", "alpha"))
        return float(xenon.largest_mixing(m_x, m_phi, alpha, self.mediator))

    @public
    def window(self, lifetime_s: float = 1.0) -> Window:
        """The least ε that decays within `lifetime_s`, and the largest (to 1) left by xenon."""
        longest = checks.single("lifetime_s", checks.positive("lifetime_s", lifetime_s))
        least = mixing.least_mixing(self._checked("m_phi_mev"), self.mediator, longest)
        return Window(float(least), min(self.direct_detection_limit(), 1.0))

    @public
    def allowed_mixings(self, lifetime_s: float = 1.0) -> list[Window]:
        """The parts of `window` that pass the rough limits too: none, one or two."""
        spans = mixing.spans(*self.window(lifetime_s), self.m_phi_mev, self.mediator)
        return [Window(float(low), float(high)) for low, high in spans if low <= high]


def mediator_test(portal: Portal, lifetime_s: float) -> Result:
    """Whether some mixing lets the mediator decay in time, and yet stay unseen."""
    window, where = portal.window(lifetime_s), (portal.m_phi_mev, portal.mediator)
    graded = int(mixing.mediator_grade(*window, *where))
    spans = [(float(low), float(high)) for low, high in mixing.spans(*window, *where)]
    low, high = max(spans, key=lambda span: span[1] / span[0])
    needs = f"Decay within {written(lifetime_s)} s needs ε above {written(window.least, 2)}"
    seen = f"xenon searches need it below {written(window.largest, 2)}"
    if portal.m_phi_mev <= mixing.THRESHOLD_MEV:
        (low, high), words = window, "too long-lived"
        message = "Below 2m_e = 1.022 MeV the mediator has no decay that is quick enough."
    elif graded == ALLOWED:
        words = "allowed"
        message = f"A mixing ε from {written(low, 2)} to {written(high, 2)} passes every limit"
        silent = portal.m_x_gev < xenon.LIGHTEST_GEV
        message += ", though xenon says nothing below m_X = 3 GeV." if silent else "."
    elif window.is_open:
        words = "roughly excluded"
        rough = mixing.ROUGH_SOURCES[portal.mediator]
        message = f"{needs}, which only the rough limits from {rough} rule out."
    elif window.largest == 1:
        (low, high), words = window, "too long-lived"
        message = f"{needs}, and no mixing is above 1."
    else:
        (low, high), words = window, "seen in xenon"
        hadrons = ", though decays to hadrons may close that gap" if graded == MARGINAL else ""
        message = f"{needs}, but {seen}{hadrons}."
    if portal.m_phi_mev > 2 * MEV_PER_GEV * portal.m_x_gev:
        message = f"{message[:-1]} (leaving out decays to dark matter, which are open here)."
    return Result(
        key="mediator",
        status=STATUSES[graded],
        value=low if np.isfinite(low) else None,
        limit=high,
        margin=high / low,
        quantity="least ε",
        unit="",
        requirement=f"≤ {written(high, 2)}",
        words=words,
        message=message,
        source=_SOURCE,
    )
