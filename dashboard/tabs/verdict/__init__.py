"""The Verdict tab."""
