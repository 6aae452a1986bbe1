"""Measurements of halos, and what a model does to one."""
