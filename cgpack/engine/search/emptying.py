"""Takes the emptiest unit out of the best plan, and asks the searches to find room for its pieces in the others."""

import math

import numpy as np

from cgpack.engine import tuning
from cgpack.engine.budget import Budget
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Column, Solution
from cgpack.engine.pricing.rounds import Pricing
from cgpack.engine.pricing.serving import PoolPricer
from cgpack.engine.search.greedy import Chooser, complete
from cgpack.engine.search.incumbent import Incumbent
from cgpack.model.arrays import Floats
from cgpack.plugin.contract import Pace, Request


def applies(incumbent: Incumbent) -> bool:
    """To plain plans of so few units that one matters. There, rounding the LP loses most."""
    program, units = incumbent.program, sum((incumbent.solution or {}).values())
    plain = all(s.link is None and (s.entries == 1).all() and s.rows.shape[1] == 1 for s in program.sources)
    simple = plain and program.whole_costs and program.removable and not program.slacks.any()
    return simple and 1 < units <= tuning.MOST_UNITS_TO_EMPTY


class Emptying:
    """A unit may take pieces that are left over, and give up smaller ones for them. It goes on where it stopped."""

    def __init__(self, incumbent: Incumbent, pricing: Pricing) -> None:
        self._incumbent, self._pricing, self._program = incumbent, pricing, incumbent.program
        self._units: list[Column] = []
        self._cost: object = None  # of the plan that they come from
        self._worth = self._program.sizes**tuning.EMPTYING_POWER
        self._least: tuple[float, list[Column]] = math.inf, []  # the least size that was left over, and how
        self._effort = 1.0

    def run(self, budget: Budget, patience: float) -> None:
        """Until so many passes over all units have been fruitless."""
        while patience > 0 and not budget.spent() and applies(self._incumbent):
            if self._cost != self._incumbent.cost:
                self._take_one_out()
            before = self._left_over(self._units) @ self._program.sizes
            self._pass(budget)
            left = self._left_over(self._units)
            self._worth *= np.where(left, tuning.LEFT_OVER_GROWTH, 1)
            if left @ self._program.sizes < self._least[0]:
                self._least = left @ self._program.sizes, self._units
            if left @ self._program.sizes >= before:
                patience -= 1
                self._effort = min(self._effort * tuning.EFFORT_GROWTH, tuning.MOST_EMPTYING_EFFORT)
            if not left.any():
                self._incumbent.offer(_solution(self._units))
                self._cost = None

    def gather(self, choose: Chooser) -> None:
        """What is still left over goes on one unit again, which is emptier than it was."""
        best, (left, units) = self._incumbent.solution, self._least
        if not best or self._cost != self._incumbent.cost:
            return
        if left < self._left_over(self._without_emptiest(best)) @ self._program.sizes:
            whole = complete(Node(self._program, _solution(units)), self._program.sizes, choose)
            self._incumbent.offer(whole, wins_ties=True)

    def _take_one_out(self) -> None:
        self._units, self._cost = self._without_emptiest(self._incumbent.solution or {}), self._incumbent.cost
        self._worth, self._least = self._program.sizes**tuning.EMPTYING_POWER, (math.inf, [])

    def _without_emptiest(self, solution: Solution) -> list[Column]:
        units = [column for column, count in solution.items() for _ in range(count)]
        options = (_without(units, column) for column in solution)
        return min(options, key=lambda others: float(self._left_over(others) @ self._program.sizes))

    def _left_over(self, units: list[Column]) -> Floats:
        return Node(self._program, _solution(units)).need.clip(0).astype(float)

    def _pass(self, budget: Budget) -> None:
        dispatcher = self._pricing.dispatcher
        order = self._pricing.random.permutation(max(len(self._units), dispatcher.cores.count)) % len(self._units)
        for first in range(0, len(order), dispatcher.cores.count):
            if budget.spent() or not self._left_over(self._units).any():
                break
            budget.spend_round()
            places = order[first : first + dispatcher.cores.count].tolist()
            calls = [(place, call) for place in places for call in self._calls(place, budget)]
            for (place, _), answer in zip(calls, dispatcher.ask([call for _, call in calls])):
                for column in map(self._units[place].source.column, answer.layouts):
                    trial = [*self._units[:place], column, *self._units[place + 1 :]]
                    if (self._left_over(trial) - self._left_over(self._units)) @ self._worth < 0:
                        self._units = trial

    def _calls(self, place: int, budget: Budget) -> list[tuple[PoolPricer, Request]]:
        unit, rest = self._units[place], Node(self._program, _solution(_without(self._units, self._units[place])))
        source, pool = unit.source, unit.source.pool
        caps = rest.caps(source, rest.need)
        values = (self._worth[source.rows[:, 0]] * (2**30 / self._worth.max())).astype(np.int64) + 1
        kept = pool.trimmed(unit.index, caps)
        known, beat = ([], 0) if kept is None else ([pool.layouts[kept]], int(values @ pool.row(kept)))
        searches = (pricer for pricer in self._pricing.dispatcher.pricers(pool) if pricer.pace == Pace.SEARCH)
        request = Request(
            values, caps, beat, known, effort=self._effort, random=self._pricing.spawn(), stop=budget.stop
        )
        return [(pricer, request) for pricer in searches][:1]


def _without(units: list[Column], column: Column) -> list[Column]:
    place = units.index(column)
    return units[:place] + units[place + 1 :]


def _solution(units: list[Column]) -> Solution:
    return {column: units.count(column) for column in dict.fromkeys(units)}
