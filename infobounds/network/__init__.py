"""The model: nodes, messages, links and a channel, immutable and free of any file format.

It may use `maths` and `support`.
"""
