"""Whether a few boxes fit a given room: an exact search over the ways in which each pair can lie apart.

Along each axis, `least[axis, i, j]` is the least by which box j's corner lies beyond box i's. The last index stands
for the origin. A choice adds one such difference, and all that follow from it are worked out at once.
"""

import math
from collections.abc import Sequence

import numpy as np

from cgpack.model.arrays import Ints
from cgpack.plugin.kernels import lean_kernel
from cgpack.plugin.stop import Stop

Placed = list[tuple[int, list[int]]]  # per box: its orientation and its corner
FITS, DOES_NOT_FIT, UNDECIDED = 1, 0, -1
WORK_PER_SECOND = 60_000_000  # nodes times the square of the boxes
SLICE = 0.05  # of a second, between two looks at the stop
# A level of the search: how many boxes have an orientation; the pair to part, or -1; and the next choice to try.
TURNED, FIRST, SECOND, CHOICE = range(4)


def positions_within(
    turns: Sequence[Sequence[Sequence[int]]], room: Sequence[int], effort: float, stop: Stop
) -> Placed | bool | None:
    """A layout; False if there is none; None if `effort` (about seconds, but repeatable) did not settle it."""
    order = sorted(range(len(turns)), key=lambda box: (-math.prod(turns[box][0]), turns[box]))
    count = len(order)
    options = np.zeros((count, 6, 3), np.int64)
    for place, box in enumerate(order):
        options[place, : len(turns[box])] = turns[box]
    twins = np.array([place > 0 and turns[box] == turns[order[place - 1]] for place, box in enumerate(order)], np.int64)
    depth = count * (count + 1) // 2 + 2
    least = np.zeros((depth, 3, count + 1, count + 1), np.int64)
    for axis, side in enumerate(room):
        least[0, axis] = -side
        least[0, axis, count] = 0
        np.fill_diagonal(least[0, axis], 0)
    levels, chosen, top = np.zeros((depth, 4), np.int64), np.zeros(count, np.int64), np.zeros(1, np.int64)
    levels[0, FIRST] = -1
    sizes, sides = np.zeros((count, 3), np.int64), np.array(room, np.int64)
    nodes = int(SLICE * WORK_PER_SECOND / (count + 1) ** 2)
    for _ in range(math.ceil(effort / SLICE)):
        verdict = _search(options, twins, sides, least, levels, top, chosen, sizes, nodes)
        if verdict == FITS:
            corners = least[top[0], :, count, :count].T.tolist()
            return [(int(chosen[place]), corners[place]) for place in np.argsort(order).tolist()]
        if verdict == DOES_NOT_FIT:
            return False
        if stop():
            break
    return None


@lean_kernel
def _require(least: Ints, before: int, after: int, by: int) -> bool:
    """Along one axis, put a corner at least so far beyond another. False if that cannot be."""
    if least[after, before] + by > 0:
        return False
    if least[before, after] < by:
        for i in range(len(least)):
            reach = least[i, before] + by
            if reach > least[i, after]:
                for j in range(len(least)):
                    least[i, j] = max(least[i, j], reach + least[after, j])
    return True


@lean_kernel
def _propagate(least: Ints, sizes: Ints, level: Ints) -> bool:
    """Part each pair that has one way left, and name the overlapping pair with the fewest. False if one has none."""
    origin, changed = len(sizes), True
    while changed:
        changed, fewest, level[FIRST] = False, 7, -1
        for second in range(level[TURNED]):
            for first in range(second):
                ways, last, apart, overlap = 0, 0, False, True
                for way in range(6):
                    axis, before, after = way // 2, second if way % 2 else first, first if way % 2 else second
                    size = sizes[before, axis]
                    apart |= least[axis, before, after] >= size
                    overlap &= least[axis, origin, before] + size > least[axis, origin, after]
                    if least[axis, after, before] + size <= 0:
                        ways, last = ways + 1, way
                if not ways:
                    return False
                if ways == 1 and not apart:
                    before, after = (second, first) if last % 2 else (first, second)
                    _require(least[last // 2], before, after, sizes[before, last // 2])
                    changed = True
                elif overlap and ways < fewest:
                    fewest, level[FIRST], level[SECOND] = ways, first, second
    return True


@lean_kernel
def _turn(least: Ints, box: int, sizes: Ints, twins: Ints, room: Ints) -> bool:
    """Hold a newly turned box within the walls. Twins keep their order along x, and mirror images are left out."""
    origin = len(sizes)
    has_twin = len(sizes) > 1 and twins[1]
    for axis in range(3):
        free = room[axis] - sizes[box, axis]
        lower_half = box == 0 and (axis > 0 or not has_twin)
        if free < 0 or not _require(least[axis], box, origin, -(free // 2 if lower_half else free)):
            return False
    return not twins[box] or _require(least[0], box - 1, box, 0)


@lean_kernel
def _search(
    options: Ints, twins: Ints, room: Ints, least: Ints, levels: Ints, top: Ints, chosen: Ints, sizes: Ints, nodes: int
) -> int:
    """Depth first, from where it last stopped. A box joins once those before it, pushed to the origin, lie apart."""
    for _ in range(nodes):
        depth = top[0]
        if depth < 0:
            return DOES_NOT_FIT
        level, choice, box = levels[depth], levels[depth, CHOICE], levels[depth, TURNED]
        if level[FIRST] < 0 and box == len(sizes):
            return FITS
        if choice == 6 or (level[FIRST] < 0 and not options[box, choice, 0]):
            top[0] -= 1
            continue
        level[CHOICE] += 1
        axis = choice // 2
        before, after = (level[SECOND], level[FIRST]) if choice % 2 else (level[FIRST], level[SECOND])
        if level[FIRST] >= 0 and least[depth, axis, after, before] + sizes[before, axis] > 0:
            continue
        parent, child = least[depth].reshape(-1), least[depth + 1].reshape(-1)
        for place in range(len(parent)):
            child[place] = parent[place]
        if level[FIRST] < 0:
            chosen[box] = choice
            for k in range(3):
                sizes[box, k] = options[box, choice, k]
            possible = _turn(least[depth + 1], box, sizes, twins, room)
        else:
            possible = _require(least[depth + 1, axis], before, after, sizes[before, axis])
            # The later choices may take it that the pair is not apart in this way.
            if not _require(least[depth, axis], after, before, 1 - sizes[before, axis]):
                level[CHOICE] = 6
        levels[depth + 1, TURNED] = box + 1 if level[FIRST] < 0 else box
        levels[depth + 1, CHOICE] = 0
        if possible and _propagate(least[depth + 1], sizes, levels[depth + 1]):
            top[0] += 1
    return UNDECIDED
