"""Guided lessons: their files, the numbers in their texts, and their panel."""
