"""Engines: one file each, and one line in `table`.

An engine knows the channel and no family. The file declares what it takes and gives, and may use
`converse.linear`, `converse.discrete` and `converse.genie` for the work.
"""
