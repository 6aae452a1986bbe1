"""The four main plots."""
