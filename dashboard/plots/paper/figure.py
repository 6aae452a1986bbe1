"""What a figure of the paper is made of."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from dashboard.plots.spec import Axis, Drawing, Plot, Span, Table
from dashboard.state import State
from dashboard.state.choices.paper import FIGURE_NAMES
from dashboard.state.progress import Progress
from dashboard.state.settings import Settings
from sidm_model import YukawaModel

T = TypeVar("T")
Link = Mapping[str, Any]  # values of the state

SIGMA_M2 = "$σ_T m_X^2$ (GeV³ cm²/g)"
SIGNS = ("attractive", "repulsive")


class Content(NamedTuple):
    """`panels` fill rows of two. `models` gives each button's label, and what it loads."""

    panels: Sequence[tuple[Plot, Drawing]]
    models: Mapping[str, Link]
    table: Table | None = None


# Gives coarse drafts, each finer than the one before, and last of all the figure itself
Passes = Callable[[str, Progress], Iterator[Content]]


@dataclass(frozen=True)
class Figure:
    """`compute` takes the relic conventions, which matter only where `uses_conventions`.

    A slow figure also has `passes`, which end in what `compute` gives.
    """

    key: str
    title: str
    caption: str
    ours: str  # what the paper leaves open, and we chose
    compute: Callable[[str, Progress], Content]
    uses_conventions: bool = False
    passes: Passes | None = None

    @property
    def name(self) -> str:
        return FIGURE_NAMES[self.key]

    @property
    def full_caption(self) -> str:
        """For a file, which must say where it comes from."""
        return (
            f"{self.name} of Tulin, Yu and Zurek (arXiv:1302.3898), computed anew. "
            f"{self.caption} Our choices: {self.ours}"
        )


def last_of(passes: Passes) -> Callable[[str, Progress], Content]:
    return lambda conventions, progress: list(passes(conventions, progress))[-1]


def link(model: YukawaModel, v_kms: float = 10.0, **more: Any) -> Link:
    """Nine digits keep a model on its resonance."""
    numbers = {k: float(f"{getattr(model, k):.9g}") for k in ("m_x_gev", "m_phi_mev", "alpha")}
    plain = {"potential": model.potential, "coupling": "free", "kind": "transfer"}
    return numbers | plain | {"v_kms": v_kms} | more


def settings_for(values: Link) -> Settings:
    """The page's defaults with these values, for drawing one of the tabs' own plots."""
    return Settings(State().values() | dict(values))


def borrowed(plot: Plot, key: str, x: Span | None = None, y: Span | None = None) -> Plot:
    """A tab's plot as a panel: no click moves the model, and the axes may be framed anew."""

    def framed(axis: Axis, limits: Span | None) -> Axis:
        return replace(axis, limits=limits or axis.limits)

    return replace(plot, key=key, x=framed(plot.x, x), y=framed(plot.y, y), click_sets=None)


def counted(items: Sequence[T], progress: Progress) -> Iterator[T]:
    for done, item in enumerate(items, start=1):
        yield item
        progress(done / len(items))
