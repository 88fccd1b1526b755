"""Exact linear programs, rate regions, their vertices and their projections.

It may use the rest of `maths`, and `support`. Only `highs` and `sparse_programs` reach a solver.
"""
