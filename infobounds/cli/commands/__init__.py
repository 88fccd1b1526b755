"""One thin module for each command. Its `command` is a function or a group.

It may use the rest of `cli`, and all that `cli` may.
"""
