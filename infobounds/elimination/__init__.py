"""Exact Fourier-Motzkin elimination."""
