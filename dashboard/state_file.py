"""Saved states, for scripts."""

from dashboard.state.saved import (
    FORMAT,
    MAX_BYTES,
    VERSION,
    apply_written,
    check_size,
    decode,
    from_json,
    to_json,
)

__all__ = [
    "FORMAT",
    "MAX_BYTES",
    "VERSION",
    "apply_written",
    "check_size",
    "decode",
    "from_json",
    "to_json",
]
