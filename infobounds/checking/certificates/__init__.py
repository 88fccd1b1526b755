"""Certificates: their format, and checkers that import no engine."""
