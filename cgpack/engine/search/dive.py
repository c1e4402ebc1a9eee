"""From a fractional solution to a whole one: fix columns, and price again under the caps that remain."""

import math
from collections.abc import Iterable

from cgpack.engine import tuning
from cgpack.engine.budget import Budget
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Column, Program
from cgpack.engine.master.restricted import EPSILON, MasterSolution
from cgpack.engine.search.column_generation import generate_columns
from cgpack.engine.search.greedy import complete
from cgpack.engine.search.steps import Shared, Steps, StoppingRule


def dive(shared: Shared, start: MasterSolution, rule: StoppingRule, budget: Budget) -> None:
    """A step that loses the target is taken back, and the next best is tried; but only a few times."""
    program, incumbent = shared.program, shared.incumbent
    node, lp, retries, hope = Node(program), start, tuning.DIVE_RETRIES, _hope(program, start)
    refused: set[Column] = set()
    while not lp.whole and not shared.stop():
        unsettled = sum(amount % 1 for amount in lp.amounts.values())
        trial = Node(program, node.fixed)
        rounded_up = []
        if refused or not _round_down(trial, lp):
            rounded_up = _round_up(trial, lp, 1 if refused else 1 + int(unsettled / tuning.DIVE_STEPS), refused)
            if not rounded_up:
                break
        keep_trimmed(trial, lp.amounts)
        steps_left = min((unsettled + 1) / 2, tuning.DIVE_STEPS)
        step_budget = budget.fraction(min(1, 1 / steps_left))
        after = generate_columns(Steps(shared, trial, -math.inf, rule, step_budget)).estimate
        if after is None:
            break
        reach = after.value if after.feasible else math.inf
        if (not after.feasible or reach > min(hope, incumbent.target)) and retries and not budget.spent():
            retries -= 1
            refused.add(rounded_up[0] if rounded_up else min(lp.amounts, key=lp.amounts.__getitem__))
        elif incumbent.solution and not after.feasible:
            break  # for want of time to price, perhaps; what is fixed may still make a better plan
        elif incumbent.solution and reach > incumbent.target:
            return
        else:
            node, lp, refused = trial, after, set()
    if shared.stop() and incumbent.is_bulky:
        return
    _round_down(node, lp)
    incumbent.offer(complete(node, program.sizes))


def keep_trimmed(node: Node, columns: Iterable[Column]) -> None:
    """Put into the pool what is left of these columns under the node's caps: they make good starting points."""
    caps = {}
    for column in columns:
        if column.source not in caps:
            caps[column.source] = node.caps(column.source)
        column.source.pool.trimmed(column.index, caps[column.source])
        column.source.pool.handed_down(column.index, caps[column.source])


def _hope(program: Program, start: MasterSolution) -> float:
    """The cost at which the dive aims."""
    if not program.whole_costs:
        return math.inf
    return float(program.round_up(start.value + program.unit_cost * tuning.DIVE_TOLERANCE)) + EPSILON


def _round_down(node: Node, lp: MasterSolution) -> bool:
    """Outer spaces go first, because an inner one can be fixed only once it is offered."""
    fixed = False
    for column in sorted(lp.amounts, key=lambda column: -node.program.depth[column.source]):
        count = min(math.floor(lp.amounts[column] + EPSILON), node.affords(column))
        if count > 0 and not node.program.removable:
            count = min(count, node.wants(column, node.room))
        if count > 0:
            node.fix(column, count)
            fixed = True
    return fixed


def _round_up(node: Node, lp: MasterSolution, most: int, refused: set[Column]) -> list[Column]:
    """Inner spaces go first, so that no outer one is opened while those on offer stand empty."""
    chosen: list[Column] = []
    for column in sorted(lp.amounts, key=lambda column: (column.source.link is None, -lp.amounts[column])):
        if column not in refused and node.affords(column) > 0 and (not chosen or node.wants(column, node.room) > 0):
            node.fix(column, 1)
            chosen.append(column)
        if len(chosen) == most:
            break
    return chosen
