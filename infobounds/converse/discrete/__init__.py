"""The work of the engines that enumerate the channel: `dit`, `cvxpy` and `newton`.

It may use `converse.terms` and its neighbours, but no family.
"""
