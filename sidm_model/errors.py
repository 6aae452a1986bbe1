"""The error that every check raises."""


class InputError(ValueError):
    """A value that the library cannot take."""
