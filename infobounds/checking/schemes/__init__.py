"""Stationary schemes: their file, their place on the levels, and their check for every length.

It may use `checking.codes`, and the layers below `checking`.
"""
