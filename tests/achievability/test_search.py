"""Each search on its own. The library has the checker look at whatever they give."""

import pytest

import infobounds
from infobounds.achievability.search.designs import Design
from infobounds.achievability.search.problem import Problem, Stream, flows_of
from infobounds.achievability.search.satisfiability import search_by_sat
from infobounds.achievability.search.streamwise import search_streamwise
from infobounds.network.levels.components import Decomposition
from infobounds.network.levels.shapes import side_by_side
from infobounds.tasks.capacity.finders import checked_finder

SEARCHES = {
    "sat": lambda problem: search_by_sat(problem, 3, 20_000) or [],
    "streamwise": lambda problem: search_streamwise(problem, 3, 500),
}


def whole(name, field, streams, **gains):
    network = infobounds.from_dict(infobounds.load(name, **gains).to_dict() | {"field": field})
    levels = Decomposition(network)
    pieces = tuple(shape for shape, count in levels.stock.items() for _ in range(int(count)))
    problem = Problem(side_by_side(pieces), field, flows_of(network), streams)
    return problem, pieces, checked_finder(network)


@pytest.mark.parametrize("field", [2, 3, 5])
@pytest.mark.parametrize("search", SEARCHES)
def test_the_two_way_relay_adds_its_two_streams(search, field):
    problem, pieces, finder = whole("two-way-relay", field, (1, 1), ar=1, br=1, ra=1, rb=1)
    assert finder.keep(Design(pieces, tuple(SEARCHES[search](problem))))
    assert [dict(design.yields) for design in finder.library.designs] == [{0: 1, 1: 1}]


@pytest.mark.parametrize("search", SEARCHES)
def test_feedback_is_found_and_nothing_beyond_theorem_1(search):
    problem, pieces, finder = whole("bfn", 2, (2, 1), nc=2)
    streams = SEARCHES[search](problem)
    assert sorted(stream.message for stream in streams) == [0, 0, 1]
    assert finder.keep(Design(pieces, tuple(streams)))
    assert len(SEARCHES[search](problem._replace(streams=(2, 2)))) < 4


def test_the_library_takes_no_invalid_scheme():
    _, pieces, finder = whole("relay", 2, (1,), sr=1, sd=0, rd=1)
    never_forwarded = Stream(0, {(side_by_side(pieces).senders.index("source"), 0): 1})
    with pytest.raises(ArithmeticError, match="checker rejects"):
        finder.keep(Design(pieces, (never_forwarded,)))
