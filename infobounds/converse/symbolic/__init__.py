"""Statements about all gains at once, decided by z3."""
