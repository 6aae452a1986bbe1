"""Precomputed Maxwell averages over (κ₀, b), which let a whole map follow a slider."""
