"""The About panel, with the manual."""
