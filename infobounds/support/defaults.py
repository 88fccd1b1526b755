"""Choices and default values. It imports nothing, so the command line can use it at start-up."""

CHAIN_FAMILIES = ("cutset", "cooperation", "paper")
FAMILIES = (*CHAIN_FAMILIES, "genie")
ENGINES = ("auto", "rank", "dit", "cvxpy", "newton")

DEFAULT_DEPTH = 2
DEFAULT_TOLERANCE = 1e-6
DEFAULT_TIMEOUT = 300  # seconds
