"""Keeping users' text as text."""

from __future__ import annotations

import unicodedata


def printable(text: str) -> str:
    """One line in which a user's text cannot move the cursor or change the colours."""
    return "".join(c if c.isprintable() or _is_space(c) else repr(c)[1:-1] for c in text)


def _is_space(character: str) -> bool:
    """Spaces of every width stay, so that a file with pasted ones loads again after `show`."""
    return character in "\t\u200b" or unicodedata.category(character) == "Zs"


def spreadsheet_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "  # noqa: SIM905
        "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
    )
)
_LATEX = {
    **{special: f"\\{special}" for special in "#$%&_{}"},
    **{letter: f"$\\{name}$" for letter, name in GREEK.items()},
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
    "`": r"\`{}", "-": "-{}", "–": "--", "ß": r"\ss{}", "ø": r"\o{}", "≤": r"$\le$", "≥": r"$\ge$",
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u0327": "c",
}


def latex_text(text: str) -> str:
    """Text for plain pdflatex. A character that it has no glyph for shows as its code point."""

    def written(character: str) -> str:
        if character in _LATEX or character.isascii():
            return _LATEX.get(character, character)
        base, *marks = list(unicodedata.normalize("NFD", character))
        if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
        return f"(U+{ord(character):04X})"

    return "".join(map(written, printable(text)))
