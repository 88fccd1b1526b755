"""The bound families by name. Each is one module that defines `FAMILY`, and one line here."""

FAMILIES = {
    "cutset": "infobounds.converse.families.cutset",
    "cooperation": "infobounds.converse.families.cooperation",
    "paper": "infobounds.converse.families.paper",
    "genie": "infobounds.converse.families.genie",
    "auxiliary": "infobounds.converse.families.auxiliary",
}
