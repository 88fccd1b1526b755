"""JSON that a person can read: structure on separate lines, rows of plain values on one."""

from __future__ import annotations

import json
from typing import Any


def readable_json(value: Any) -> str:
    return _layout(value, "") + "\n"


def _layout(value: Any, indent: str) -> str:
    items = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(items, list) or not any(isinstance(item, list | dict) for item in items):
        return json.dumps(value)
    if len(items) <= 8 and len(flat := json.dumps(value)) + len(indent) <= 90:
        return flat
    inner = indent + " "
    keys = (
        [f"{json.dumps(key)}: " for key in value] if isinstance(value, dict) else [""] * len(items)
    )
    body = ",\n".join(inner + key + _layout(item, inner) for key, item in zip(keys, items))
    return f"{{\n{body}\n{indent}}}" if isinstance(value, dict) else f"[\n{body}\n{indent}]"
