"""Codes: schemes written in Python, and their simulation.

It may use `checking` and all below it, but not `converse`.
"""
