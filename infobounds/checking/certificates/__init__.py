"""Certificates: their format, their fingerprint, and a checker for each kind.

It may use the rest of `checking`, and the layers below.
"""
