"""Default values. It imports nothing, so the command line can use it at start-up."""

DEFAULT_DEPTH = 2
DEFAULT_TOLERANCE = 1e-6
DEFAULT_TIMEOUT = 300  # seconds
