"""Comparing a claimed region with the computed one, on a grid or for all gains."""
