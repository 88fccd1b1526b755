"""Pictures that read well in greyscale and at column width.

It may use the rest of `present`, and the layers below.
"""

import os
import sys
from contextlib import suppress

from infobounds.support.errors import InputError


def _import_matplotlib() -> None:
    """Jupyter hands its MPLBACKEND to commands from other environments, which may lack that
    backend. matplotlib then fails on import, though writing a picture needs no backend."""
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    except UnicodeDecodeError:
        raise InputError("matplotlibrc: matplotlib reads only UTF-8; save it as that") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


if "matplotlib" not in sys.modules:
    _import_matplotlib()
