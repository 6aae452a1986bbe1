"""The Halos tab: whether the model fits, and what it does to a halo and to real galaxies."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import panel as pn

from dashboard.plots.halos.galaxy import GALAXY_PLOTS
from dashboard.plots.halos.halo import COLLAPSE_TIMES, CORE_HISTORY, DENSITY_PROFILE, ROTATION_CURVE
from dashboard.plots.halos.measured import FIT_MAP, LIMITS, RATE
from dashboard.plots.halos.sample import SAMPLE_PLOTS
from dashboard.plots.spec import Plot
from dashboard.state import State
from dashboard.state.galaxies import first_galaxy
from dashboard.state.settings import Settings
from dashboard.tabs.halos.controls import halo_controls
from dashboard.tabs.halos.fit_controls import FitControls
from dashboard.tabs.halos.galaxy.view import galaxy_question
from dashboard.tabs.halos.question import Question
from dashboard.tabs.halos.results import halo_results, limits_table
from dashboard.tabs.halos.sample import AllGalaxies
from dashboard.tabs.halos.simulation import SimulationMenu
from dashboard.ui.card import PlotCard, mark
from dashboard.ui.inputs import buttons
from dashboard.ui.results import ResultsLine
from dashboard.ui.tab import Tab
from dashboard.ui.theme import stylesheet

# The controls above the plots take some of their height.
_LOW_ROWS = "@media (min-width: 1001px) { :host { grid-auto-rows: minmax(250px, 1fr); } }"
_FIT_PLOTS = (RATE, FIT_MAP, LIMITS)
_HALO_PLOTS = (DENSITY_PROFILE, ROTATION_CURVE, CORE_HISTORY, COLLAPSE_TIMES)


class _Results(ResultsLine):
    """The results of the question that is asked."""

    def __init__(self, questions: Mapping[str, Question]) -> None:
        super().__init__((), "Halo results")
        self._questions = questions

    def compute(self, settings: Settings) -> str:
        return self._questions[settings.halo_view].results.compute(settings)


class Halos(Tab):
    """Each of its questions is built when first asked, and updated only while it shows."""

    plots = (*_FIT_PLOTS, *_HALO_PLOTS, *GALAXY_PLOTS, *SAMPLE_PLOTS)
    options: ClassVar[Mapping[str, Sequence[str]]] = {
        "Judge of halos": ("halos",),
        "Dwarf bands": ("dwarf_min", "dwarf_mid", "dwarf_max", "v0_dwarf_kms"),
        "Galaxies: errors and priors": (
            "error_floor",
            "free_geometry",
            "v_max_prior",
            "halo_age_gyr",
        ),
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self._card_of = dict(zip(self.plots, self.cards, strict=True))
        self.questions: dict[str, Question] = {}
        self.results = _Results(self.questions)
        self.fit = FitControls(state, self._card_of[FIT_MAP])
        self.simulation = SimulationMenu(state)
        picker = buttons(state, "halo_view", compact=True)
        picker.sx = {"& button": {"py": "4px", "px": 1.2, "fontSize": 13.5}}
        self._bar = pn.FlexBox(
            picker, self.simulation.menu, gap="6px", align_items="flex-start", margin=(0, 0, 8, 0)
        )
        self.layout = pn.Column(self._bar, sizing_mode="stretch_both")
        self._parts: dict[str, list[Any]] = {}
        self._open()
        state.param.watch(self._open, "halo_view")
        state.param.watch(self._name_galaxy, "halo_view")

    def _name_galaxy(self, *_: object) -> None:
        """A link must say which galaxy it shows, as the first on offer differs between servers."""
        state = self._state
        if state.halo_view == "galaxy" and not (state.galaxy or state.galaxy_data):
            state.change({"galaxy": first_galaxy().name})

    def _cards(self, plots: Sequence[Plot]) -> list[PlotCard]:
        return [self._card_of[plot] for plot in plots]

    def _fit(self) -> Question:
        rate, _, limits = cards = self._cards(_FIT_PLOTS)
        return Question(
            cards,
            [rate, self.fit, limits],
            halo_results(),
            bar=[self.fit.layout],
            cells=[limits_table()],
            simulation=True,
        )

    def _halo(self) -> Question:
        cards, controls = self._cards(_HALO_PLOTS), halo_controls(self._state)
        return Question(cards, [*cards], halo_results(), above=[controls], simulation=True)

    def _build(self, key: str) -> None:
        builders: dict[str, Callable[[], Question]] = {
            "fit": self._fit,
            "halo": self._halo,
            "galaxy": lambda: galaxy_question(self._state, self._cards(GALAXY_PLOTS)),
            "sample": lambda: AllGalaxies(self._state, self._cards(SAMPLE_PLOTS)).question,
        }
        self.questions[key] = question = builders[key]()
        styles = [stylesheet("grid"), question.grid_css or _LOW_ROWS]
        grid = pn.Column(
            *question.cards, *question.cells, stylesheets=styles, sizing_mode="stretch_both"
        )
        self._parts[key] = [*question.bar, *question.above, grid]
        if question.bar:
            self._bar[1:1] = list(question.bar)
        self.layout.extend([*question.above, grid])

    def _open(self, *_: object) -> None:
        key = self._state.halo_view
        if key not in self.questions:
            self._build(key)
        question = self.questions[key]
        self.cards, self.followers = question.cards, question.followers
        self.simulation.menu.visible = question.simulation
        for other, parts in self._parts.items():
            for part in parts:
                part.visible = other == key
                mark(part, "offstage", other != key)
