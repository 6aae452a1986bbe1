"""The bar at the foot of a phone's screen."""
