"""Two- and three-stage patterns by Gilmore and Gomory's nested knapsacks: parts in stacks, stacks in strips, strips.

Strips lie across the sheet's depth, and stacks side by side along its length. The tables keep the caps within one
stack only, so they give a bound. A pattern is then laid strip by strip, and they are redone when a cap bites.
"""

from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Ints, kernel, lean_kernel

MOST_STEPS = 2520  # to a side. It divides by 1 to 10, so that rounding up spoils few exact fits.
TRIALS = 5  # depths of strip that are laid on trial, where the caps spoil the best


class Shapes(NamedTuple):
    """By rising length."""

    depths: Ints
    lengths: Ints
    values: Ints
    owners: Ints
    depth: int  # of the sheet
    length: int
    stacks: bool  # whether a stack may hold more than one part


@lean_kernel
def _offer(table: Ints, size: int, value: int) -> None:
    """Any number of one more item, for an unbounded knapsack. Going by slices lets the loop be vectorised."""
    for start in range(size, len(table), size):
        before, after = table[start - size : start], table[start : start + size]
        for k in range(len(after)):
            after[k] = max(after[k], before[k] + value)


@kernel
def _stack_values(shapes: Shapes, left: Ints, depth: int) -> Ints:
    """`table[i, d]` is the best stack of the first i shapes within the depth d."""
    table = np.zeros((len(shapes.values) + 1, depth + 1), np.int64)
    for i in range(len(shapes.values)):
        size, value, before, after = shapes.depths[i], shapes.values[i], table[i], table[i + 1]
        for d in range(depth + 1):
            after[d] = before[d]
        copies = min(left[shapes.owners[i]], depth // size)
        if shapes.stacks and copies == depth // size:
            _offer(after, size, value)
            continue
        for copy in range(1, (copies if shapes.stacks else min(copies, 1)) + 1):
            deeper = after[copy * size :]
            for d in range(len(deeper)):
                below = before[d] if shapes.stacks else 0
                deeper[d] = max(deeper[d], below + copy * value)
    return table


@kernel
def tables(shapes: Shapes, left: Ints, depth: int) -> tuple[Ints, Ints]:
    """For each depth, the best strip and the best sheet."""
    stacks = _stack_values(shapes, left, depth)
    strip, strips, sheets = (
        np.zeros(shapes.length + 1, np.int64),
        np.zeros(depth + 1, np.int64),
        np.zeros_like(stacks[0]),
    )
    # A deeper strip has all the stacks of a shallower one, so one knapsack serves for all depths.
    for d in range(1, depth + 1):
        for i in range(len(shapes.values)):
            if stacks[i + 1, d] > strip[shapes.lengths[i]]:
                _offer(strip, shapes.lengths[i], stacks[i + 1, d])
        strips[d] = strip[-1]
        if strips[d] > sheets[d]:
            _offer(sheets, d, strips[d])
    return strips, sheets


@kernel
def _lay_strip(shapes: Shapes, depth: int, left: Ints, placed: Ints) -> tuple[int, int]:
    """Fills `placed` with rows (shape, strip, stack), and takes them from `left`. Returns the value and the count."""
    room, value, count, redo = shapes.length, 0, 0, True
    stacks, strip = np.zeros((0, 0), np.int64), np.zeros(0, np.int64)
    while count < len(placed):
        if redo:
            stacks, strip = _stack_values(shapes, left, depth), np.zeros(room + 1, np.int64)
            for i in range(len(shapes.values)):
                if shapes.lengths[i] <= room and stacks[i + 1, depth] > strip[shapes.lengths[i]]:
                    _offer(strip, shapes.lengths[i], stacks[i + 1, depth])
        if not strip[room]:
            break
        longest, best_rate = 0, 0.0
        for i in range(len(shapes.values)):
            length, worth = shapes.lengths[i], stacks[i + 1, depth]
            if length <= room and strip[room] == strip[room - length] + worth and worth / length > best_rate:
                longest, best_rate = i, worth / length
        parts, is_whole = _lay_stack(shapes, stacks, longest, left, placed[count:])
        if not is_whole and not redo:
            for part in range(count, count + parts):
                left[shapes.owners[placed[part, 0]]] += 1
            redo = True
            continue
        for part in range(count, count + parts):
            placed[part, 2], value = count, value + shapes.values[placed[part, 0]]
        count, room, redo = count + parts, room - shapes.lengths[longest], False
    return value, count


@lean_kernel
def _lay_stack(shapes: Shapes, stacks: Ints, longest: int, left: Ints, placed: Ints) -> tuple[int, bool]:
    """The best stack of the shapes up to `longest`, as far as any are left: their count, and whether that is all."""
    depth, count, is_whole = stacks.shape[1] - 1, 0, True
    for i in range(longest, -1, -1):
        size, value, copies = shapes.depths[i], shapes.values[i], 0
        while stacks[i + 1, depth] != stacks[i, depth - copies * size] + copies * value:
            copies += 1
            if not shapes.stacks:
                break
        depth = depth - copies * size if shapes.stacks or not copies else 0
        taken = min(copies, left[shapes.owners[i]], len(placed) - count)
        for part in range(count, count + taken):
            placed[part, 0] = i
        left[shapes.owners[i]] -= taken
        count, is_whole = count + taken, is_whole and taken == copies
    return count, is_whole


@kernel
def lay(
    shapes: Shapes, strips: Ints, sheets: Ints, first: int, trust: float, left: Ints, placed: Ints
) -> tuple[int, int]:
    """As `_lay_strip`, for a sheet whose first strip has the depth `first`, or any if that is 0.

    The tables promise too much for the rest of the sheet if caps bite, so that counts only by the share `trust`.
    """
    room, value, count = shapes.depth, 0, 0
    while sheets[room] and count < len(placed):
        depth = first or _best_depth(shapes, strips, sheets, room, trust, left, placed[count:])
        worth, parts = _lay_strip(shapes, depth, left, placed[count:])
        for part in range(count, count + parts):
            placed[part, 1] = count
        if parts:
            room -= depth
        value, count, first = value + worth, count + parts, 0
        if worth < strips[depth] or _caps_bite(shapes, left, placed[count - parts : count]):
            strips, sheets = tables(shapes, left, room)
    return value, count


@lean_kernel
def _caps_bite(shapes: Shapes, left: Ints, placed: Ints) -> bool:
    bite = False
    for part in range(len(placed)):
        bite |= left[shapes.owners[placed[part, 0]]] == 0
    return bite


@kernel
def _best_depth(shapes: Shapes, strips: Ints, sheets: Ints, room: int, trust: float, left: Ints, placed: Ints) -> int:
    hopes: Floats = np.zeros(room + 1)
    for d in range(1, room + 1):
        if strips[d] > strips[d - 1]:
            hopes[d] = strips[d] + trust * sheets[room - d]
    best, most = 0, -1.0
    for _ in range(TRIALS):
        depth = 0
        for d in range(room + 1):
            depth = d if hopes[d] > hopes[depth] else depth
        if not depth or hopes[depth] <= most:
            break
        real = _lay_strip(shapes, depth, left.copy(), placed)[0] + trust * sheets[room - depth]
        hopes[depth] = 0
        if real > most:
            best, most = depth, real
    return best
