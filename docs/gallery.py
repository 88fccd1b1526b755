"""`make gallery`: draws each bundled network, and works out what is established for it.

`python docs/gallery.py NAME ...` works out only those, and keeps what the page says of the rest.
"""

import re
import sys
import textwrap
from pathlib import Path

from matplotlib.figure import Figure

import infobounds

DOCS = Path(__file__).parent
MOST_TUPLES = 700
SECONDS = 60
THEOREM_SECONDS = 120
LONGER_THEOREMS = {"x-general": 300}  # the command's own default
MOST_FACES = 30
MOST_CONDITIONS = 4
OPENED_SOURCE = "arXiv:1207.6540"
NOT_COMPARED = re.compile(
    r" ?(The credit is from memory, and|The formula|It|, and) has not been compared with \w+ \w+"
)
OPENING = """\
# Gallery

Every bundled network, by the name that the commands take. `infobounds show NAME` prints its file.
The pictures are at the file's own values; of more than two rates they show the first two, with the
others at 0. `make gallery` writes this page, and computes each statement on it.

The last column says whether a network's model, credit and claim were compared with the source
that is cited. Where not, they are from memory. What is established does not rest on them.
"""


def listing(lines, most):
    more = [f"and {len(lines) - most} more"] if len(lines) > most else []
    return "```text\n" + "\n".join([*lines[:most], *more]) + "\n```"


def for_all_gains(name, network):
    if not network.parameters:
        return None
    # A claim on the sum alone shows that the sum is what people ask about.
    ones = [1] * len(network.rates)
    is_sum = "--weights" in network.source
    command = f"infobounds capacity {name} --all-gains"
    command += f" --weights {','.join(map(str, ones))}" if is_sum else ""
    seconds = LONGER_THEOREMS.get(name, THEOREM_SECONDS)
    try:
        weights = [ones] if is_sum else None
        theorem = infobounds.capacity_theorem(network, timeout=seconds, weights=weights)
    except (infobounds.InputError, infobounds.UndecidedError):
        return None
    region = listing(theorem.region, MOST_FACES)
    if theorem:
        subject = "sum capacity" if is_sum else "capacity"
        how = f", by {theorem.coding_theorem}," if theorem.coding_theorem else ""
        return f"{subject} for all gains", f"`{command}` proves{how} that it is\n\n{region}"
    if not theorem.holds_where:
        return None
    cases = [" and ".join(conditions) for conditions in theorem.holds_where]
    trials = theorem.evidence
    paragraphs = [
        f"`{command} --timeout {seconds}` proves an outer bound of "
        f"{len(theorem.region)} faces for all gains. It is the capacity if one of these holds:",
        listing(cases, MOST_CONDITIONS),
        f"Schemes reach it at {trials.settled:,} of the {trials.checked:,} tuples that were tried.",
    ]
    return "capacity under conditions", "\n\n".join(paragraphs)


def on_a_grid(name, network):
    if network.model != "linear" or not network.parameters:
        return None
    largest = max(min(int(MOST_TUPLES ** (1 / len(network.parameters))) - 1, 4), 1)
    grid = infobounds.capacity_grid(network, max=largest, timeout=5 * SECONDS)
    if grid.unchecked:  # a count that time cut short says nothing of the network
        return None
    command = f"infobounds capacity {name} --max {largest}"
    detail = f"`{command}` settles {grid.settled:,} of {grid.checked:,} tuples."
    return f"capacity {'on' if grid else 'on part of'} a grid", detail


def at_its_values(name, result):
    ones = [1] * len(result.rates)
    total = " + ".join(result.rates)
    lower, upper = (region.support(ones) for region in (result.inner_region, result.region))
    if result.tolerance is None:
        extent = f"{upper}" if lower == upper else f"between {lower} and {upper}"
    else:
        extent = f"between {int(lower * 10**5) / 10**5} and {-(-upper * 10**5 // 1) / 10**5}"
    finding = "settles the region" if result else "leaves a gap"
    within = f", within {result.tolerance:g}" if result and result.tolerance else ""
    detail = f"`infobounds capacity {name}` {finding}{within}. The largest {total} is {extent}."
    return "capacity at its own values" if result else "outer bound", detail


def draw(name, network, result):
    figure = Figure(figsize=(7.6, 3), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    infobounds.plot_topology(network, ax=left)
    if len(network.rates) > 1:
        infobounds.plot_regions(result, rates=network.rates[:2], ax=right)
    elif network.parameters:
        swept, value = list(network.parameters.items())[-1 if network.model == "linear" else 0]
        values = (0, 2 * value + 2) if network.model == "linear" else (0, 1, "1/40")
        infobounds.plot_values(network, {swept: values}, ax=right)
    else:
        right.remove()
    figure.savefig(DOCS / "gallery" / f"{name}.png", dpi=110, metadata={"Software": None})


def established(name, network):
    result = infobounds.capacity(network, timeout=SECONDS)
    draw(name, network, result)
    return for_all_gains(name, network) or on_a_grid(name, network) or at_its_values(name, result)


def established_so_far():
    page = (DOCS / "gallery.md").read_text(encoding="utf-8")
    found = {}
    for section in page.split("\n## ")[1:]:
        name = section.partition("\n")[0]
        found[name] = re.search(
            r"\*\*Established: (.*?)\.\*\* (.*)", section.strip(), re.S
        ).groups()
    return found


def entry(name, status, detail):
    network = infobounds.load(name)
    source = re.sub(r"\.\.", ".", NOT_COMPARED.sub("", network.source))
    values = ", ".join(f"{key} = {value}" for key, value in network.parameters.items())
    paragraphs = [
        f"## {name}",
        textwrap.fill(f"{network.name}{values and f', at {values}'}.", 100),
        f'<img src="gallery/{name}.png" width="620" alt="The topology and the bounds of {name}">',
        textwrap.fill(f"**Source.** {source}", 100) if source else "",
        f"**Established: {status}.** {detail}",
    ]
    compared = "Yes" if OPENED_SOURCE in source else "No"
    row = f"| [{name}](#{name}) | {network.name} | {status.capitalize()} | {compared} |"
    return row, "\n\n".join(filter(None, paragraphs))


def main(asked):
    (DOCS / "gallery").mkdir(exist_ok=True)
    names = sorted(
        infobounds.bundled_networks(), key=lambda n: infobounds.load(n).model != "linear"
    )
    fresh = {name: established(name, infobounds.load(name)) for name in asked or names}
    known = established_so_far() | fresh if asked else fresh
    rows, sections = zip(*(entry(name, *known[name]) for name in names if name in known))
    table = "\n".join(["| Name | Network | Established | Compared |", "|---|---|---|---|", *rows])
    page = "\n\n".join([f"{OPENING}\n{table}", *sections])
    (DOCS / "gallery.md").write_text(page + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
