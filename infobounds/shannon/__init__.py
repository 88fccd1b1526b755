"""Shannon-type information inequalities."""
