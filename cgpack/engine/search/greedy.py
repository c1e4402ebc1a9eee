"""Completes a partial solution one pattern at a time, each used as often as it can be."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Column, Program, Solution, Source
from cgpack.model.arrays import Floats, Ints
from cgpack.model.space import Layout
from cgpack.plugin.stop import Stop

Chooser = Callable[[Source, Ints, Ints], list[int]]  # source, values, caps → layouts in its pool
MOST_SOURCES = 8  # compared for one pattern
FULLEST = 0.9  # of a unit; strips seldom fill more


def complete(node: Node, worth: Floats, choose: Chooser | None = None, stop: Stop | None = None) -> Solution:
    """Fix columns in the node until no row needs more, or nothing can supply it.

    `worth` is what a unit of each row is taken to earn. Without a chooser, or once stopped, it does no search.
    """
    program = node.program
    if choose is None:
        _fill_strips(node)
    prices = (worth * (2**36 / (worth.max() or 1))).astype(np.int64) + 1
    fillers = {source.link: source for source in program.sources if source.optional}
    # Items from the largest down, then the layers that they filled.
    for row in np.lexsort((-worth, program.floors <= 0)).tolist():
        while node.need[row] > 0 and node.room[row] > 0 and (column := _best_column(node, row, prices, choose)):
            if choose and stop and stop():
                return complete(node, worth)
            hosts = [_take(node, column)]
            while hosts and choose:
                for offered, _ in hosts.pop().entries:
                    while offered in fillers and node.need[offered] < 0:
                        if not (guests := _candidates(node, fillers[offered], None, prices, choose)):
                            break
                        hosts.append(_take(node, max(guests, key=lambda guest: _earns(guest, prices))))
    may_leave_out = (program.floors <= program.slacks).all()
    return _without_homeless(program, node.fixed, prices) if may_leave_out else node.fixed


def _without_homeless(program: Program, solution: Solution, prices: Ints) -> Solution:
    """Layers are filled before their units, which can run out. The poorest give way, and then what lay in them."""
    node = Node(program, solution)
    for column in sorted(solution, key=lambda column: (-program.depth[column.source], _earns(column, prices))):
        link = column.source.link
        if link is not None and node.need[link] > 0:
            node.fix(column, -min(solution[column], int(node.need[link])))
    return {column: count for column, count in node.fixed.items() if count}


def _fill_strips(node: Node) -> None:
    """Strips take a time in proportion to the plan's size, where patterns one by one take its square."""
    program = node.program
    if program.slacks.any():
        return
    links = [source.link for source in program.sources if source.link is not None]
    units = (source for source in program.sources if source.link is None and source.rows.shape[1] == 1)
    whole = [source for source in units if not np.isin(source.rows, links).any()]
    for source in sorted(whole, key=lambda source: source.cost * source.pool.geometry.ceilings[0].mean()):
        wanted = _in_tallest_stacks(node, source)
        if not any(wanted) or source.pool.groups:
            continue
        for layout, count in source.pool.geometry.in_strips(wanted):
            column = source.column(source.pool.add(layout))
            within = all(amount <= source.pool.most[piece] for piece, amount in source.pool.counts[column.index])
            if not within or (count := min(count, node.affords(column))) < 1:
                break
            if count == 1 and (cheaper := _rest_on_cheaper(node, column, whole)):
                return node.fix(cheaper, 1)
            node.fix(column, count)


def _rest_on_cheaper(node: Node, last: Column, sources: list[Source]) -> Column | None:
    """If this column ends the order: the cheapest unit that would too. Among many offcuts, the LP finds it late."""
    if not _ends_order(node, last):
        return None
    lacking, tries = np.flatnonzero(node.need > 0), 0
    for source in sorted((source for source in sources if source.cost < last.source.cost), key=lambda each: each.cost):
        if source.pool.groups or not np.isin(lacking, source.rows).all():
            continue
        wanted = _in_tallest_stacks(node, source)
        if source.pool.geometry.ceilings[0] @ wanted > FULLEST or (wanted > source.pool.most).any():
            continue
        for layout, _ in islice(source.pool.geometry.in_strips(wanted), 1):
            if _ends_order(node, column := source.column(source.pool.add(layout))) and node.affords(column):
                return column
        if (tries := tries + 1) == 2 * MOST_SOURCES:
            break
    return None


def _ends_order(node: Node, column: Column) -> bool:
    supplied = dict(column.entries)
    return all(supplied.get(row, 0) >= node.need[row] for row in np.flatnonzero(node.need > 0).tolist())


def _in_tallest_stacks(node: Node, source: Source) -> list[int]:
    """How many of each piece meet the need. Stacks of several heights are pieces that supply one row."""
    need, wanted = np.maximum(node.need, 0).tolist(), [0] * len(source.rows)
    for piece in np.argsort(-source.entries[:, 0], kind="stable").tolist():
        row, holds = int(source.rows[piece, 0]), int(source.entries[piece, 0])
        if source.pool.most[piece]:
            wanted[piece], need[row] = divmod(need[row], holds)
    return wanted


def without_surplus(program: Program, solution: Solution) -> Solution:
    """An exact solution, for patterns from which surplus cannot simply be taken: what is cut away is packed again."""
    completed = complete(_cut_to_size(program, solution), program.sizes)
    return _cut_to_size(program, completed).fixed  # its last stacks may be higher than is needed


def _cut_to_size(program: Program, solution: Solution) -> Node:
    node = Node(program)
    for column, count in solution.items():
        while count and (index := _within_room(node, column)) is not None:
            kept = column.source.column(index)
            copies = min(count, max(node.wants(kept, node.room), 1))
            node.fix(kept, copies)
            count -= copies
    return node


def _within_room(node: Node, column: Column) -> int | None:
    """Stacks of several heights supply one row, and each may keep its own cap while together they pass the row's."""
    source, pool = column.source, column.source.pool
    if (index := pool.trimmed(column.index, node.caps(source))) is None or (source.entries[:, 0] == 1).all():
        return index
    supplies = list(zip(source.rows[:, 0].tolist(), source.entries[:, 0].tolist()))
    room, caps, spots = node.room.tolist(), np.zeros(len(supplies), np.int64), []
    for spot in sorted(pool.layouts[index].spots, key=lambda spot: (spot.z, spot.x, spot.y)):
        row, holds = supplies[spot.piece]
        if (taken := min(holds, room[row])) > 0:
            lowest = min(supply for supply in supplies if supply[0] == row and supply[1] >= taken)
            spot = spot._replace(piece=supplies.index(lowest))
            room[row] -= taken
            caps[spot.piece] += 1
        spots.append(spot)
    return pool.trimmed(pool.add(Layout(tuple(spots)), pool.authors[index]), caps)


def _take(node: Node, column: Column) -> Column:
    source = column.source
    affordable = node.affords(column, unless=None if source.optional else source.link)
    node.fix(column, min(max(node.wants(column, np.minimum(node.need, node.room)), 1), affordable))
    return column


def _best_column(node: Node, row: int, prices: Ints, choose: Chooser | None) -> Column | None:
    options: list[Column] = []
    compared = 0
    for source, piece in node.program.suppliers[row]:
        if found := _candidates(node, source, piece, prices, choose):
            options += found
            compared += 1
        if compared == MOST_SOURCES:
            break

    def merit(column: Column) -> float:
        link = column.source.link
        return _earns(column, prices) / (float(column.cost) or (1e-9 if link is None else int(prices[link])))

    return max(options, key=merit, default=None)


def _candidates(node: Node, source: Source, piece: int | None, prices: Ints, choose: Chooser | None) -> list[Column]:
    if any(node.need[row] - entry > 0 for row, entry in source.uses.items() if row != source.link):
        return []
    caps = node.caps(source, np.minimum(node.need, node.room))
    if not (caps.any() if piece is None else caps[piece]):
        return []
    layouts = choose(source, prices[source.rows[:, 0]] * source.entries[:, 0], caps) if choose else []
    if not layouts and piece is not None and (grid := source.pool.grid(piece, int(caps[piece]))) is not None:
        layouts = [grid]
    unless = None if source.optional else source.link
    return [column for column in map(source.column, layouts) if node.affords(column, unless) > 0]


def _earns(column: Column, prices: Ints) -> int:
    source = column.source
    own = ((next(iter(source.supplies[piece].items())), amount) for piece, amount in source.pool.counts[column.index])
    return sum(int(prices[row]) * entry * amount for (row, entry), amount in own)
