"""Finding stationary schemes: two searches on small channels, a library, and packing.

Nothing here is trusted: every scheme goes through the checker before it enters the library. It may
use the rest of `achievability`, and the layers below.
"""
