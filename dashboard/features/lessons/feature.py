"""Guided lessons. The panel follows the state, and its buttons only change the state."""

from dashboard.features.base import Feature, Page
from dashboard.features.lessons.comparing import comparison
from dashboard.features.lessons.files import LESSON_KEYS, Lesson, find_lessons
from dashboard.features.lessons.panel import LessonButton, LessonPanel, menu_html, step_html
from dashboard.state import MODEL_KEYS
from dashboard.state.jumps import jumping
from dashboard.state.link import apply_texts
from dashboard.state.settings import Settings
from dashboard.ui.card import PlotCard, mark
from dashboard.ui.ghost import Comparison
from sidm_model import InputError, checks

_CLOSED = {"lesson": "", "step": 1, "revealed": False}
_IN_VIEW = {"position": "sticky", "top": "0", "z-index": "5"}  # while the plots scroll


class Lessons(Feature):
    """A `Follower` too, so that a step's text arrives with its plots."""

    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        self.panel = LessonPanel(self.act, sizing_mode="stretch_width", styles=_IN_VIEW)
        self.header.append(LessonButton(self.act, align="center"))
        self.above.append(self.panel)
        self.followers.append(self)
        self._lessons: dict[str, Lesson] = {}  # read when first needed
        self._pointed: PlotCard | None = None
        self._compared: tuple[tuple[object, ...], Comparison] | None = None
        link = dashboard.link_texts
        # A copied link names the whole model, and stands as it is.
        if self._current() and not all(key in link for key in MODEL_KEYS):
            self._go(self.state.lesson, self.state.step, self.state.revealed)
            apply_texts(self.state, {k: text for k, text in link.items() if k not in LESSON_KEYS})

    def act(self, message: str) -> str | None:
        state = self.state
        action, _, name = message.partition(" ")
        if action == "list":
            self._lessons, problems = find_lessons()
            return menu_html(self._lessons, problems)
        if action == "open" and name in self._lessons:
            self._go(name, 1, False)
        elif action == "close":
            state.change(_CLOSED)
        elif lesson := self._current():
            move = {"next": 1, "back": 0 if state.revealed else -1}.get(action, 0)
            number = min(max(state.step + move, 1), len(lesson.steps))
            self._go(state.lesson, number, action == "reveal")
        return None

    def compute(self, settings: Settings) -> Comparison | None:
        lesson = self._lessons.get(settings.lesson)
        if not lesson or settings.step > len(lesson.steps):
            return None
        step = lesson.steps[settings.step - 1]
        if not (card := self.dashboard.card(step.plot)):
            return None
        plot = card.plots[step.plot]
        place = (plot, step, settings.revealed)
        if not self._compared or self._compared[0] != place:
            try:
                made = comparison(plot, step, settings.revealed, self.state.values())
            except InputError:  # the card says why, and the step's text must still show
                return None
            self._compared = place, made
        return self._compared[1]

    def display(self, result: Comparison | None = None) -> None:
        state, lesson = self.state, self._current()
        self.panel.html = (
            step_html(lesson, state.step, state.revealed, self._following()) if lesson else ""
        )
        mark(self.panel, "presenting", bool(state.present))
        pointed = self.dashboard.card(lesson.steps[state.step - 1].plot) if lesson else None
        if pointed is not self._pointed:
            for card in filter(None, (self._pointed, pointed)):
                mark(card.card, "pointed", card is pointed)
            if self._pointed:
                self._pointed.compare(None)
            self._pointed = pointed
        if pointed:
            pointed.compare(result)
        for grid in self.dashboard.tabs[state.tab].grids:
            mark(grid, "teaching", pointed is not None)

    def fail(self, message: str) -> None:
        """Nothing here is computed."""

    def _following(self) -> tuple[str, Lesson] | None:
        """The lesson after the open one, with its link name."""
        after = dict(zip(self._lessons, list(self._lessons.items())[1:], strict=False))
        return after.get(self.state.lesson)

    def _go(self, name: str, number: int, revealed: bool) -> None:
        step = self._lessons[name].steps[number - 1]
        place = {"lesson": name, "step": number, "revealed": revealed}
        presented = {"present": step.plot} if self.state.present else {}
        with jumping(self.state):
            self.state.change(presented | (step.after if revealed else step.before) | place)

    def _current(self) -> Lesson | None:
        """The open lesson. One that does not exist is reported and closed."""
        name, problems = self.state.lesson, list[str]()
        if not name:
            return None
        if name not in self._lessons:
            self._lessons, problems = find_lessons()
        try:
            lesson = self._lessons[checks.choice("lesson", name, list(self._lessons))]
            checks.whole("step", self.state.step, 1, len(lesson.steps))
        except InputError as error:
            self.dashboard.notice.say([str(error), *problems])
            self.state.change(_CLOSED)
            return None
        return lesson
