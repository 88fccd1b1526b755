"""Linear channels, where every information term is a difference of ranks."""
