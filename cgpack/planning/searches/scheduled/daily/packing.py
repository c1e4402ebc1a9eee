"""Asks the plug-ins for the one whole unit that is worth the most."""

import math

import numpy as np
from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.master.pool import Pool
from cgpack.engine.pricing.rounds import Pricing
from cgpack.kinds.geometry import Geometry
from cgpack.kinds.legality import layers
from cgpack.kinds.registry import kind_of
from cgpack.model.arrays import Floats, Ints
from cgpack.model.space import Layout
from cgpack.planning.formulate.whole_units import WholeUnitPricer
from cgpack.planning.searches.planner import Context
from cgpack.plugin.contract import Pace, Request
from cgpack.plugin.stop import Stop

EFFORT = 1.0  # of one call; between calls the cores take up the best that either has found
GLANCE = 0.2  # the effort that is due even with no time left
STARTS = 8  # known layouts that a search gets
HEIGHTS_TRIED = 5  # for each layer


class Packer:
    def __init__(self, context: Context, whole_units: bool) -> None:
        """With `whole_units`, a unit has layers or nests, which no plug-in sees."""
        self._context, self._whole_units = context, whole_units
        self._pricing = Pricing(context.dispatcher, context.seed)
        self._loaders: dict[Pool, WholeUnitPricer] = {}
        self._floors: dict[Pool, Pool] = {}

    def best(self, pool: Pool, values: Ints, caps: Ints, searching: Budget, stop: Stop, afresh: bool) -> int | None:
        """Its index in the pool. Searches start from the best that is known, and go on while the budget lasts.

        Quick pricers are asked first if `afresh`, whatever the budget: only `stop` ends them.
        """
        request = Request(values, caps, 0, effort=0, random=self._pricing.spawn(), stop=stop, articles=pool.articles)
        if not self._whole_units:
            self._search_flat(pool, request, searching, afresh)
        else:
            self._search_whole(pool, request, searching, afresh)
        best = _best_known(pool, values, caps)
        wanted = values * caps
        return pool.grid(int(wanted.argmax()), int(caps[wanted.argmax()])) if best is None and wanted.any() else best

    def _search_flat(self, pool: Pool, request: Request, searching: Budget, afresh: bool) -> None:
        dispatcher, values, caps = self._context.dispatcher, request.values, request.caps
        quick = [pricer for pricer in dispatcher.pricers(pool) if pricer.pace == Pace.QUICK]
        searches = [pricer for pricer in dispatcher.pricers(pool) if pricer.pace == Pace.SEARCH]
        if afresh or not searches:
            dispatcher.ask([(pricer, evolve(request, random=self._pricing.spawn())) for pricer in quick or searches])
        effort = EFFORT
        if searching.spent():  # quick pricers seldom find room for a single small part, so a glance is due
            searching, effort = Budget(request.stop, rounds=1), GLANCE
        while searches and not searching.spent():
            known = _starts(pool, values, caps)
            beat = int(request.worth(known[0])) if known else 0
            if beat >= values @ caps and not pool.coil:
                return
            searching.spend_round()
            harder = evolve(request, beat=beat, known=known, effort=effort, stop=searching.stop)
            calls = [
                (pricer, evolve(harder, random=self._pricing.spawn())) for pricer in searches * dispatcher.cores.count
            ]
            if all(answer.exhausted for answer in dispatcher.ask(calls)):
                return

    def _search_whole(self, pool: Pool, request: Request, searching: Budget, afresh: bool) -> None:
        problem = pool.geometry.problem
        if pool not in self._loaders:
            self._loaders[pool] = WholeUnitPricer(
                problem, self._context.plugins, self._context.dispatcher, HEIGHTS_TRIED
            )
        nested = problem.rules.nesting != "none" and any(piece.inner_diameter for piece in problem.pieces)
        if (afresh or nested) and (layout := self._loaders[pool].load(request, request.caps)).spots:
            pool.add(layout)
        best = _best_known(pool, request.values, request.caps)
        if best is not None and kind_of(problem).in_layers(problem.space) and not nested:
            self._repack_layers(pool, pool.layouts[best], request, searching)

    def _repack_layers(self, pool: Pool, unit: Layout, request: Request, searching: Budget) -> None:
        """Search for a better floor plan of each layer in turn, at the height that it has."""
        problem = pool.geometry.problem
        if pool not in self._floors:
            floor = evolve(problem.space, height=0, max_weight=math.inf, max_layers=math.inf)
            self._floors[pool] = Pool(Geometry(evolve(problem, space=floor)), pool.most, self._context.plugins)
        flat, heights = self._floors[pool], np.array([piece.height for piece in problem.pieces])
        levels, nominal = layers(unit.spots), np.array([piece.nominal_height for piece in problem.pieces])
        lids = [z - problem.rules.spacer for z in list(levels)[1:]] + [problem.space.height]
        for done, ((z, layer), lid) in enumerate(zip(levels.items(), lids)):
            others = [spot for spot in unit.spots if round(spot.z, 6) != z]
            equal = problem.rules.layer_heights == "equal"
            fitting = (heights <= lid - z + 1e-9) & (nominal == nominal[layer[0].piece] if equal else True)
            elsewhere = np.bincount([spot.piece for spot in others], minlength=len(heights))
            caps = np.where(fitting, request.caps - elsewhere, 0)
            flat.add(Layout([spot._replace(z=0) for spot in layer]))
            self._search_flat(
                flat, evolve(request, caps=caps), searching.fraction(1 / (len(levels) - done)), afresh=False
            )
            if (index := _best_known(flat, request.values, caps)) is not None:
                better = Layout([*others, *(spot._replace(z=layer[0].z) for spot in flat.layouts[index].spots)])
                if not pool.geometry.fault(better):  # it may weigh too much
                    unit = better
        pool.add(unit)


def _starts(pool: Pool, values: Ints, caps: Ints) -> list[Layout]:
    """The best few, cut down to the caps; the very best first. A search may splice them."""
    worth = _worth_within(pool, values, caps)
    # Given several, the search for true shapes takes them to be full, and would leave the gaps of those cut down.
    most = 1 if kind_of(pool.geometry.problem).drawn else STARTS
    best = [index for index in np.argsort(-worth, kind="stable")[:most].tolist() if worth[index]]
    kept = dict.fromkeys(pool.trimmed(index, caps) for index in best)
    return [pool.layouts[index] for index in kept if index is not None]


def _worth_within(pool: Pool, values: Ints, caps: Ints) -> Floats:
    return pool.worth_within(values, caps) / np.array([layout.feed for layout in pool.layouts] if pool.coil else 1)


def _best_known(pool: Pool, values: Ints, caps: Ints) -> int | None:
    """The pool's best layout once it is cut down to the caps."""
    worth = _worth_within(pool, values, caps)
    return pool.trimmed(int(worth.argmax()), caps) if worth.any() else None
