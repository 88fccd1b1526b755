"""Certified outer bounds for small discrete memoryless networks.

The names in `__all__` are the public interface; the modules behind them are not. Each name is
imported on first use, so that a command pays only for what it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from infobounds.version import __version__

if TYPE_CHECKING:
    from infobounds.bounds.families import list_bounds
    from infobounds.bounds.terms import ChainBound
    from infobounds.certificates.checking import CertificateCheck, check_certificate
    from infobounds.claims.regions import claimed_region
    from infobounds.claims.verification import Example, Verification, verify
    from infobounds.errors import InputError, InputWarning, LimitError, UndecidedError
    from infobounds.network.building import discrete_network, from_dict, linear_network
    from infobounds.network.catalog import bundled_networks
    from infobounds.network.loading import load
    from infobounds.network.model import Network
    from infobounds.outer import OuterBound, outer_bound
    from infobounds.regions.region import Comparison, Face, Region
    from infobounds.solution import Support

__all__ = [
    "CertificateCheck",
    "ChainBound",
    "Comparison",
    "Example",
    "Face",
    "InputError",
    "InputWarning",
    "LimitError",
    "Network",
    "OuterBound",
    "Region",
    "Support",
    "UndecidedError",
    "Verification",
    "__version__",
    "bundled_networks",
    "check_certificate",
    "claimed_region",
    "discrete_network",
    "from_dict",
    "linear_network",
    "list_bounds",
    "load",
    "outer_bound",
    "verify",
]

_NAMES_BY_MODULE = {
    "bounds.families": ["list_bounds"],
    "bounds.terms": ["ChainBound"],
    "certificates.checking": ["CertificateCheck", "check_certificate"],
    "claims.regions": ["claimed_region"],
    "claims.verification": ["Example", "Verification", "verify"],
    "errors": ["InputError", "InputWarning", "LimitError", "UndecidedError"],
    "network.building": ["discrete_network", "from_dict", "linear_network"],
    "network.catalog": ["bundled_networks"],
    "network.loading": ["load"],
    "network.model": ["Network"],
    "outer": ["OuterBound", "outer_bound"],
    "regions.region": ["Comparison", "Face", "Region"],
    "solution": ["Support"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"infobounds.{module}"), name)
        raise AttributeError(f"module 'infobounds' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
