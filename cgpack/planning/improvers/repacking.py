"""An improver's turn: its time, and the pricers at its service."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from attrs import evolve, frozen

from cgpack.engine import tuning
from cgpack.engine.budget import Budget
from cgpack.engine.master.pool import Pool
from cgpack.engine.pricing.holding import layout_holding, shortenings
from cgpack.engine.pricing.rounds import Pricing
from cgpack.kinds.checker import as_layout, pattern_faults, reach
from cgpack.kinds.geometry import Geometry
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import tidy
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Pattern, Placement, Plan
from cgpack.model.space import Layout
from cgpack.planning.finish.assembly import closed_up
from cgpack.planning.formulate.constraints import flat_rules
from cgpack.planning.reductions.components import Components
from cgpack.planning.searches.planner import Context
from cgpack.planning.steps.in_turn import search_in_turn
from cgpack.plugin.improving import Result, nests_of
from cgpack.plugin.registry import Plugin
from cgpack.plugin.stop import Stop


@frozen
class RepackingTurn:
    """It is the `Turn` of the contract, which says what each member does."""

    _job: Job
    _context: Context
    _pricing: Pricing
    _budget: Budget
    random: np.random.Generator
    searched: float

    @property
    def stop(self) -> Stop:
        return self._budget.stop

    @property
    def effort(self) -> float:
        if self._budget.timed:
            return self.stop.remaining() * tuning.EFFORT_PER_SECOND
        return max(self._budget.rounds, 1) * tuning.MOST_EFFORT_WITHOUT_CLOCK

    @property
    def cores(self) -> int:
        return self._context.dispatcher.cores.count

    def side_by_side(self, calls: Sequence[Callable[[], Result]]) -> list[Result]:
        futures = [self._context.dispatcher.cores.executor.submit(call) for call in calls]
        return [future.result() for future in futures]

    def solve(self, job: Job) -> Plan:
        context = evolve(self._context, start_from=None, seed=int(self.random.integers(2**31)), reserves={})
        with context.dispatcher.for_one_question():
            components = Components(job, context)
            search_in_turn(components, self._budget)
        return components.plan()

    def stretches(self, effort: float) -> Iterator[None]:
        left = math.inf if self._budget.timed else self.effort
        while left > 0 and not self.stop():
            yield
            left -= effort

    def part(self, share: float, seconds: float = math.inf) -> "RepackingTurn":
        return evolve(self, budget=self._budget.fraction(share, seconds))

    def repack(self, patterns: Sequence[Pattern], stock: Stock) -> Pattern | None:
        job = self._job
        if not _is_one_space(job, stock) or not all(
            _is_one_space(job, job.stock_named[each.stock]) for each in patterns
        ):
            return None
        nests = _Nests(job, patterns, stock, self._context.plugins)
        pool, counts = nests.pool, nests.counts
        each_fits = all(pool.grid(piece, int(count)) is not None for piece, count in enumerate(counts))
        with self._context.dispatcher.for_one_question():
            index = layout_holding(self._pricing, pool, counts, self._budget) if each_fits else None
        if index is None:
            return None
        packed = Pattern(stock.name, 1, closed_up(job, nests.laid_as(pool.layouts[index]), stock))
        return None if any(pattern_faults(job, job.named, stock, packed)) else packed

    def shorten(self, pattern: Pattern) -> Iterator[Pattern]:
        job, stock = self._job, self._job.stock_named[pattern.stock]
        if not _is_one_space(job, stock):
            return
        nests = _Nests(job, [pattern], stock, self._context.plugins)

        def reach_of(layout: Layout) -> float:
            return reach(job, nests.laid_as(layout))

        with self._context.dispatcher.for_one_question():
            for layout in shortenings(self._pricing, nests.pool, nests.layout, reach_of, self._budget):
                yield evolve(pattern, placements=nests.laid_as(layout))


class _Nests:
    """The parts that lie on the stock itself, as a problem for the pricers. What is nested in one moves with it."""

    def __init__(self, job: Job, patterns: Sequence[Pattern], stock: Stock, plugins: Sequence[Plugin]) -> None:
        self._nests = [
            [pattern.placements[index] for index in nest]
            for pattern in patterns
            for nest in nests_of(job, pattern, job.stock_named[pattern.stock])
        ]
        outer = Pattern(stock.name, 1, tuple(nest[0] for nest in self._nests))
        problem, self.layout = as_layout(job, job.named, stock, outer)
        self._problem = evolve(problem, rules=flat_rules(kind_of(job), problem.rules))
        self.counts = np.bincount([spot.piece for spot in self.layout.spots])
        self.pool = Pool(Geometry(self._problem), self.counts, plugins)

    def laid_as(self, layout: Layout) -> tuple[Placement, ...]:
        waiting = defaultdict(list)
        for spot, nest in zip(self.layout.spots, self._nests):
            waiting[spot.piece].append(nest)
        placed = []
        for spot in sorted(layout.spots, key=lambda spot: (spot.x, spot.y)):
            nest = waiting[spot.piece].pop()
            right, up = spot.x - nest[0].x, spot.y - nest[0].y
            size = kind_of(self._problem).placed_size(self._problem.pieces[spot.piece], spot)
            placed += [evolve(p, x=tidy(p.x + right), y=tidy(p.y + up), z=tidy(spot.z), **size) for p in nest]
        return tuple(placed)


def _is_one_space(job: Job, stock: Stock) -> bool:
    return not (stock.coil or kind_of(job).in_layers(stock))
