"""Linear codes of a finite length: their file, and their checker.

It may use the layers below `checking`.
"""
