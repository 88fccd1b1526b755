"""Information terms as people write them, and the inequalities of Shannon type between them.

It may use the rest of `maths`, and `support`.
"""
