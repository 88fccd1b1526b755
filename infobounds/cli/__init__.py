"""The `infobounds` command: options in, one public function called, its result printed.

It may use every layer and `ldmodels`. Nothing imports it.
"""
