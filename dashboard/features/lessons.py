from dashboard.features import Feature


class Lessons(Feature):
    pass
