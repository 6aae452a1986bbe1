from dashboard.features import Feature


class Keeping(Feature):
    pass
