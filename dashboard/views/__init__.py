"""The parts of the page. Each depends on the state alone."""
