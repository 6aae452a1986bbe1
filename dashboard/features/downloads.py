from dashboard.features import Feature


class Downloads(Feature):
    pass
