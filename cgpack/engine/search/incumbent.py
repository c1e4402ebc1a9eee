"""The best solution so far."""

import math
from collections import deque

from cgpack.engine.log import SearchLog
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Cost, Program, Solution
from cgpack.engine.search.greedy import without_surplus
from cgpack.engine.tuning import BULKY

KEPT = 20
LEAST_GAIN = 1e-7  # where costs are not whole, a smaller relative gain is not worth a search


class Incumbent:
    def __init__(self, program: Program, log: SearchLog) -> None:
        self.program, self._log = program, log
        self.solution: Solution | None = None
        self.cost: Cost | float = math.inf
        self.history: deque[Solution] = deque(maxlen=KEPT)  # the latest solutions, in case finishing spoils the best
        self.least_need = program.floors  # what the nearest failed attempt left unmet

    def made_exact(self, solution: Solution) -> Node:
        """Surplus stays where it can be taken out later. Elsewhere it is cut away now."""
        node = Node(self.program, {column: count for column, count in solution.items() if count})
        if self.program.removable or (node.room >= 0).all():
            return node
        return Node(self.program, without_surplus(self.program, node.fixed))

    def offer(self, solution: Solution, wins_ties: bool = False) -> None:
        node = self.made_exact(solution)
        cost = node.total()
        if self.solution is None and node.need.clip(0).sum() < self.least_need.clip(0).sum():
            self.least_need = node.need
        if cost < self.cost:
            self._log.incumbent(cost)
        is_simpler = self.solution and (wins_ties or len(node.fixed) < len(self.solution))
        if cost < self.cost or (cost == self.cost and is_simpler):
            self.solution, self.cost = node.fixed, cost
            self.history.append(node.fixed)

    def replace(self, solution: Solution) -> None:
        """With one that may cost a little more, and is better in another way."""
        self.solution, self.cost = solution, Node(self.program, solution).total()
        self.history.append(solution)

    @property
    def is_bulky(self) -> bool:
        """Whether it has so many parts that one more step, once the time is up, would overrun the limit."""
        return sum(len(column.source.pool.layouts[column.index].spots) for column in self.solution or ()) > BULKY

    @property
    def target(self) -> float:
        """The highest LP value from which a better solution could still come."""
        if self.program.whole_costs:
            return float(self.cost - 1) + min(1e-6 * self.program.unit_cost, 0.5)
        return float(self.cost) * (1 - LEAST_GAIN)

    def meets(self, bound: Cost | float) -> bool:
        """Whether the bound proves that nothing better exists."""
        return self.program.round_up(bound) >= (self.cost if self.program.whole_costs else self.target)

    def beats(self, bound: Cost | float) -> bool:
        """Whether it is below the bound by more than rounding, which no true bound allows."""
        return self.cost < (bound if self.program.whole_costs else bound * (1 - 10 * LEAST_GAIN))
