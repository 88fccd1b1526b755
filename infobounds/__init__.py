"""Certified outer bounds for small discrete memoryless networks.

The names in `__all__` are the public interface; the modules behind them are not. Each name is
imported on first use, so that a command pays only for what it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from infobounds.support.version import __version__

if TYPE_CHECKING:
    from infobounds.achievability.scheme import Scheme
    from infobounds.achievability.signal import Signal
    from infobounds.achievability.simulation import Simulation, simulate
    from infobounds.checking.certificates.checking import CertificateCheck, check_certificate
    from infobounds.checking.codes.checking import CodeCheck, check_code
    from infobounds.checking.codes.linear_code import LinearCode, load_code
    from infobounds.converse.families.table import list_bounds
    from infobounds.converse.solution import Support
    from infobounds.converse.symbolic.model import Counterexample
    from infobounds.converse.terms import ChainBound
    from infobounds.maths.polyhedra.region import Comparison, Face, Region
    from infobounds.network.model import Network
    from infobounds.present.latex import to_latex
    from infobounds.present.plots.codes import plot_code
    from infobounds.present.plots.regions import plot_regions
    from infobounds.present.plots.topology import plot_topology
    from infobounds.present.plots.values import plot_values
    from infobounds.present.report import report
    from infobounds.reading.building import discrete_network, from_dict, linear_network
    from infobounds.reading.catalog import bundled_networks
    from infobounds.reading.graphs import from_networkx, to_networkx
    from infobounds.reading.loading import load
    from infobounds.reading.starter_files import starter_file
    from infobounds.support.errors import InputError, InputWarning, LimitError, UndecidedError
    from infobounds.tasks.bench import Benchmark, bench
    from infobounds.tasks.bound import OuterBound, outer_bound
    from infobounds.tasks.claims.regions import claimed_region
    from infobounds.tasks.derive import Derivation, derive
    from infobounds.tasks.eliminate import Elimination, eliminate
    from infobounds.tasks.inequality import InequalityResult, prove_inequality
    from infobounds.tasks.prove import Proof, prove
    from infobounds.tasks.redundant import Redundancy, redundant
    from infobounds.tasks.sweep import SweepResult, sweep
    from infobounds.tasks.verify import Example, Verification, verify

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
    "tasks.bench": ["Benchmark", "bench"],
    "converse.families.table": ["list_bounds"],
    "converse.terms": ["ChainBound"],
    "checking.certificates.checking": ["CertificateCheck", "check_certificate"],
    "tasks.claims.regions": ["claimed_region"],
    "tasks.verify": ["Example", "Verification", "verify"],
    "checking.codes.checking": ["CodeCheck", "check_code"],
    "checking.codes.linear_code": ["LinearCode", "load_code"],
    "achievability.scheme": ["Scheme"],
    "achievability.signal": ["Signal"],
    "achievability.simulation": ["Simulation", "simulate"],
    "tasks.eliminate": ["Elimination", "eliminate"],
    "support.errors": ["InputError", "InputWarning", "LimitError", "UndecidedError"],
    "reading.building": ["discrete_network", "from_dict", "linear_network"],
    "reading.catalog": ["bundled_networks"],
    "reading.graphs": ["from_networkx", "to_networkx"],
    "reading.loading": ["load"],
    "network.model": ["Network"],
    "reading.starter_files": ["starter_file"],
    "tasks.bound": ["OuterBound", "outer_bound"],
    "present.plots.codes": ["plot_code"],
    "present.plots.regions": ["plot_regions"],
    "present.plots.topology": ["plot_topology"],
    "present.plots.values": ["plot_values"],
    "maths.polyhedra.region": ["Comparison", "Face", "Region"],
    "present.latex": ["to_latex"],
    "present.report": ["report"],
    "tasks.inequality": ["InequalityResult", "prove_inequality"],
    "converse.solution": ["Support"],
    "tasks.sweep": ["SweepResult", "sweep"],
    "tasks.derive": ["Derivation", "derive"],
    "converse.symbolic.model": ["Counterexample"],
    "tasks.prove": ["Proof", "prove"],
    "tasks.redundant": ["Redundancy", "redundant"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"infobounds.{module}"), name)
        raise AttributeError(f"module 'infobounds' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
