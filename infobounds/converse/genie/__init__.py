"""Genie bounds: converse proofs found by one linear program over block entropies."""
