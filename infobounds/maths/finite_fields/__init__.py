"""Vectors, matrices and ranks over prime fields.

It may use `maths.expressions` and `support`.
"""
