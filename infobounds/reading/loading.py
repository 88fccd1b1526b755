"""Networks from TOML files."""

from __future__ import annotations

import os
import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

from infobounds.maths.rationals import Number
from infobounds.network.model import Network
from infobounds.reading.catalog import bundled_networks
from infobounds.reading.reader import read_network
from infobounds.support.errors import InputError, Place, unknown
from infobounds.support.files import PathLike, read_text

MAX_NETWORK_BYTES = 32 * 2**20

_MOST_REPAIRS = 200
_TYPOGRAPHY = str.maketrans("“”„‘’−–\u00a0\u202f\u2009\u3000", '"""\'\'--    ', "\u200b")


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
    return read_network(_parse_toml(text, place), place, path.parent, parameters)


def _parse_toml(text: str, place: Place) -> dict[str, Any]:
    """A line that fails is tried again with a word processor's quotes and dashes made plain."""
    lines = text.split("\n")
    for _ in range(_MOST_REPAIRS):
        try:
            return tomllib.loads("\n".join(lines), parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            cause = f"broken TOML: {error}"
        except (RecursionError, ValueError, ArithmeticError):
            raise place.limit("holds a number too long or brackets too deep to read") from None
        found = re.search(r"at line ([0-9]+)", cause)
        index = int(found[1]) - 1 if found else len(lines) - 1
        plain = lines[index].translate(_TYPOGRAPHY)
        if plain == lines[index]:
            if re.search(r"=\s*[0-9]+(,[0-9]|[0-9.]*\s*%)", plain):
                cause += '; write a number as 0.25, or in quotes as "25%" or "1/4"'
            break
        lines[index] = plain
    raise place.error(cause)
