import param


class KeepingChoices(param.Parameterized):
    pass
