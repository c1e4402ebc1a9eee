"""Programs that are small enough to work by hand. Pieces are letters, and a pattern is a word such as "ABB".

Unless a test says otherwise, the order is that of docs/method.md: three A of 4 and three B of 3, from bars of 10.
"""

from concurrent.futures import Executor
from itertools import accumulate, product

import numpy as np

from cgpack.engine.log import SearchLog
from cgpack.engine.master.pool import Pool
from cgpack.engine.master.program import Program, Row, Source
from cgpack.engine.master.restricted import MasterSolution
from cgpack.engine.pricing.calls import Cores
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.engine.pricing.rounds import Pricing
from cgpack.engine.search.incumbent import Incumbent
from cgpack.engine.search.steps import Shared
from cgpack.kinds.geometry import Geometry
from cgpack.model.space import Layout, Piece, Problem, Space, Spot
from cgpack.plugin import Found, Pace, Proved
from cgpack.plugin.registry import Plugin

LETTERS = "ABC"
A, B = Row(floor=3, useful=3, size=4), Row(floor=3, useful=3, size=3)
LINK = Row(floor=0, size=5)


def ints(*numbers):
    return np.array(numbers, np.int64)


def bars(lengths=(4, 3), room=10, most=9, ceilings=None, removable=True, **fields):
    """A source with an empty pool. It costs 1, and piece n supplies row n, unless `fields` say otherwise."""
    geometry = Geometry(Problem("bars", Space(length=room), tuple(Piece(length=length) for length in lengths)))
    geometry.removable = removable
    if ceilings:
        geometry.ceilings = np.array(ceilings, float)
    return _source(geometry, most, fields)


def coil(**fields):
    """The same pieces, each as wide as the coil. A stroke is as long as its pieces."""
    pieces = tuple(Piece(length=length, width=10, rotate=False) for length in (4, 3))
    return _source(Geometry(Problem("rectangles", Space(width=10, coil=True), pieces)), 9, fields)


def _source(geometry, most, fields):
    pieces = len(geometry.problem.pieces)
    plain = {"cost": 1, "uses": {}, "supplies": [{row: 1} for row in range(pieces)], "limit": 100}
    return Source(Pool(geometry, np.full(pieces, most), ()), **plain | fields)


def order(*sources, rows=(A, B)):
    return Program(rows, sources)


def layered(optional=False):
    """Row 0 is six A. An inner bar holds two of them, and an outer one offers two inner ones through row 1."""
    inner = bars([4], cost=0, uses={1: -1}, link=1, optional=optional)
    outer = bars([5], supplies=[{1: 1}])
    return order(inner, outer, rows=[Row(floor=6, useful=6, size=4), LINK]), inner, outer


def layout(source, word):
    pieces = [LETTERS.index(letter) for letter in word]
    *starts, end = accumulate((source.pool.geometry.problem.pieces[piece].length for piece in pieces), initial=0)
    return Layout([Spot(piece, x) for piece, x in zip(pieces, starts)], pitch=end if source.pool.coil else 0)


def column(source, word):
    return source.column(source.pool.add(layout(source, word)))


def uses(source, **counts):
    return {column(source, word): count for word, count in counts.items()}


def word_of(pool, index):
    return "".join(LETTERS[piece] * count for piece, count in pool.counts[index])


def words(solution):
    return {word_of(each.source.pool, each.index): round(count, 6) for each, count in solution.items()}


def relaxed(amounts, value=0):
    return MasterSolution(value, amounts, duals=np.zeros(0), short=[], feasible=True)


def shared_for(program):
    """With no plug-ins, so that pricing finds only what is in the pools."""
    pricing = Pricing(Dispatcher(Cores(Executor(), 1)), seed=0)
    return Shared(program, pricing, Incumbent(program, SearchLog()), SearchLog())


class Trying:
    """A pricer that tries every word, and gives the best within the caps. It ignores `skip`."""

    def __init__(self, source, pace=Pace.QUICK, proves=True):
        self.pace, self.asked = pace, []
        self._source, self._proves = source, proves

    def price(self, request):
        self.asked.append(request)
        mixes = product(*(range(min(cap, 9) + 1) for cap in request.caps.tolist()))
        layouts = [layout(self._source, "".join(map(str.__mul__, LETTERS, mix))) for mix in mixes]
        fitting = [each for each in layouts if not each.spots or not self._source.pool.geometry.fault(each)]
        best = max(fitting, key=request.worth)
        if self._proves:
            return Proved([best], bound=request.worth(best), by="trying every word", exhausted=True)
        return Found([best], exhausted=True)


def served(source, *pricers):
    """The source, whose pool these pricers serve under the names 0, 1 and so on."""
    source.pool.plugins = [Plugin(str(n), lambda _, pricer=pricer: pricer) for n, pricer in enumerate(pricers)]
    return source
