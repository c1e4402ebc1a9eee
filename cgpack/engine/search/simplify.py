"""Fewer distinct patterns, at no cost."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np
from pyscipopt import quicksum

from cgpack.engine.budget import Budget
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Column, Program, Solution, Source
from cgpack.engine.pricing.holding import layout_holding
from cgpack.engine.search.pool_mip import integer_model, solve_model
from cgpack.engine.search.turns import Search
from cgpack.model.arrays import Ints

MOST_TO_POLISH = 60  # patterns; a plan with more is not one that a crew repeats
PAIRS_AMONG = 25  # only the rarest patterns are merged
MERGES_TRIED = 6


def polish(search: Search, budget: Budget) -> None:
    """Among solutions of the incumbent's cost, look for one with fewer layouts."""
    incumbent = search.incumbent
    solution = incumbent.solution
    if not solution or not 1 < len(solution) <= MOST_TO_POLISH or sum(solution.values()) < 1.5 * len(solution):
        return
    while not budget.stop() and (merged := merge_two(search, solution, budget)):
        incumbent.offer(solution := merged)
    root = search.best_root
    if not budget.stop() and sum(solution.values()) > 3 * len(solution) > 6:
        columns = [*solution, *(root.amounts if root else ())]
        incumbent.offer(fewest_layouts(search.program, columns, solution, budget) or solution)


def fewest_layouts(program: Program, columns: Iterable[Column], start: Solution, budget: Budget) -> Solution | None:
    """The cheapest solution over the columns with no more layouts than the start, and then the one with the fewest."""
    most = len(start)
    model, counts = integer_model(program, list(dict.fromkeys(columns)))
    tiebreak = (1 if program.whole_costs else 1e-6) / program.unit_cost / (most + 1)
    in_use = {
        key: model.addVar(vtype="B", obj=tiebreak) for key in dict.fromkeys((c.source.pool, c.index) for c in counts)
    }
    for column, count in counts.items():
        enough = max(math.ceil(program.rows[row].floor / entry) for row, entry in column.entries if entry > 0)
        limit = max(min(enough or column.source.limit, column.source.limit), start.get(column, 0))
        model.addCons(count <= limit * in_use[column.source.pool, column.index])
    model.addCons(quicksum(in_use.values()) <= most)
    hint = model.createPartialSol()
    for column, count in counts.items():
        model.setSolVal(hint, count, start.get(column, 0))
    model.addSol(hint)
    return solve_model(model, counts, budget)


def merge_two(search: Search, solution: Solution, budget: Budget) -> Solution | None:
    """Replace two patterns by one new one, used as often as both were."""
    cost = Node(search.program, solution).total()
    for rest, source, counts, uses in _merges(search.program, solution)[:MERGES_TRIED]:
        if budget.stop():
            break
        if (counts > source.pool.most).any():
            continue
        if (index := layout_holding(search.pricing, source.pool, counts, budget)) is not None:
            column = source.column(index)
            merged = rest | {column: rest.get(column, 0) + uses}
            if Node(search.program, merged).total() <= cost:
                return merged
    return None


def _merges(program: Program, solution: Solution) -> list[tuple[Solution, Source, Ints, int]]:
    """For each pair: the solution without it, what one pattern in its place must hold, and its uses; roomiest first."""
    rarest = sorted((c for c in solution if c.source.link is None and not c.source.pool.coil), key=solution.__getitem__)
    whole, ranked = Node(program, solution), []
    for pair in combinations(rarest[:PAIRS_AMONG], 2):
        source = pair[0].source
        if pair[1].source is not source:
            continue
        row_need = whole.need.copy()
        for column in pair:
            for row, entry in column.entries:
                row_need[row] += entry * solution[column]
        rows, first = np.unique(source.rows[:, 0], return_index=True)
        need = np.zeros(len(source.rows), np.int64)
        need[first] = np.maximum(-(-row_need[rows] // source.entries[first, 0]), 0)
        uses = solution[pair[0]] + solution[pair[1]]
        counts = -(-need // uses)
        fullness = (source.pool.geometry.ceilings @ counts).max()
        if need.any() and fullness <= 1 + 1e-9:
            rest = {column: count for column, count in solution.items() if column not in pair}
            ranked.append((fullness, (rest, source, counts, uses)))
    return [merge for _, merge in sorted(ranked, key=lambda entry: entry[0])]


def fewest_dies(search: Search) -> Solution | None:
    """The LP's own strokes, each run rounded up; if that needs fewer dies, which are dearer than a stroke each."""
    root, solution = search.best_root, search.incumbent.solution
    if not (root and solution and root.feasible) or not all(c.source.pool.coil for c in (*root.amounts, *solution)):
        return None
    runs = {column: math.ceil(amount - 1e-6) for column, amount in root.amounts.items() if amount > 1e-6}
    for column in sorted(runs, key=runs.__getitem__):  # the others' last strokes may cover a short run
        others = {other: count for other, count in runs.items() if other is not column}
        runs = others if Node(search.program, others).total() < math.inf else runs
    total = Node(search.program, runs).total()
    affordable = total <= search.incumbent.cost + sum(column.cost for column in runs)
    if not affordable or len(runs) >= len(solution):
        return None
    for die in list(runs):
        runs = min(_with_smaller_die(search.program, runs, die), key=lambda each: Node(search.program, each).total())
    return runs


def _with_smaller_die(program: Program, runs: Solution, die: Column) -> Iterator[Solution]:
    """The runs as they are, and with each such die for the same blanks.

    To the LP a die is as good as two of it in one stroke. But the larger wastes more in its last stroke.
    """
    yield runs
    others = {other: count for other, count in runs.items() if other is not die}
    need, rows = Node(program, others).need, dict(die.entries).keys()
    for column in map(die.source.column, range(len(die.source.pool.layouts))):
        if column.cost < die.cost and dict(column.entries).keys() == rows and column not in others:
            strokes = max(math.ceil(need[row] / entry) for row, entry in column.entries if entry > 0)
            yield others | {column: max(strokes, 1)}
