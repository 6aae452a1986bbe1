import param


class LessonChoices(param.Parameterized):
    pass
