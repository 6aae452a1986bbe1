"""A lesson as it is played: the ghost, the held axes, the ending and the way back."""

import numpy as np
import pytest

from dashboard.features.keeping.feature import Keeping
from dashboard.features.lessons.feature import Lessons
from dashboard.features.lessons.files import find_lessons, read_lesson
from dashboard.features.lessons.panel import step_html
from dashboard.page import Dashboard


def feature(page, kind):
    return next(one for one in page.features if isinstance(one, kind))


def frame(card):
    figure = card.live.figure
    return [(axis.start, axis.end) for axis in (figure.x_range, figure.y_range)]


@pytest.mark.parametrize("step", ["2", "3"])
def test_the_answer_keeps_the_axes_and_the_earlier_curve(step):
    page = Dashboard({"lesson": "velocity", "step": step})
    lessons, card = feature(page, Lessons), page.card("cross_section")
    axes, earlier = frame(card), card.shown.drawing.layers["exact"]["y"]
    assert "Before" not in card.text.html
    lessons.act("reveal")
    assert frame(card) == axes
    assert any(
        np.array_equal(earlier, ys)
        for ys in card.live.ghost.renderers["exact"].data_source.data["ys"]
    )
    assert "Before" in card.text.html
    lessons.act("close")
    assert card.live.ghost.renderers["exact"].data_source.data["ys"] == []


def test_a_whole_lesson_is_one_step_back():
    page = Dashboard({"alpha": "0.02"})
    lessons, history = feature(page, Lessons), feature(page, Keeping).history
    start = page.state.values()
    for message in ("list", "open velocity", "reveal", "next", "reveal", "close"):
        history.end_step()
        lessons.act(message)
    history.step_back()
    assert page.state.values() == start
    assert not history.can_step_back


def test_each_lesson_ends_with_what_was_learnt_and_the_next():
    lessons, _ = find_lessons()
    following = ("born", lessons["born"])
    for lesson in lessons.values():
        last = len(lesson.steps)
        assert "What you learnt" in step_html(lesson, last, True, following)
        assert "<footer>" not in step_html(lesson, last, False, following)
    own = read_lesson(
        'title = "Mine"\n[[step]]\nplot = "cross_section"\nsee = "a"\npredict = "b"\nanswer = "c"'
    )
    ending = step_html(own, 1, True, following)
    assert 'value="open born"' in ending
    assert "What you learnt" not in ending
