"""Linear codes on linear networks: the file format, the checker, and schemes in Python."""
