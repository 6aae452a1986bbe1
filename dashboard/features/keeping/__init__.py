"""Pins, links, saved files and Step back."""
