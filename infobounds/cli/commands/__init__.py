"""One thin module for each command. Its `command` is a function or a group."""
