"""The plots of the Verdict tab."""
