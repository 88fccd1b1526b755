"""Grids of parameter values, run in chunks on one core or many."""
