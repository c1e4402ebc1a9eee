"""Branch-and-price on one program, in the job's terms."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.log import SearchLog
from cgpack.engine.master.node import Node
from cgpack.engine.search import emptying
from cgpack.engine.search.greedy import complete
from cgpack.engine.search.pool_mip import promising_columns
from cgpack.engine.search.simplify import fewest_dies, polish
from cgpack.engine.search.turns import Search
from cgpack.kinds.checker import is_legal
from cgpack.kinds.handling import leaves_remnants
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.finish.assembly import assemble
from cgpack.planning.finish.plans import Bounds, make_plan
from cgpack.planning.formulate.constraints import Constraints
from cgpack.planning.formulate.formulation import Formulation
from cgpack.planning.formulate.lots import lots_of
from cgpack.planning.formulate.reuse import Reuser, surviving_patterns
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.searches.planner import Context, Planner, SearchState
from cgpack.plugin.stop import CLOCK
from cgpack.time_shares import ColumnShares

RESERVE_PER_ITEM, MOST_IN_RESERVE, MOST_PARTS_IN_RESERVE = 5, 150, 7500
MOST_NAMED = 10  # items or stocks, in a note


class ColumnPlanner(Planner):
    def __init__(self, formulation: Formulation, context: Context) -> None:
        self.job, self.formulation, self.context = formulation.job, formulation, context
        self.search = Search(formulation.program, context.dispatcher, context.seed, SearchLog(formulation.objective))
        self._assembled: tuple[object, list[Pattern]] = None, []  # which takes seconds, with very many parts
        if context.start_from:
            self._start_from(context.start_from)

    def _start_from(self, old: Plan) -> None:
        """Its patterns join the pools, and what is left of it, made complete, is the plan to beat."""
        for pattern in surviving_patterns(old, self.job):
            self.reuser.column(pattern)
        self.complete(old.patterns if old.job.kind == self.job.kind else ())

    def complete(self, patterns: Sequence[Pattern]) -> None:
        """As `offer`, for units that may hold only a part of the order. The rest is added with no search."""
        if kept := self.reuser.solution(patterns):
            program = self.formulation.program
            self.search.incumbent.offer(complete(Node(program, kept), program.sizes))

    def improve(self, budget: Budget) -> None:
        started, search = CLOCK.now(), self.search
        if kind_of(self.job).drawn and leaves_remnants(self.job) and self.formulation.goal == "solve":
            search.improve(budget.fraction(ColumnShares.SEARCH_BEFORE_GATHERING))
            if emptying.applies(search.incumbent):
                seconds = ColumnShares.GATHERING_CAP.after(CLOCK.now() - started) if search.proved else math.inf
                return search.gather_room(budget.fraction(1, seconds))
        search.improve(budget.fraction(ColumnShares.SEARCH))
        polish(search, budget.fraction(1, at_most=ColumnShares.POLISH_CAP.after(CLOCK.now() - started)))
        if runs := fewest_dies(search):
            search.incumbent.replace(runs)
        if not (search.proved or search.stuck or search.incumbent.is_bulky):
            self.context.reserves[self.formulation.lots] = self._good_patterns()

    def _good_patterns(self) -> list[Pattern]:
        """Those of least reduced cost. They were dear to find, and a changed order will want some of them."""
        formulation, root = self.formulation, self.search.best_root
        if root is None or formulation.goal != "solve":
            return []
        most = min(RESERVE_PER_ITEM * len(formulation.lots), MOST_IN_RESERVE)
        columns = promising_columns(formulation.program, root, math.inf, most)[:most]
        whole = (column for column in columns if formulation.pattern_types[column.source].whole)
        patterns = [evolve(pattern, count=0) for column in whole for pattern, _ in assemble(formulation, {column: 1})]
        largest = max((len(pattern.placements) for pattern in patterns), default=1)
        return patterns[: MOST_PARTS_IN_RESERVE // largest]

    def offer(self, patterns: Sequence[Pattern]) -> None:
        """They join the pools, and become the plan if they are a better one."""
        self.search.incumbent.offer(self.reuser.solution(patterns))

    def adopt(self, patterns: Sequence[Pattern]) -> None:
        """What comes from outside also gives a search that is stuck something to try."""
        if patterns:
            self.offer(patterns)
            self.search.stuck = False

    @cached_property
    def reuser(self) -> Reuser:
        return Reuser(self.formulation)

    def take_bound(self, bound: float) -> None:
        """A bound on the objective that a relaxation of the job has proved."""
        self.search.outside_bound = self.formulation.cost(bound)

    def state(self) -> SearchState:
        incumbent = self.search.incumbent
        solution, cost = incumbent.solution, incumbent.cost
        objective = None if solution is None else self.formulation.objective(cost)
        authors = Counter(column.source.pool.authors[column.index] for column in solution or ())
        return SearchState(objective, authors=authors, ended=self.search.proved)

    @property
    def bound(self) -> float:
        return self.formulation.objective(self.search.bound)

    def bounds(self, lateness: int) -> Bounds:
        return Bounds(self.bound, closed=self.search.proved)

    def units(self, cautious: bool = False) -> list[Pattern] | None:
        for solution in reversed(list(self.search.incumbent.history)):
            known, units = self._assembled
            if solution is not known:
                units = [pattern for pattern, _ in assemble(self.formulation, solution)]
                self._assembled = solution, units
            if not cautious or all(is_legal(self.job, unit) for unit in units):
                return list(units)
        return None

    def plan(self, cautious: bool = False) -> Plan:
        plan = make_plan(self.job, self.formulation.goal, self.units(cautious))
        return plan if plan.found else evolve(plan, notes=(self._shortage(),))

    def _shortage(self) -> str:
        """What the nearest attempt left over, and which stock ran out."""
        need = self.search.incumbent.least_need.tolist()
        left = [f"{short} of {lot.item.name!r}" for lot, short in zip(self.formulation.lots, need) if short > 0]
        limits = [f"{stock.available} of {stock.name!r}" for stock in self.job.stock if stock.available is not None]
        words = "There is too little stock" if self.search.proved else "No plan was found within the stock"
        if limits:
            words += f": only {', '.join(limits[:MOST_NAMED])} available"
        if left:
            words += f". The nearest attempt is short of room for {', '.join(left[:MOST_NAMED])}"
        return f"{words}."


def order_constraints(job: Job) -> Constraints:
    return Constraints(job, lots_of(job, "solve"))


def solve_step(job: Job, context: Context, budget: Budget) -> list[Pattern]:
    """The units for a flat job on unlimited stock, as one step of a larger method."""
    formulation = Spaces(context.plugins).linked(order_constraints(job))
    planner = ColumnPlanner(formulation, evolve(context, start_from=None, reserves={}))
    planner.improve(budget)
    return planner.units() or []
