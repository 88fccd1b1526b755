"""The networks that come with the package."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path

# Found as data and never imported, since ldmodels is built on this package.
_PACKAGES = ("ldmodels", "infobounds.reading")


def bundled_networks() -> dict[str, Path]:
    """The file of each bundled network, by the name that `load` and the commands take.

    Examples:
        >>> infobounds.bundled_networks()["bfn"].name
        'bfn.toml'
    """
    paths: dict[str, Path] = {}
    for package in _PACKAGES:
        spec = find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or ():
            paths |= {path.stem: path for path in Path(folder, "networks").glob("*.toml")}
    return dict(sorted(paths.items()))
