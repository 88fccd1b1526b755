import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import finish


def command(as_json: o.Json = False) -> None:
    """List the bundled networks."""
    networks = {name: infobounds.load(path) for name, path in infobounds.bundled_networks().items()}
    width = max(map(len, networks))
    entries = [
        {"name": name, "model": each.model, "title": each.name, "source": each.source}
        for name, each in networks.items()
    ]
    lines = (f"{name:{width}}  {each.model:8}  {each.name}" for name, each in networks.items())
    finish(as_json, lambda: {"networks": entries}, lines)
