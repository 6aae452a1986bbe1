import param


class PresentingChoices(param.Parameterized):
    pass
