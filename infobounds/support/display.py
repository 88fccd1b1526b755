"""Results that show themselves in Jupyter."""

from __future__ import annotations


class Displayed:
    def _repr_html_(self) -> str | None:
        from infobounds.present.notebook import html_of

        return html_of(self)

    def _repr_latex_(self) -> str | None:
        from infobounds.present.notebook import latex_of

        return latex_of(self)
