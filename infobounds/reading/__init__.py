"""From files, graphs and Python objects to networks, with the bundled files beside the readers.

It may use `network`, `maths` and `support`.
"""
