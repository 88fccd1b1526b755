"""The work of the `rank` engine: every information term is a difference of ranks.

It may use `converse.terms` and its neighbours, but no family.
"""
