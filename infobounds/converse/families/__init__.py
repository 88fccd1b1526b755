"""Bound families: inequalities in information terms, made from the topology alone."""
