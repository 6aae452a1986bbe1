"""The pinned models."""

import param


class KeepingChoices(param.Parameterized):
    pins = param.Parameter((), label="Pinned models", doc="A tuple of `dashboard.pins.Pin`")
