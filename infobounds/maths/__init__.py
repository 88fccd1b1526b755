"""Exact mathematics that knows no network: expressions, finite fields, polyhedra, entropies.

It may use `support`.
"""
