"""A search for one job, which can say at any moment what it has."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

from attrs import Factory, define, evolve, frozen

from cgpack.engine.budget import Budget
from cgpack.engine.log import SearchLog
from cgpack.engine.master.node import Node
from cgpack.engine.pricing.dispatcher import Dispatcher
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
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.formulate.constraints import Constraints
from cgpack.planning.formulate.formulation import Formulation
from cgpack.planning.formulate.lots import lots_of
from cgpack.planning.formulate.reuse import Reuser, surviving_patterns
from cgpack.planning.formulate.spaces import Spaces
from cgpack.plugin.registry import Plugin
from cgpack.plugin.stop import CLOCK

RESERVE_PER_ITEM, MOST_IN_RESERVE = 5, 150
SEARCH_FRACTION = 0.98  # of the budget; the rest looks for fewer patterns ...
GATHER_FRACTION, GATHER_SHARE = 0.1, 0.6  # for the remnant of true shapes; the second, of the time left by a proof
POLISH_SECONDS, POLISH_SHARE = 0.025, 0.1  # ... but a quick solve must stay quick, so only for so much of its time


@define
class Caution:
    """Raised once a finished plan has failed its check. Each search then checks its own, and steps back if need be."""

    raised: bool = False


@frozen
class Context:
    """What every search of one run shares."""

    plugins: Sequence[Plugin]
    dispatcher: Dispatcher
    seed: int
    start_from: Plan | None = None
    caution: Caution = Factory(Caution)
    merges_lots: bool = True  # not where patterns are counted, since other names make another pattern
    reserves: dict[object, list[Pattern]] = Factory(dict)  # each search leaves its unused good patterns here


@frozen
class SearchState:
    objective: float | None
    bound: float
    proved: bool = False  # the bound meets the objective, or shows that no plan exists
    authors: Counter[str] = Factory(Counter)  # how many of the columns in use each plug-in found
    lateness: int | None = None


class Planner(Protocol):
    def improve(self, budget: Budget) -> None: ...

    def state(self) -> SearchState: ...

    def plan(self) -> Plan: ...


class ColumnPlanner:
    """Branch-and-price on one program."""

    def __init__(self, formulation: Formulation, context: Context) -> None:
        self.formulation, self._reserves, self._caution = formulation, context.reserves, context.caution
        self.search = Search(formulation.program, context.dispatcher, context.seed, SearchLog(formulation.objective))
        self._assembled: tuple[object, list[Pattern]] = None, []  # which takes seconds, with very many parts
        if context.start_from:
            self._start_from(context.start_from)

    def _start_from(self, old: Plan) -> None:
        """Its patterns join the pools, and what is left of it, made complete, is the plan to beat."""
        for pattern in surviving_patterns(old, self.formulation.job):
            self.reuser.column(pattern)
        if kept := self.reuser.solution(old.patterns if old.job.kind == self.formulation.job.kind else ()):
            program = self.formulation.program
            self.search.incumbent.offer(complete(Node(program, kept), program.sizes))

    def improve(self, budget: Budget) -> None:
        started = CLOCK.now()
        job = self.formulation.job
        gathers = kind_of(job).drawn and leaves_remnants(job) and self.formulation.goal == "solve"
        self.search.improve(budget.fraction(SEARCH_FRACTION - GATHER_FRACTION * gathers))
        if gathers and emptying.applies(self.search.incumbent):
            return self.search.gather_room(budget.fraction(GATHER_SHARE if self.search.proved else 1))
        if gathers:
            self.search.improve(budget.fraction(SEARCH_FRACTION))
        polish(self.search, budget.fraction(1, at_most=POLISH_SECONDS + POLISH_SHARE * (CLOCK.now() - started)))
        if runs := fewest_dies(self.search):
            self.search.incumbent.settle_for(runs)
        if not (self.search.proved or self.search.stuck or self.search.incumbent.is_bulky):
            self._reserves[self.formulation.lots] = self._good_patterns()

    def _good_patterns(self) -> list[Pattern]:
        """Those of least reduced cost. They were dear to find, and a changed order will want some of them."""
        formulation, root = self.formulation, self.search.best_root
        most = min(RESERVE_PER_ITEM * len(formulation.lots), MOST_IN_RESERVE)
        columns = (
            promising_columns(formulation.program, root, math.inf, most) if root and formulation.goal == "solve" else []
        )
        whole = (column for column in columns[:most] if formulation.pattern_types[column.source].whole)
        patterns = [evolve(pattern, count=0) for column in whole for pattern, _ in assemble(formulation, {column: 1})]
        return patterns[: MOST_IN_RESERVE * 50 // max((len(pattern.placements) for pattern in patterns), default=1)]

    def adopt(self, patterns: Sequence[Pattern]) -> None:
        """Add whole units that were found elsewhere to the pools, and as the plan if they are a better one."""
        self.search.incumbent.offer(self.reuser.solution(patterns))

    @cached_property
    def reuser(self) -> Reuser:
        return Reuser(self.formulation)

    def take_bound(self, bound: float) -> None:
        """A bound on the objective that a relaxation of the job has proved."""
        self.search.outside_bound = self.formulation.cost(bound)

    def state(self) -> SearchState:
        formulation, search = self.formulation, self.search
        solution, cost = search.incumbent.solution, search.incumbent.cost
        objective = None if solution is None else formulation.objective(cost)
        authors = Counter(column.source.pool.authors[column.index] for column in solution or ())
        return SearchState(objective, formulation.objective(search.bound), search.proved, authors)

    def units(self) -> list[Pattern] | None:
        for solution in reversed(list(self.search.incumbent.history)):
            known, units = self._assembled
            if solution is not known:
                units = [pattern for pattern, _ in assemble(self.formulation, solution)]
                self._assembled = solution, units
            if not self._caution.raised or all(is_legal(self.formulation.job, unit) for unit in units):
                return list(units)
        return None

    def plan(self) -> Plan:
        state = self.state()
        plan = make_plan(self.formulation.job, self.formulation.goal, self.units(), state.bound, state.proved)
        return plan if plan.found else evolve(plan, notes=(self.shortage(),))

    def shortage(self) -> str:
        """What the nearest attempt left over, and which stock ran out."""
        formulation, need = self.formulation, self.search.incumbent.least_need.tolist()
        left = [f"{short} of {lot.item.name!r}" for lot, short in zip(formulation.lots, need) if short > 0]
        limits = [
            f"{stock.available} of {stock.name!r}" for stock in formulation.job.stock if stock.available is not None
        ]
        cause = "There is too little stock" if self.search.proved else "No plan was found within the stock"
        if limits:
            cause += f": only {', '.join(limits[:10])} available"
        leftover = f" The nearest attempt is short of room for {', '.join(left[:10])}." if left else ""
        return f"{cause}.{leftover}"


def solve_step(job: Job, context: Context, budget: Budget) -> list[Pattern]:
    """The units for a flat job on unlimited stock, as one step of a larger method."""
    planner = ColumnPlanner(
        Spaces(context.plugins).linked(Constraints(job, lots_of(job, "solve"))),
        evolve(context, start_from=None, reserves={}),
    )
    planner.improve(budget)
    return planner.units() or []
