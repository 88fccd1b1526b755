"""The butterfly network with feedback: Theorem 2 of arXiv:1207.6540, made to run."""
