"""Freeze-out, and the coupling that it fixes."""
