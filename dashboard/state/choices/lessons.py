"""Where the visitor is in a lesson."""

import param

MAX_STEPS = 50


class LessonChoices(param.Parameterized):
    lesson = param.String("", label="Lesson")
    step = param.Integer(1, bounds=(1, MAX_STEPS), label="Step of the lesson")
    revealed = param.Boolean(False, label="Show the step's answer")
