"""The expression language of network files. Text is parsed into a tree, never executed."""
