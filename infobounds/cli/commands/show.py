import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import finish


def command(network: o.NetworkName, as_json: o.Json = False) -> None:
    """Print a network's file, to read or to copy."""
    from infobounds.reading.loading import locate
    from infobounds.support.files import read_text

    loaded, text = infobounds.load(network), read_text(locate(network))
    finish(
        as_json, lambda: {"text": text, "network": loaded.to_dict()}, text.rstrip("\n").split("\n")
    )
