"""Guillotine patterns that keep caps, weight and keep-out zones: strips by a priority list that is improved."""

from typing import NamedTuple

from cgpack.plugin import Floats, Ints, inner_kernel, lean_kernel


class Order(NamedTuple):
    sizes: Ints  # per shape
    owners: Ints
    values: Ints
    weights: Floats
    caps: Ints  # per piece
    room: Ints
    max_weight: float
    zones: Ints
    stages: int


@inner_kernel
def _push(boards: Ints, top: int, axis: int, stages: int, start: int, end: int, side: int, other_side: int) -> int:
    """A board is (axis of its next cuts, stages left, from, to along that axis, from, to across it)."""
    for place, number in enumerate((axis, stages, start, end, side, other_side)):
        boards[top, place] = number
    is_usable = stages > 0 and end > start and other_side > side
    return top + 1 if is_usable and top + 1 < len(boards) else top


@lean_kernel
def cut(order: Order, priorities: Floats, left: Ints, boards: Ints, placed: Ints) -> tuple[int, int]:
    """Each board takes the fitting shape of highest priority, in a strip of its own. Returns the value and the count.

    The last priority's sign is the direction of the first cuts.
    """
    for piece in range(len(left)):
        left[piece] = order.caps[piece]
    axis, zones = 1 if priorities[-1] < 0 else 0, order.zones
    top = _push(boards, 0, axis, order.stages, 0, order.room[axis], 0, order.room[1 - axis])
    value = count = 0
    weight = 0.0
    while top and count < len(placed):
        top -= 1
        axis = boards[top, 0]
        stages = boards[top, 1]
        start = boards[top, 2]
        end = boards[top, 3]
        side = boards[top, 4]
        other_side = boards[top, 5]
        best, highest = -1, 0.0
        for shape in range(len(order.sizes)):
            along, across = order.sizes[shape, axis], order.sizes[shape, 1 - axis]
            if left[order.owners[shape]] and along <= end - start and across <= other_side - side:
                priority = priorities[shape] * (0.5 + across / (other_side - side))
                if priority > highest and weight + order.weights[shape] <= order.max_weight:
                    best, highest = shape, priority
        if best < 0:
            continue
        far, beyond = start + order.sizes[best, axis], side + order.sizes[best, 1 - axis]
        for z in range(len(zones)):
            low, high = max(zones[z, axis], start), min(zones[z, axis + 2], end)
            if low < min(far, high) and zones[z, 1 - axis] < beyond and zones[z, 3 - axis] > side:
                top = _push(boards, top, axis, stages, high, end, side, other_side)
                if low > start or high < end or zones[z, 1 - axis] > side or zones[z, 3 - axis] < other_side:
                    top = _push(boards, top, 1 - axis, stages - 1, side, other_side, low, high)
                top = _push(boards, top, axis, stages, start, low, side, other_side)
                break
        else:
            placed[count, 0], placed[count, 1 + axis], placed[count, 2 - axis] = best, start, side
            left[order.owners[best]] -= 1
            count, value, weight = count + 1, value + order.values[best], weight + order.weights[best]
            top = _push(boards, top, axis, stages, far, end, side, other_side)
            top = _push(boards, top, 1 - axis, stages - 1, beyond, other_side, start, far)
    return value, count


@lean_kernel
def climb(order: Order, priorities: Floats, changes: Floats, left: Ints, boards: Ints, placed: Ints) -> tuple[int, int]:
    """Scale one priority at a time by the `changes`, rows (shape, factor), and keep each that loses nothing."""
    best = cut(order, priorities, left, boards, placed)[0]
    for change in range(len(changes)):
        shape = int(changes[change, 0])
        before = priorities[shape]
        priorities[shape] *= changes[change, 1]
        value = cut(order, priorities, left, boards, placed)[0]
        if value < best:
            priorities[shape] = before
        best = max(best, value)
    return cut(order, priorities, left, boards, placed)
