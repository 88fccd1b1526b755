"""Compiles every kind of LaTeX for bundled networks, and reports errors and overfull lines.

python -m tests.present.typesetting [--keep FOLDER] [--timeout SECONDS] [NETWORK ...]
"""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import infobounds


def _at_a_corner(network, timeout):
    network.linear_channel("`achieve`")
    corner = max(infobounds.outer_bound(network).region.vertices(), key=sum)
    return infobounds.achieve(network, corner, timeout=timeout)


def _genie(job):
    return lambda network, timeout: job(network, family="genie", timeout=timeout)


KINDS = {
    "bound": infobounds.outer_bound,
    "bound-genie": _genie(infobounds.outer_bound),
    "derive": infobounds.derive,
    "derive-genie": _genie(infobounds.derive),
    "prove": infobounds.prove,
    "prove-genie": _genie(infobounds.prove),
    "capacity": infobounds.capacity,
    "capacity-all-gains": infobounds.capacity_theorem,
    "achieve": _at_a_corner,
}


def faults(document, path):
    """What pdflatex complains of, with the document at this path."""
    path.write_text(document, encoding="ascii")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", path.name],
        cwd=path.parent,
        capture_output=True,
        text=True,
        errors="replace",
        stdin=subprocess.DEVNULL,
    )
    found = re.findall(r"^(?:!|Overfull).*", done.stdout, re.MULTILINE)
    return found or ["pdflatex failed"] * bool(done.returncode)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", default=list(infobounds.bundled_networks()))
    parser.add_argument("--keep", type=Path, help="a folder for the documents")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each result")
    options, failed = parser.parse_args(), False
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in options.networks:
            for kind, job in KINDS.items():
                try:
                    document = infobounds.to_latex(
                        job(infobounds.load(name), timeout=options.timeout)
                    )
                except infobounds.UndecidedError:
                    outcome = "no result in time"
                except infobounds.InputError:
                    outcome = "does not apply"
                else:
                    found = faults(document, folder / f"{name}-{kind}.tex")
                    outcome, failed = "; ".join(found) or "fits", failed or bool(found)
                print(f"{name} {kind}: {outcome}", flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(main())
