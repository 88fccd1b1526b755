"""Networks from TOML files."""

from __future__ import annotations

import os
import tomllib
from decimal import Decimal
from pathlib import Path

from infobounds.errors import InputError, Place, unknown
from infobounds.files import PathLike, read_text
from infobounds.network.catalog import bundled_networks
from infobounds.network.model import Network
from infobounds.network.reader import read_network
from infobounds.rationals import Number

MAX_NETWORK_BYTES = 8 * 2**20


def locate(network: PathLike) -> Path:
    """The file that a path or a bundled network's name stands for. A file wins over a name."""
    name = os.fspath(network)
    if os.path.exists(name) and not os.path.isdir(name):
        return Path(name)
    bundled = bundled_networks()
    if name in bundled:
        return bundled[name]
    if os.path.isdir(name):
        raise Place(name).error("is a folder, not a network file")
    raise InputError(f"{name}: no such file, and " + unknown("bundled network", name, bundled))


def load(network: PathLike, /, **parameters: Number) -> Network:
    """Read a network file, or a bundled network by name, and fix the given parameters."""
    path = locate(network)
    text = read_text(path, MAX_NETWORK_BYTES)
    place = Place(os.fspath(network), toml=text)
    try:
        document = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise place.error(f"broken TOML: {error}") from None
    except (RecursionError, ValueError, ArithmeticError):
        raise place.limit("holds a number too long or brackets too deep to read") from None
    return read_network(document, place, path.parent, parameters)
