"""Guillotine layouts as trees of boards. A board is as small as its parts, so all slack is free for the next part.

A new part joins any board, beside it or above it, as in Fleszar's insertion heuristics.
"""

from cgpack.plugin import lean_kernel
from cgpack_ruin.records import (
    ABOVE,
    BESIDE,
    CUT,
    GONE,
    LARGEST,
    LENGTH,
    PART,
    PLACES,
    ROW,
    ROWS,
    SPAN,
    STOCK,
    WIDTH,
    Floor,
    Order,
    X,
    Y,
)

LEVELS_BELOW, LEVELS_ABOVE, PARENT = 0, 1, 4  # in the scratch, around the `LENGTH` and `WIDTH` that a board may have


@lean_kernel
def prune(floor: Floor, unit: int) -> None:
    """Drop the parts that are gone, and the cuts that no longer part two boards."""
    rows, stands = floor.rows[unit], floor.scratch[:, 0]
    kept = depth = 0
    for row in range(int(floor.units[unit, ROWS])):
        if GONE < rows[row, PART] < 0:
            depth -= 1
            keep = stands[depth] + stands[depth - 1] == 2
            stands[depth - 1] = max(stands[depth], stands[depth - 1])
        else:
            keep = rows[row, PART] >= 0
            stands[depth] = keep
            depth += 1
        if keep:
            for column in range(SPAN):
                rows[kept, column] = rows[row, column]
            kept += 1
    floor.units[unit, ROWS] = kept


@lean_kernel
def join(floor: Floor, unit: int, place: int) -> int:
    """Make room in the tree for a part at that place, and return its row."""
    rows, count = floor.rows[unit], int(floor.units[unit, ROWS])
    if not count:
        floor.units[unit, ROWS] = 1
        return 0
    new = int(floor.places[unit, place, ROW]) + 1
    for row in range(count - 1, new - 1, -1):
        for column in range(SPAN):
            rows[row + 2, column] = rows[row, column]
    rows[new + 1, PART] = floor.places[unit, place, CUT]
    floor.units[unit, ROWS] = count + 2
    return new


@lean_kernel
def survey(floor: Floor, order: Order, unit: int) -> None:
    """Size the boards from the leaves up. Then, from the root down, place them and list the room beside each."""
    rows, places, room, count = floor.rows[unit], floor.places[unit], floor.scratch, int(floor.units[unit, ROWS])
    for row in range(count):
        rows[row, SPAN], room[row, LEVELS_BELOW] = 1, 0
        cut = int(rows[row, PART])
        if cut < 0:
            second = row - 1
            first = second - int(rows[second, SPAN])
            along, across = (LENGTH, WIDTH) if cut == BESIDE else (WIDTH, LENGTH)
            rows[row, along] = rows[first, along] + rows[second, along]
            rows[row, across] = max(rows[first, across], rows[second, across])
            rows[row, SPAN] += rows[first, SPAN] + rows[second, SPAN]
            for child in (first, second):
                levels = room[child, LEVELS_BELOW] + (rows[child, PART] != cut)
                room[row, LEVELS_BELOW] = max(room[row, LEVELS_BELOW], levels)
    stock, root = order.stocks[int(floor.units[unit, STOCK])], count - 1
    rows[root, X] = rows[root, Y] = room[root, LEVELS_ABOVE] = room[root, PARENT] = 0
    room[root, LENGTH], room[root, WIDTH] = stock[LENGTH], stock[WIDTH]
    found, largest = 0, 0.0
    for row in range(root, -1, -1):
        own = rows[row, PART]
        for cut in (BESIDE, ABOVE):
            along, across = (LENGTH, WIDTH) if cut == BESIDE else (WIDTH, LENGTH)
            spare = room[row, along] - rows[row, along]
            levels = room[row, LEVELS_ABOVE] + (room[row, PARENT] != cut)
            if spare >= order.narrowest and levels + room[row, LEVELS_BELOW] - (own == cut) <= order.stages:
                places[found, along], places[found, across] = spare, room[row, across]
                places[found, ROW], places[found, CUT] = row, cut
                largest = max(largest, spare * room[row, across])
                found += 1
            if own == cut:
                second = row - 1
                first = second - int(rows[second, SPAN])
                for child in (first, second):
                    room[child, along], room[child, across] = rows[child, along] + spare, room[row, across]
                    room[child, LEVELS_ABOVE], room[child, PARENT] = levels, cut
                    rows[child, X], rows[child, Y] = rows[row, X], rows[row, Y]
                rows[second, along - LENGTH] += rows[first, along]
    floor.units[unit, PLACES], floor.units[unit, LARGEST] = found, largest
