"""A visitor's choices: keys, settings, links, history and presets."""

from dashboard.state.store import MODEL_KEYS, V_RANGE_KMS, State

__all__ = ["MODEL_KEYS", "V_RANGE_KMS", "State"]
