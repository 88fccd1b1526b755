"""Genie bounds: converse proofs found by one linear program over block entropies.

It may use `converse.terms` and its neighbours, but no family.
"""
