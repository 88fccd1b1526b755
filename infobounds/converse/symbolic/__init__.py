"""Bounds as formulas for all gains at once, and questions on them that z3 decides.

It may use the rest of `converse`.
"""
