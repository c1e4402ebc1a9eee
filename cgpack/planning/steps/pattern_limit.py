"""Looks for plans with no more than `max_patterns` distinct patterns."""

import math

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Solution
from cgpack.engine.search.pool_mip import promising_columns
from cgpack.engine.search.simplify import fewest_layouts, layouts_in, merge_two
from cgpack.kinds.checker import is_legal
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.best import Best
from cgpack.planning.finish.assembly import assemble
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.formulate.constraints import has_inner_spaces
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.formulate.whole_units import whole_unit_plugin
from cgpack.planning.reductions.components import Components
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.columns import ColumnPlanner, order_constraints
from cgpack.planning.searches.planner import Planner
from cgpack.planning.searches.scheduled.planner import SchedulePlanner
from cgpack.time_shares import PatternLimitShares as Shares

PROMISING = 3  # columns of the pool to choose among, for each pattern that is allowed


def search_within_limit(components: Components, version: Version, best: Best, budget: Budget) -> None:
    """The keeper knows the limit, and says what it cost."""
    for planner in components.planners:  # one, unless nothing is ordered
        _Limiter(planner, version, best).search(budget)


class _Limiter:
    """It solves without the limit first, and then merges patterns two at a time and chooses among all that it saw."""

    def __init__(self, free: Planner, version: Version, best: Best) -> None:
        self._free, self._version, self._best = free, version, best
        self._job, self._most = free.job, free.context.max_patterns or 0
        self._dated = free if isinstance(free, SchedulePlanner) else None
        self._whole = free if type(free) is ColumnPlanner else self._whole_planner(free.job)

    def search(self, budget: Budget) -> None:
        by_days = self._dated if self._dated and self._dated.is_large() else None
        if by_days:  # its passes keep the limit themselves, and far better than what follows
            by_days.improve(budget.fraction(Shares.BY_DAYS))
            if by_days.within_limit:
                return self._offer(by_days.within_limit)
        # The cover can be very long: with scarce saggars, or where it holds just one of a much-ordered item.
        if self._dated or len(self._job.items) <= self._most:
            self._consider(self._one_item_each(), budget.fraction(Shares.COVER_DATES))
        cover = self._one_of_each(budget.fraction(Shares.COVER))
        self._consider(cover, budget.fraction(Shares.COVER_DATES))
        if not by_days:
            self._free.improve(budget.fraction(Shares.UNLIMITED))
        unlimited = self._free.plan()
        if unlimited.found and unlimited.layouts > self._most:
            if self._dated and self._dated.within_limit:
                self._offer(self._dated.within_limit)
            self._merge_and_choose(unlimited, dict(cover), budget)
        elif unlimited.found and self._dated and self._version.start:
            # That search knows when an adapted plan is worth more than a new one.
            self._best.forget_offers(self._version)

    def _merge_and_choose(self, unlimited: Plan, seen: Solution, budget: Budget) -> None:
        search, reuser = self._whole.search, self._whole.reuser
        solution = reuser.solution(_folded(unlimited.patterns))
        if (root := search.best_root) is not None:
            seen |= dict.fromkeys(root.amounts, 0)
            basic = fewest_layouts(search.program, root.amounts, None, self._most, budget.fraction(Shares.BASIC))
            self._consider(basic, budget.fraction(Shares.BASIC_DATES))
            seen |= dict.fromkeys(promising_columns(search.program, root, math.inf, PROMISING * self._most), 0)
        merging = budget.fraction(Shares.MERGING)
        seen |= solution
        while layouts_in(solution) > self._most and (merged := merge_two(search, solution, merging, free=False)):
            solution = merged
            seen |= merged
        self._consider(solution, budget.fraction(Shares.MERGING_DATES))
        held = self._best.plan_for(self._version)
        start = reuser.solution(_folded(held.patterns)) if held else {}
        chosen = fewest_layouts(search.program, seen | start, start, self._most, budget.fraction(Shares.CHOOSING))
        self._consider(chosen, budget.fraction(Shares.CHOOSING_DATES))

    def _whole_planner(self, job: Job) -> ColumnPlanner:
        context = self._free.context
        spaces, constraints = Spaces(context.plugins), order_constraints(job, context)
        if not has_inner_spaces(job):
            return ColumnPlanner(spaces.linked(constraints), context)
        plugin = whole_unit_plugin(context.plugins, context.dispatcher)
        return ColumnPlanner(spaces.whole(constraints, [plugin]), context)

    def _one_of_each(self, budget: Budget) -> Solution:
        """The fewest patterns that hold every item at all, each used until its neediest item is done."""
        items = tuple(evolve(item, quantity=int(min(item.wanted("solve"), item.per_stack))) for item in self._job.items)
        stock = tuple(evolve(stock, cost=1) for stock in self._job.stock)
        planner = self._whole_planner(evolve(self._job, items=items, stock=stock))
        planner.improve(budget)
        node = Node(self._whole.formulation.program)
        for column in self._whole.reuser.solution(planner.units() or []):
            node.fix(column, max(math.ceil(node.need[row] / entry) for row, entry in column.entries if entry > 0))
        return {column: count for column, count in node.fixed.items() if count > 0}

    def _one_item_each(self) -> Solution:
        program, solution = self._whole.formulation.program, {}
        for row in range(len(self._whole.formulation.lots)):
            for source, piece in program.suppliers[row][:1]:
                if (index := source.pool.grid(piece, int(source.pool.most[piece]))) is not None:
                    column = source.column(index)
                    solution[column] = math.ceil(program.floors[row] / dict(column.entries)[row])
        return solution

    def _consider(self, solution: Solution | None, budget: Budget) -> None:
        search = self._whole.search
        if not solution or (exact := search.incumbent.made_exact(solution)).total() == math.inf:
            return
        units = [pattern for pattern, _ in assemble(self._whole.formulation, exact.fixed)]
        plan = make_plan(self._job, "solve", units)
        if plan.layouts <= self._most:
            self._offer(self._dated.plan_within(plan.patterns, budget) if self._dated else plan)

    def _offer(self, plan: Plan) -> None:
        if all(is_legal(self._job, pattern) for pattern in plan.patterns):
            self._best.offer(plan, self._version)


def _folded(patterns: tuple[Pattern, ...]) -> list[Pattern]:
    """With each short-loaded copy as its full layout."""
    return [p if p.short_of is None else evolve(patterns[p.short_of], count=p.count) for p in patterns]
