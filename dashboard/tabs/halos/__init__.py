"""The Halos tab."""
