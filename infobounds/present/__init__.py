"""Results as text, LaTeX, HTML and pictures.

It may use `tasks` and all below it.
"""
