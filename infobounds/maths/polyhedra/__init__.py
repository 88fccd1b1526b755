"""Exact polyhedra of rates."""
