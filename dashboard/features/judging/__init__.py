"""The one verdict, in view on every tab."""
