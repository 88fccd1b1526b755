"""What every layer needs: errors that name their place, safe files, escaping, time limits.

It uses nothing else in the package.
"""
