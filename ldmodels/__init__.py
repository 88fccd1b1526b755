"""Named linear deterministic networks, and the butterfly's capacity-achieving schemes."""

from ldmodels.named import butterfly, irc_feedback

__all__ = ["butterfly", "irc_feedback"]
