"""Depth-first search for the best patterns, guided and cut off by a table of what the remaining room can earn."""

from typing import NamedTuple

from cgpack.plugin import Floats, Ints, lean_kernel


class Knapsack(NamedTuple):
    """The pieces in play, longest first."""

    lengths: Ints
    values: Ints
    caps: Ints
    weights: Floats
    room: int
    max_weight: float
    skip: Ints
    skip_subsets: bool


@lean_kernel
def fill_table(knapsack: Knapsack, shift: int, table: Ints) -> None:
    """`table[i, c]`: the most that pieces from i on can earn in the room c.

    Lengths are rounded down to multiples of 2^shift. That keeps the table small for a long bar at fine resolution,
    and keeps every entry an upper bound.
    """
    width = table.shape[1]
    for i in range(len(knapsack.lengths) - 1, -1, -1):
        row, later = table[i], table[i + 1]
        left, batch = knapsack.caps[i], 1
        length, value = knapsack.lengths[i] >> shift, knapsack.values[i]
        for c in range(min(length, width)):
            row[c] = later[c]
        shifted, unshifted = row[length:], later[length:]
        for c in range(width - length):
            shifted[c] = max(unshifted[c], later[c] + value)
        left -= 1
        while left:  # batches of 1, 2, 4, ... make up any count
            batch = min(batch, left)
            _offer_once(row, batch * length, batch * value)
            left -= batch
            batch *= 2


@lean_kernel
def _offer_once(row: Ints, length: int, value: int) -> None:
    """From the far end, in slices that do not overlap what they read, so that the loop can be vectorised."""
    step = length or len(row)  # a length may have been rounded down to none
    for end in range(len(row), length, -step):
        start = max(end - step, length)
        longer, shorter = row[start:end], row[start - length : end - length]
        for c in range(len(longer)):
            longer[c] = max(longer[c], shorter[c] + value)


@lean_kernel
def _skipped(knapsack: Knapsack, path: Ints, depth: int) -> bool:
    pieces = 0
    for level in range(depth + 1):
        pieces += path[level, 1]
    for row in range(len(knapsack.skip)):
        inside = True
        for level in range(depth + 1):
            inside &= path[level, 1] <= knapsack.skip[row, path[level, 0]]
        if inside and (knapsack.skip_subsets or knapsack.skip[row, -1] == pieces):  # the last column is the total
            return True
    return False


@lean_kernel
def best_with(
    knapsack: Knapsack,
    first: int,
    beat: int,
    shift: int,
    table: Ints,
    path: Ints,
    loads: Floats,
    best: Ints,
    steps: Ints,
) -> int:
    """The value of the best unskipped pattern above `beat` whose longest piece is `first`, with its counts in `best`.

    It returns `beat` if there is none. A row of `path` is (piece, count, room before, value before). The search
    is incomplete if it uses up `steps`.
    """
    lengths, values, caps = knapsack.lengths, knapsack.values, knapsack.caps
    count = len(lengths)
    # An exact table leads straight to its own value, so the first pass accepts nothing less.
    ceiling = 0
    for copies in range(1, min(caps[first], knapsack.room // lengths[first]) + 1):
        ceiling = max(
            ceiling, copies * values[first] + table[first + 1, (knapsack.room - copies * lengths[first]) >> shift]
        )
    found = beat
    for attempt in range(2):
        bar = max(ceiling - 1, beat) if attempt == 0 else beat
        depth = 0
        path[0, 0], path[0, 1], path[0, 2], path[0, 3], loads[0] = first, -1, knapsack.room, 0, 0.0
        while depth >= 0 and bar < ceiling and steps[0] > 0:
            steps[0] -= 1
            i, room, value = path[depth, 0], path[depth, 2], path[depth, 3]
            if path[depth, 1] < 0:  # entering this piece
                if i == count or (depth == 0 and i > first) or value + table[i, room >> shift] <= bar:
                    depth -= 1
                    continue
                path[depth, 1] = min(caps[i], room // lengths[i]) + 1 if lengths[i] <= room else 1
                if knapsack.weights[i] > 0:
                    path[depth, 1] = min(
                        path[depth, 1], int(min((knapsack.max_weight - loads[depth]) / knapsack.weights[i], 1e9)) + 1
                    )
            path[depth, 1] = copies = path[depth, 1] - 1
            if copies <= 0:
                path[depth, 0], path[depth, 1] = i + 1, -1
                continue
            room, value = room - copies * lengths[i], value + copies * values[i]
            if value > bar and not _skipped(knapsack, path, depth):
                found = bar = value
                for piece in range(count):
                    best[piece] = 0
                for level in range(depth + 1):
                    best[path[level, 0]] = path[level, 1]
            if value + table[i + 1, room >> shift] > bar:
                loads[depth + 1] = loads[depth] + copies * knapsack.weights[i]
                depth += 1
                path[depth, 0], path[depth, 1], path[depth, 2], path[depth, 3] = i + 1, -1, room, value
        if found > beat:
            break
    return found


@lean_kernel
def diverse_patterns(
    knapsack: Knapsack,
    order: Ints,
    beat: int,
    shift: int,
    table: Ints,
    path: Ints,
    loads: Floats,
    found: Ints,
    steps: Ints,
) -> int:
    """Fill the rows of `found` with patterns, for one longest piece after another, and return how many.

    A piece that has been in a few of them drops out, which spreads the patterns over the pieces.
    """
    patterns = 0
    for first in order:
        if patterns == len(found) or not knapsack.caps[first]:
            continue
        if best_with(knapsack, first, beat, shift, table, path, loads, found[patterns], steps) > beat:
            patterns += 1
            steps[0] = min(steps[0], steps[1])  # with a pattern in hand, no proof is needed
            for piece in range(len(order)):
                uses = 0
                for row in range(patterns if found[patterns - 1, piece] else 0):
                    if found[row, piece] > 0:
                        uses += 1
                if uses >= steps[2]:
                    knapsack.caps[piece] = 0
    return patterns
