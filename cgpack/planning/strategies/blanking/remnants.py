"""Packs part-used sheets to one end, so that what is left is one piece worth keeping."""

import math
from collections import defaultdict

import numpy as np
from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.master.pool import Pool
from cgpack.engine.pricing.holding import layout_holding, shortened
from cgpack.engine.pricing.rounds import Pricing
from cgpack.kinds.checker import as_layout, is_legal, reach
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.kinds.geometry import Geometry
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import tidy
from cgpack.model.plan import Pattern, Placement, Plan
from cgpack.model.space import Layout, Problem
from cgpack.planning.finish.assembly import settled
from cgpack.planning.formulate.constraints import flat_rules
from cgpack.planning.strategies.plain import Context, Planner, SearchState
from cgpack.plugin.stop import CLOCK

MOST_SHEETS, MOST_PARTS = 4, 5000  # one try with more parts would take longer than all the time for this
PART_USED = 0.75  # a sheet that is covered less than this
LOOSE = 0.85  # likewise, for true shapes, against the fullest sheet
HALVINGS = 7
SEARCH_FRACTION = 0.96  # of the budget; the rest gathers remnants ...
PACK_SECONDS, PACK_SHARE = 0.5, 0.1  # ... but a quick solve must stay quick, so only for so much of its time


class RemnantPlanner:
    def __init__(self, inner: Planner, context: Context) -> None:
        self._inner, self._plugins, self._caution = inner, context.plugins, context.caution
        self._pricing = Pricing(context.dispatcher, context.seed)
        self._packed: dict[Pattern, tuple[Placement, ...]] = {}

    def improve(self, budget: Budget) -> None:
        started = CLOCK.now()
        self._inner.improve(budget.fraction(SEARCH_FRACTION))
        if budget.stop():
            return
        plan = self._inner.plan()
        seconds = PACK_SECONDS + PACK_SHARE * (CLOCK.now() - started)
        flat = (p for p in plan.patterns if plan.stocks[p.stock].length and not plan.stocks[p.stock].height)
        covered = {pattern: self._covered(plan, pattern) for pattern in flat if len(pattern.placements) <= MOST_PARTS}
        emptiest = sorted(covered, key=covered.__getitem__)[:MOST_SHEETS]
        if kind_of(plan.job).drawn:  # their nests take far longer to draw tight, and it gains far more
            loose = [p for p in emptiest if p is emptiest[0] or covered[p] < LOOSE * max(covered.values())]
            for left, pattern in reversed(list(enumerate(loose, 1))):
                self._shorten(plan, pattern, budget.fraction(1 / left**2))
            return
        part_used = [pattern for pattern in emptiest if covered[pattern] < PART_USED]
        for done, pattern in enumerate(part_used):
            # Each has its own seconds, since the first may spend them all on loading a kernel.
            share = budget.fraction(1 / (len(part_used) - done), at_most=seconds / len(part_used))
            self._pack(plan, pattern, covered[pattern], share)

    def state(self) -> SearchState:
        return self._inner.state()

    def plan(self) -> Plan:
        plan = self._inner.plan()
        if self._caution.raised:
            return plan
        moved = {index for index, pattern in enumerate(plan.patterns) if pattern in self._packed}
        patterns = []
        for index, pattern in enumerate(plan.patterns):
            if index in moved:
                pattern = with_cuts_and_remnant(plan.job, evolve(pattern, placements=self._packed[pattern]))
            patterns.append(evolve(pattern, short_of=None) if moved & {index, pattern.short_of} else pattern)
        return evolve(plan, patterns=tuple(patterns))

    def _covered(self, plan: Plan, pattern: Pattern) -> float:
        problem, layout, _ = _outer_parts(plan, pattern)
        size = kind_of(problem).size
        return sum(size(problem.pieces[spot.piece]) for spot in layout.spots) / size(problem.space)

    def _shorten(self, plan: Plan, pattern: Pattern, budget: Budget) -> None:
        problem, layout, riders = _outer_parts(plan, pattern)
        counts = np.bincount([spot.piece for spot in layout.spots], minlength=len(problem.pieces))

        def reach_of(other: Layout) -> float:
            return reach(plan.job, _moved(problem, layout, riders, other))

        pool = Pool(Geometry(problem), counts, self._plugins)
        if (best := shortened(self._pricing, pool, layout, reach_of, budget)) is not layout:
            self._packed[pattern] = _moved(problem, layout, riders, best)
        self._pricing.dispatcher.dismiss(pool)

    def _pack(self, plan: Plan, pattern: Pattern, covered: float, budget: Budget) -> None:
        """Halve the interval in which the shortest sheet that holds the parts must lie."""
        problem, layout, riders = _outer_parts(plan, pattern)
        counts = np.bincount([spot.piece for spot in layout.spots], minlength=len(problem.pieces))
        margin = plan.job.rules.margin
        short, long = covered * problem.space.length, reach(plan.job, pattern.placements) + margin
        for _ in range(HALVINGS):
            if budget.stop() or long - short < 0.005 * problem.space.length:
                break
            length = round(short + (long - short) * 0.5, 3)
            pool = Pool(Geometry(evolve(problem, space=evolve(problem.space, length=length))), counts, self._plugins)
            fitting = all(pool.grid(piece, int(counts[piece])) is not None for piece in np.flatnonzero(counts).tolist())
            if not fitting or (index := layout_holding(self._pricing, pool, counts, budget)) is None:
                short = length
            else:
                parts = _moved(problem, layout, riders, pool.layouts[index])
                parts = settled(plan.job, parts, plan.stocks[pattern.stock])
                long = min(reach(plan.job, parts) + margin, length)
                # The whole sheet may need a longer cut than the short one did.
                if plan.job.rules.max_cut == math.inf or is_legal(plan.job, evolve(pattern, placements=parts)):
                    self._packed[pattern] = parts


def _outer_parts(plan: Plan, pattern: Pattern) -> tuple[Problem, Layout, list[list[Placement]]]:
    """The parts that lie on the sheet itself; and for each, its placement followed by those nested in it."""
    job = plan.job
    problem, layout = as_layout(job, job.named, plan.stocks[pattern.stock], pattern)
    hosts = kind_of(job).hosts(problem, layout.spots)
    riders = {index: [part] for index, part in enumerate(pattern.placements) if index not in hosts}
    for guest in hosts:
        outermost = guest
        while outermost in hosts:
            outermost = hosts[outermost]
        riders[outermost].append(pattern.placements[guest])
    flat = evolve(problem, rules=flat_rules(kind_of(job), problem.rules))
    return flat, Layout(tuple(layout.spots[index] for index in riders)), list(riders.values())


def _moved(problem: Problem, old: Layout, riders: list[list[Placement]], new: Layout) -> tuple[Placement, ...]:
    waiting = defaultdict(list)
    for spot, parts in zip(old.spots, riders):
        waiting[spot.piece].append(parts)
    placed = []
    for spot in sorted(new.spots, key=lambda spot: (spot.x, spot.y)):
        parts = waiting[spot.piece].pop()
        right, up = spot.x - parts[0].x, spot.y - parts[0].y
        size = kind_of(problem).placed_size(problem.pieces[spot.piece], spot)
        placed += [evolve(p, x=tidy(p.x + right), y=tidy(p.y + up), **size) for p in parts]
    return tuple(placed)
