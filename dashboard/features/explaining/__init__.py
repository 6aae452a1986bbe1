"""The help buttons."""
