"""Grids of parameter values, run in chunks on one core or many, and the files that they fill.

It may use the layers below `tasks`.
"""
