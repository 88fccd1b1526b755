"""The `infobounds` command."""
