"""The Halos tab's view of one galaxy."""
