"""Telling an argument that starts with a minus sign from an option."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from typer.core import TyperCommand

_OPTION = re.compile(r"--[A-Za-z][\w-]*(=.*)?|-[A-Za-z][A-Za-z-]*", re.DOTALL)


class Command(TyperCommand):
    """Typer alone reads "-H(Yhat) >= 0" as a run of one-letter options, with -h among them."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with_values = {
            flag
            for parameter in self.get_params(ctx)
            if not getattr(parameter, "is_flag", True)
            for flag in parameter.opts
        }
        return super().parse_args(ctx, _options_first(args, with_values))


def _options_first(words: list[str], with_values: Collection[str]) -> list[str]:
    options, arguments, rest = list[str](), list[str](), iter(words)
    for word in rest:
        if word == "--":
            arguments += rest
        elif not _OPTION.fullmatch(word):
            arguments.append(word)
        elif word not in with_values:
            options.append(word)
        elif (value := next(rest, None)) is None:
            return [*options, word]  # typer says that its value is missing
        else:
            options += [word, value]
    has_minus = any(word.startswith("-") for word in arguments)
    return [*options, "--", *arguments] if has_minus else words
