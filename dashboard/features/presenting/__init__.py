"""One plot on the whole screen."""
