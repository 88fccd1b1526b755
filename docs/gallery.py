"""`make gallery`: draws each bundled network, and works out what is established for it."""

import textwrap
from pathlib import Path

from matplotlib.figure import Figure

import infobounds

DOCS = Path(__file__).parent
MOST_TUPLES = 700
SECONDS = 60
OPENING = """\
# Gallery

Every bundled network, by the name that the commands take. `infobounds show NAME` prints its file.
The pictures are at the file's own values; of more than two rates they show the first two, with the
others at 0. `make gallery` writes this page, and computes each statement on it.
"""


def for_all_gains(name, network):
    try:
        theorem = infobounds.capacity_theorem(network, timeout=SECONDS)
    except (infobounds.InputError, infobounds.UndecidedError):
        return None
    if not (theorem and network.parameters):
        return None
    region = "\n".join(theorem.region)
    detail = f"`infobounds capacity {name} --all-gains` proves that the region is"
    return "capacity for all gains", f"{detail}\n\n```text\n{region}\n```"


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


def entry(name):
    network = infobounds.load(name)
    result = infobounds.capacity(network, timeout=SECONDS)
    draw(name, network, result)
    status, detail = (
        for_all_gains(name, network) or on_a_grid(name, network) or at_its_values(name, result)
    )
    values = ", ".join(f"{key} = {value}" for key, value in network.parameters.items())
    paragraphs = [
        f"## {name}",
        textwrap.fill(f"{network.name}{values and f', at {values}'}.", 100),
        f'<img src="gallery/{name}.png" width="620" alt="The topology and the bounds of {name}">',
        textwrap.fill(f"**Source.** {network.source}", 100) if network.source else "",
        f"**Established: {status}.** {detail}",
    ]
    row = f"| [{name}](#{name}) | {network.name} | {status.capitalize()} |"
    return row, "\n\n".join(filter(None, paragraphs))


def main():
    (DOCS / "gallery").mkdir(exist_ok=True)
    names = sorted(
        infobounds.bundled_networks(), key=lambda n: infobounds.load(n).model != "linear"
    )
    rows, sections = zip(*map(entry, names))
    table = "\n".join(["| Name | Network | Established |", "|---|---|---|", *rows])
    page = "\n\n".join([f"{OPENING}\n{table}", *sections])
    (DOCS / "gallery.md").write_text(page + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
