"""Codes: schemes written in Python, the search for schemes, and their simulation.

It may use `checking` and all below it, but not `converse`.
"""
