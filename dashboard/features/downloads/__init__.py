"""What a visitor takes away from a plot: a table, a figure, or lines of Python."""
