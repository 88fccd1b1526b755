"""Certified outer bounds for small discrete memoryless networks.

The names in `__all__` are the public interface; the modules behind them are not. Each name is
imported on first use, so that a command pays only for what it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from infobounds.version import __version__

if TYPE_CHECKING:
    from infobounds.benchmarking import Benchmark, bench
    from infobounds.bounds.families import list_bounds
    from infobounds.bounds.terms import ChainBound
    from infobounds.certificates.checking import CertificateCheck, check_certificate
    from infobounds.claims.regions import claimed_region
    from infobounds.claims.verification import Example, Verification, verify
    from infobounds.codes.checking import CodeCheck, check_code
    from infobounds.codes.linear_code import LinearCode, load_code
    from infobounds.codes.scheme import Scheme
    from infobounds.codes.signal import Signal
    from infobounds.codes.simulation import Simulation, simulate
    from infobounds.elimination.systems import Elimination, eliminate
    from infobounds.errors import InputError, InputWarning, LimitError, UndecidedError
    from infobounds.network.building import discrete_network, from_dict, linear_network
    from infobounds.network.catalog import bundled_networks
    from infobounds.network.graphs import from_networkx, to_networkx
    from infobounds.network.loading import load
    from infobounds.network.model import Network
    from infobounds.network.starters import starter_file
    from infobounds.outer import OuterBound, outer_bound
    from infobounds.plots.codes import plot_code
    from infobounds.plots.regions import plot_regions
    from infobounds.plots.topology import plot_topology
    from infobounds.plots.values import plot_values
    from infobounds.regions.region import Comparison, Face, Region
    from infobounds.render.latex import to_latex
    from infobounds.render.report import report
    from infobounds.shannon.inequality import InequalityResult, prove_inequality
    from infobounds.solution import Support
    from infobounds.sweeps.sweeping import SweepResult, sweep
    from infobounds.symbolic.deriving import Derivation, derive
    from infobounds.symbolic.model import Counterexample
    from infobounds.symbolic.proving import Proof, prove
    from infobounds.symbolic.redundancy import Redundancy, redundant

__all__ = [
    "Benchmark",
    "CertificateCheck",
    "ChainBound",
    "CodeCheck",
    "Comparison",
    "Counterexample",
    "Derivation",
    "Elimination",
    "Example",
    "Face",
    "InequalityResult",
    "InputError",
    "InputWarning",
    "LimitError",
    "LinearCode",
    "Network",
    "OuterBound",
    "Proof",
    "Redundancy",
    "Region",
    "Scheme",
    "Signal",
    "Simulation",
    "Support",
    "SweepResult",
    "UndecidedError",
    "Verification",
    "__version__",
    "bench",
    "bundled_networks",
    "check_certificate",
    "check_code",
    "claimed_region",
    "derive",
    "discrete_network",
    "eliminate",
    "from_dict",
    "from_networkx",
    "linear_network",
    "list_bounds",
    "load",
    "load_code",
    "outer_bound",
    "plot_code",
    "plot_regions",
    "plot_topology",
    "plot_values",
    "prove",
    "prove_inequality",
    "redundant",
    "report",
    "simulate",
    "starter_file",
    "sweep",
    "to_latex",
    "to_networkx",
    "verify",
]

_NAMES_BY_MODULE = {
    "benchmarking": ["Benchmark", "bench"],
    "bounds.families": ["list_bounds"],
    "bounds.terms": ["ChainBound"],
    "certificates.checking": ["CertificateCheck", "check_certificate"],
    "claims.regions": ["claimed_region"],
    "claims.verification": ["Example", "Verification", "verify"],
    "codes.checking": ["CodeCheck", "check_code"],
    "codes.linear_code": ["LinearCode", "load_code"],
    "codes.scheme": ["Scheme"],
    "codes.signal": ["Signal"],
    "codes.simulation": ["Simulation", "simulate"],
    "elimination.systems": ["Elimination", "eliminate"],
    "errors": ["InputError", "InputWarning", "LimitError", "UndecidedError"],
    "network.building": ["discrete_network", "from_dict", "linear_network"],
    "network.catalog": ["bundled_networks"],
    "network.graphs": ["from_networkx", "to_networkx"],
    "network.loading": ["load"],
    "network.model": ["Network"],
    "network.starters": ["starter_file"],
    "outer": ["OuterBound", "outer_bound"],
    "plots.codes": ["plot_code"],
    "plots.regions": ["plot_regions"],
    "plots.topology": ["plot_topology"],
    "plots.values": ["plot_values"],
    "regions.region": ["Comparison", "Face", "Region"],
    "render.latex": ["to_latex"],
    "render.report": ["report"],
    "shannon.inequality": ["InequalityResult", "prove_inequality"],
    "solution": ["Support"],
    "sweeps.sweeping": ["SweepResult", "sweep"],
    "symbolic.deriving": ["Derivation", "derive"],
    "symbolic.model": ["Counterexample"],
    "symbolic.proving": ["Proof", "prove"],
    "symbolic.redundancy": ["Redundancy", "redundant"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"infobounds.{module}"), name)
        raise AttributeError(f"module 'infobounds' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
