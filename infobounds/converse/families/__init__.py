"""Bound families: one file each, and one line in `table`.

A family knows the topology and no numbers, so it may use `converse.chains` and no engine.
"""
