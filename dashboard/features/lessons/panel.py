"""The header's button with its menu, and the strip that holds one step."""

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from dashboard.features.lessons.files import Lesson
from dashboard.plots.typeset import to_html
from dashboard.ui.theme import stylesheet


class _Asking(JSComponent):
    _stylesheets: ClassVar = [stylesheet("lessons")]

    def __init__(self, answer: Callable[[str], str | None], **params: Any) -> None:
        super().__init__(margin=0, **params)
        self._answer = answer

    def _handle_msg(self, data: Any) -> None:
        if reply := self._answer(str(data)):
            self._send_msg(reply)


class LessonButton(_Asking):
    _esm = Path(__file__).parent / "button.js"


class LessonPanel(_Asking):
    html = param.String()

    _esm = Path(__file__).parent / "panel.js"


def menu_html(lessons: dict[str, Lesson], problems: list[str]) -> str:
    rows = "".join(
        f'<button value="{escape(name)}"><span>{number}. {to_html(lesson.title)}</span>'
        f"<small>{len(lesson.steps)} step{'s' * (len(lesson.steps) > 1)}</small></button>"
        for number, (name, lesson) in enumerate(lessons.items(), 1)
    )
    return rows + "".join(f'<p class="bad">{escape(problem)}</p>' for problem in problems)


def step_html(
    lesson: Lesson, number: int, revealed: bool, following: tuple[str, Lesson] | None = None
) -> str:
    step, count = lesson.steps[number - 1], len(lesson.steps)
    left, right = to_html(step.see), f"<b>Predict.</b> {to_html(step.predict)}"
    action, label = "reveal", "Show answer"
    ending = ""
    if revealed:
        left, right = right, f"<b>Answer.</b> {to_html(step.answer)}"
        action, label = ("next", "Next step") if number < count else ("close", "Finish")
        ending = _ending_html(lesson, following) if number == count else ""
    return (
        f'<section aria-label="Lesson"><header><h2>{to_html(lesson.title)} '
        f"<small>Step {number} of {count}</small></h2>"
        f'<button value="back" {"disabled" * (number == 1 and not revealed)}>Back</button>'
        f'<button class="main" value="{action}">{label}</button>'
        '<button value="close" aria-label="Leave the lesson">Leave</button></header>'
        f"<p>{left}</p><p>{right}</p>{ending}</section>"
    )


def _ending_html(lesson: Lesson, following: tuple[str, Lesson] | None) -> str:
    learnt = f"<b>What you learnt.</b> {to_html(lesson.learnt)}" if lesson.learnt else ""
    onward = "<span>That was the last lesson.</span>"
    if following:
        name, title = escape(following[0]), to_html(following[1].title)
        onward = f'<button class="onward" value="open {name}">Next lesson: {title}</button>'
    return f"<footer><p>{learnt}</p>{onward}</footer>"
