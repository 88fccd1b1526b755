"""Stored certificates and codes, and the checkers that a referee has to trust.

It may use `reading` and the layers below that, but no solver. It repeats some of the engines'
logic on purpose.
"""
