"""Random networks, and slow independent methods to compare the engines with."""
