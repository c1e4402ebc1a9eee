"""The best whole solution among known columns, by SCIP. It finds plans, and proves nothing."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from pyscipopt import Model, quicksum

from cgpack.engine.budget import Budget
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Column, Program
from cgpack.engine.master.restricted import MasterSolution
from cgpack.engine.pricing.rounds import Prices
from cgpack.engine.search.incumbent import Incumbent
from cgpack.engine.tuning import POOL_MIP_SECONDS_PER_COLUMN
from cgpack.plugin.scip import optimize

NODES_WITHOUT_CLOCK = 200
LEEWAY = 0.25  # above a whole target, so that SCIP's tolerance cuts off no solution that meets it
Key = TypeVar("Key")


def improve_from_pool(incumbent: Incumbent, root: MasterSolution, budget: Budget) -> None:
    program = incumbent.program
    columns = promising_columns(program, root, incumbent.target - root.value, 10 * len(program.rows) + 300)
    if budget.timed and budget.stop.remaining() < POOL_MIP_SECONDS_PER_COLUMN * len(columns):
        return
    model, counts = integer_model(program, columns)
    if incumbent.cost < math.inf:
        limit = incumbent.target + LEEWAY if program.whole_costs else incumbent.target
        model.setObjlimit(limit / program.unit_cost)
    if solution := solve_model(model, counts, budget):
        incumbent.offer(solution)


def promising_columns(program: Program, root: MasterSolution, gap: float, most: int) -> list[Column]:
    """The columns of least reduced cost. One above the gap cannot be part of a solution within it."""
    prices, ranked = Prices.from_duals(program, root.duals), []
    for source, subproblem in Node(program).subproblems().items():
        losses = (prices.beat(source) - source.pool.worth(source.values(prices.rows))) / prices.scale
        best = np.argsort(losses, kind="stable")[:most]
        within_gap = best[subproblem.allowed(best) & (losses[best] <= gap + 1e-6)]
        ranked += [(losses[at], source, at) for at in within_gap.tolist()]
    ranked.sort(key=lambda entry: entry[0])
    return list(dict.fromkeys([*root.amounts, *(source.column(at) for _, source, at in ranked[:most])]))


def integer_model(program: Program, columns: Sequence[Column]) -> tuple[Any, dict[Column, Any]]:
    model = Model()
    model.hideOutput()
    counts = {column: model.addVar(vtype="I", obj=float(column.cost) / program.unit_cost) for column in columns}
    terms = defaultdict(list)
    for column, count in counts.items():
        for index, entry in column.entries:
            terms[index].append(entry * count)
    for index, row in enumerate(program.rows):
        supply = quicksum(terms[index])
        slack = model.addVar(ub=row.slack, obj=row.slack_cost / program.unit_cost)
        model.addCons(supply + slack >= row.floor)
        if not program.removable and row.floor > 0 and terms[index]:
            model.addCons(supply <= row.useful)
    return model, counts


def solve_model(model: Any, counts: dict[Key, Any], budget: Budget) -> dict[Key, int] | None:
    if not budget.timed:
        model.setLongintParam("limits/totalnodes", NODES_WITHOUT_CLOCK)
    model.setIntParam("separating/maxroundsroot", 5)
    model.setIntParam("presolving/maxrestarts", 0)
    optimize(model, budget.stop)
    if not model.getNSols():
        return None
    best = model.getBestSol()
    return {key: amount for key, count in counts.items() if (amount := round(best[count]))}
