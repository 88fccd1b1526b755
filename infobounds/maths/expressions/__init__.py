"""The expression language of network files. Text is parsed into a tree, never executed.

It may use `maths.rationals` and `support`.
"""
