"""The bound from geometry alone, which needs no plug-in."""

import math

import numpy as np

from cgpack.engine.master.lagrangian import lagrangian_bound
from cgpack.engine.master.lp import Entries, LinearProgram
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Cost, Program, Source
from cgpack.model.arrays import Floats, Ints
from cgpack.plugin.stop import Stop

MOST_ENTRIES = 400_000  # of the LP; a larger one takes longer than its bound is worth
PENALTY = 1e5  # the cost of leaving a row unmet, which keeps the LP feasible


def plain_bound(program: Program) -> Cost | float:
    """Price each item by its size, or by its value where it may be left out, and ask the ceilings."""
    root = Node(program)
    bound: Cost | float = 0
    for guess in (program.sizes, np.array([row.slack_cost for row in program.rows], float)):
        prices = np.where(program.floors > 0, guess, 0)
        if prices.any():
            bound = max(bound, lagrangian_bound(root, root.subproblems(), _whole(prices, 2**28), {}, {}))
    return bound


def ceiling_bound(program: Program, stop: Stop) -> Cost | float:
    """The best prices for the ceilings, from an LP in which a source may make any mix of pieces under all of them."""
    sources = [source for source in program.sources if not source.spare]
    if sum(len(source.supplies) for source in sources) > MOST_ENTRIES / 10:
        return 0
    shares = {source: source.pool.geometry.ceilings for source in sources if not stop()}
    if len(shares) < len(sources) or sum(table.size for table in shares.values()) > MOST_ENTRIES:
        return 0
    answer = _mixing_program(program, shares).solve(stop.remaining())
    if answer is None or not (duals := answer[2])[: len(program.rows)].any():
        return 0
    first = len(program.rows)
    for source, table in shares.items():
        # A weighted mean of ceilings is a ceiling, and the LP's duals say which one is tight at its prices.
        weights = duals[first : first + len(table)]
        if weights.any():
            shares[source] = np.vstack([table, weights @ table / weights.sum() * (1 - 1e-12)])
        first += len(table)
    root = Node(program)
    return lagrangian_bound(root, root.subproblems(), _whole(duals[: len(program.rows)], 2**36), {}, shares)


def _mixing_program(program: Program, shares: dict[Source, Floats]) -> LinearProgram:
    lp = LinearProgram([*program.floors, *[0] * sum(map(len, shares.values()))])
    slack_rows = [index for index, row in enumerate(program.rows) if row.slack]
    columns: list[Entries] = [[(row, 1)] for row in (*slack_rows, *range(len(program.rows)))]
    costs = [program.rows[row].slack_cost / program.unit_cost for row in slack_rows] + [PENALTY] * len(program.rows)
    first = len(program.rows)
    for source, table in shares.items():
        columns.append([*source.uses.items(), *((first + k, 1) for k in range(len(table)))])
        costs.append(source.cost / program.unit_cost)
        for supply, piece_shares in zip(source.supplies, table.T.tolist()):
            columns.append([*supply.items(), *((first + k, -share) for k, share in enumerate(piece_shares) if share)])
            costs.append(0)
        first += len(table)
    lp.add_columns(columns, costs)
    return lp


def _whole(prices: Floats, largest: int) -> Ints:
    """Scaled by a power of two, so that the highest lies between half of `largest` and all of it."""
    return (prices * math.ldexp(largest, -math.frexp(prices.max())[1])).astype(np.int64)
