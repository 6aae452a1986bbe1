from dashboard.features import Feature


class Presenting(Feature):
    pass
