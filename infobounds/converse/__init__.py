"""Outer bounds. A family makes inequalities from the topology, and an engine gives them values.

`method` pairs the two, and every engine returns a `Solution`. This layer may use `checking` and
all below it, but not `achievability`.
"""
