"""How slow work tells whoever waits for it how far it has come."""

from collections.abc import Callable

Progress = Callable[[float], None]  # takes the fraction that is done
