"""Fewer distinct patterns, at no cost or at as little as can be found."""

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
FREE_TRIES = 6


def layouts_in(solution: Iterable[Column]) -> int:
    return len({(column.source.pool, column.index) for column in solution})


def polish(search: Search, budget: Budget) -> None:
    """Among solutions of the incumbent's cost, look for one with fewer layouts."""
    incumbent = search.incumbent
    solution = incumbent.solution
    if not solution or not 1 < len(solution) <= MOST_TO_POLISH or sum(solution.values()) < 1.5 * len(solution):
        return
    while not budget.stop() and (merged := merge_two(search, solution, budget, free=True)):
        incumbent.offer(solution := merged)
    root = search.best_root
    if not budget.stop() and sum(solution.values()) > 3 * len(solution) > 6:
        columns = [*solution, *(root.amounts if root else ())]
        incumbent.offer(fewest_layouts(search.program, columns, solution, len(solution), budget) or solution)


def fewest_layouts(
    program: Program, columns: Iterable[Column], start: Solution | None, most: int, budget: Budget
) -> Solution | None:
    """The cheapest solution over at most that many of the columns' layouts, and then the one with the fewest."""
    model, counts = integer_model(program, list(dict.fromkeys(columns)))
    tiebreak = (1 if program.whole_costs else 1e-6) / program.unit_cost / (most + 1)
    in_use = {
        key: model.addVar(vtype="B", obj=tiebreak) for key in dict.fromkeys((c.source.pool, c.index) for c in counts)
    }
    for column, count in counts.items():
        enough = max(math.ceil(program.rows[row].floor / entry) for row, entry in column.entries if entry > 0)
        limit = max(min(enough or column.source.limit, column.source.limit), (start or {}).get(column, 0))
        model.addCons(count <= limit * in_use[column.source.pool, column.index])
    model.addCons(quicksum(in_use.values()) <= most)
    if start and layouts_in(start) <= most:
        hint = model.createPartialSol()
        for column, count in counts.items():
            model.setSolVal(hint, count, start.get(column, 0))
        model.addSol(hint)
    return solve_model(model, counts, budget)


def merge_two(search: Search, solution: Solution, budget: Budget, free: bool) -> Solution | None:
    """Replace two patterns by one new one, used just often enough. Unless `free`, that may take more units."""
    cost = Node(search.program, solution).total()
    for tried, (rest, source, need, uses) in enumerate(_merges(search.program, solution, free)):
        if budget.stop() or tried == (FREE_TRIES if free else 10 * FREE_TRIES):
            break
        while not budget.stop():
            counts = -(-need // uses)
            if (counts <= source.pool.most).all() and (
                index := layout_holding(search.pricing, source.pool, counts, budget)
            ) is not None:
                column = source.column(index)
                merged = rest | {column: rest.get(column, 0) + uses}
                if (total := Node(search.program, merged).total()) <= cost or (not free and total < math.inf):
                    return merged
                break
            if free or uses >= need.max():
                break
            uses = _next_change(need, uses)
    return None


def _merges(program: Program, solution: Solution, free: bool) -> Iterator[tuple[Solution, Source, Ints, int]]:
    """For each pair: the solution without it, the pieces that it must supply, and likely uses; best first."""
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
        shares, uses = source.pool.geometry.ceilings, solution[pair[0]] + solution[pair[1]]
        # Circles seldom fit if they take more of a ceiling than the patterns found so far.
        fullest = 1 if free else max((shares @ source.pool.row(c.index)).max() for c in solution if c.source is source)
        enough = uses
        while (crowded := (shares @ -(-need // enough)).max() > fullest + 1e-9) and not free and enough < need.max():
            enough = _next_change(need, enough)
        one_of_each = np.minimum(need, 1)
        is_hopeless = crowded and (free or (shares @ one_of_each).max() > 1)
        if need.any() and not is_hopeless:
            ranked.append(((enough - uses, (shares @ -(-need // enough)).max()), pair, need, enough))
    for _, pair, need, uses in sorted(ranked, key=lambda entry: entry[0]):
        yield {column: count for column, count in solution.items() if column not in pair}, pair[0].source, need, uses


def _next_change(need: Ints, uses: int) -> int:
    """The next number of uses at which the pattern needs fewer of some piece."""
    each = -(-need // uses)
    return int((-(-need[each > 1] // (each[each > 1] - 1))).min())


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
    return runs if affordable and len(runs) < len(solution) else None
