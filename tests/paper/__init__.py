"""The numbers and claims in the text of Tulin, Yu and Zurek, arXiv:1302.3898.

Where one fails, its test pins what is true, and docs/physics.md explains the difference.
"""
