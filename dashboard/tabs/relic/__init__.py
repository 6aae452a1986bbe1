"""The Relic tab."""
