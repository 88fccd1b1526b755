"""Small schemes in LaTeX, level by level."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from infobounds.checking.schemes.parts import Spot
from infobounds.checking.schemes.stationary import StationaryScheme
from infobounds.network.modes import slots
from infobounds.present.latex_math import aligned, name_latex, number_latex, sum_latex
from infobounds.present.scheme_tables import SchemeTable, Symbol, recipes, stream_legend
from infobounds.present.subjects import schedule_text
from infobounds.support.escaping import latex_text

_TERMS_IN_A_ROW = 4


def point_latex(point: Sequence[Fraction | float]) -> str:
    return "(" + r",\allowbreak ".join(map(number_latex, point)) + ")"


def schemes_latex(schemes: Sequence[StationaryScheme]) -> Iterator[str]:
    network, (listed, tables) = schemes[0].network, recipes(schemes)
    rates = r",\allowbreak ".join(map(name_latex, network.rates))
    yield rf"These $({rates})$ are achieved, by so many small schemes in each channel use."
    yield r"\begin{itemize}"
    for (point, copies), scheme in zip(listed, schemes):
        mix = sum_latex((count, rf"\,\mathsf{{{name}}}") for name, count in copies.items())
        yield rf"\item ${point_latex(point)}$: {f'${mix}$' if copies else 'silence'}"
        if network.half_duplex:
            yield f"({latex_text(schedule_text(slots(network, scheme.schedule)))})"
    yield r"\end{itemize}"
    if tables:
        yield latex_text(f"Streams are {stream_legend(network)}.")
        yield "Time $t$ counts blocks, and level 0 is the top."
    for table in tables:
        block = f", as signal[use][level] in {table.uses} uses" if table.uses > 1 else ""
        yield rf"\par\medskip Scheme $\mathsf{{{table.name}}}$ carries"
        yield latex_text(table.yields + block) + "."
        yield aligned(level_rows(table, partial(level_latex, table=table)))


def level_rows(table: SchemeTable, level: Callable[[Spot], str]) -> Iterator[str]:
    """Rows for an `align`: who sends or hears each level, and what it carries."""
    for row in table.rows():
        terms = [(Fraction(each.coefficient), symbol_latex(each)) for each in row.symbols]
        first, *more = (
            sum_latex(terms[start : start + _TERMS_IN_A_ROW])
            for start in range(0, len(terms), _TERMS_IN_A_ROW)
        )
        yield rf"&\text{{{latex_text(row.node)} {row.verb}}} & {level(row.spot)} &= {first}"
        yield from (rf"& & &\quad + {each}" for each in more)


def symbol_latex(symbol: Symbol) -> str:
    return symbol.letter + (f"_{{{symbol.number}}}" if symbol.number else "") + symbol.time


def level_latex(spot: Spot, table: SchemeTable) -> str:
    return (
        name_latex(spot.name) + (f"[{spot.use}]" if table.uses > 1 else "") + f"[{spot.position}]"
    )
