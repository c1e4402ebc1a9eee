"""The geometry of a block: rows that alternate between two sizes, each lying in the valleys of the one before.

A block has `columns` evenly spaced along the side; even rows take the even columns and odd rows the odd ones.
Where n circles fit in a straight row, the paper's types are:

    P   2n - 1 columns, one row
    A   n + 1 columns, two rows
    B   2n - 1 columns, two rows

More rows give the interlocking extension, and two sizes give the two-size blocks. Every number of columns between
A and B is built as well, and the values choose among them.
"""

import math

from cgpack.plugin import Floats, Ints, lean_kernel

SLACK = 1e-9


@lean_kernel
def column_step(side: float, first: float, second: float, columns: int) -> float:
    """The distance between columns when the block spans the side; negative if a row would not fit."""
    if columns == 1:
        return 0.0 if first <= side + SLACK else -1.0
    step = (side - first / 2 - (first if columns % 2 else second) / 2) / (columns - 1)
    return step if 2 * step >= max(first, second) - SLACK else -1.0


@lean_kernel
def row_level(row: int, first: float, second: float, step: float, below: float, two_below: float) -> float:
    """The lowest line of centres that clears the edge, the row below, and the row of its own size below that."""
    diameter = second if row % 2 else first
    level = diameter / 2
    if row >= 1:
        level = max(level, below + math.sqrt(max((first + second) ** 2 / 4 - step**2, 0.0)))
    if row >= 2:
        level = max(level, two_below + diameter)
    return level


@lean_kernel
def best_blocks(
    side: float, depth: float, sizes: Floats, values: Floats, caps: Ints, staggered: bool, blocks: Ints, rated: Floats
) -> None:
    """Keep the most valuable block for each band of heights.

    A row of `blocks` is (first piece, second piece, columns, rows, count of the first, count of the second), and
    one of `rated` is (height, value).
    """
    for a in range(len(sizes)):
        for b in range(len(sizes) if staggered else 0):
            first, second = sizes[a], sizes[b]
            if 3 * second < first or 3 * first < second:
                continue
            most = int(2 * side / max(first, second)) + 1
            fewest = max(int(2 * side / (first + second)), 2)
            stride = 1 + (most - fewest) // 12  # with very small circles, only some of the spacings are tried
            for columns in range(most, fewest - 1, -1):
                step = column_step(side, first, second, columns)
                if step < 0 or (columns < most - 3 and columns % stride):
                    continue
                below = two_below = height = 0.0
                firsts = seconds = row = 0
                while firsts < caps[a] or seconds < caps[b]:
                    two_below, below = below, row_level(row, first, second, step, below, two_below)
                    height = max(height, below + (second if row % 2 else first) / 2)
                    if height > depth + SLACK:
                        break
                    count = (columns + 1 - row % 2) // 2
                    firsts += count if a == b or row % 2 == 0 else 0
                    seconds += count if a != b and row % 2 else 0
                    row += 1
                    value = min(firsts, caps[a]) * values[a] + min(seconds, caps[b]) * values[b]
                    band = min(int(height / depth * len(rated)), len(rated) - 1)
                    if row > 1 and value > rated[band, 1]:
                        rated[band, 0], rated[band, 1] = height, value
                        for place, number in enumerate((a, b, columns, row, firsts, seconds)):
                            blocks[band, place] = number


def centres(side: float, first: float, second: float, columns: int, rows: int) -> list[tuple[int, float, float]]:
    """Each circle of a block, as (0 for the first size or 1 for the second, along the side, across it)."""
    # A lone row is pushed together, which leaves the spare length in one piece.
    step = column_step(side, first, second, columns) if rows > 1 else first / 2
    found = []
    below = two_below = 0.0
    for row in range(rows):
        two_below, below = below, row_level(row, first, second, step, below, two_below)
        found += [(row % 2, first / 2 + column * step, below) for column in range(row % 2, columns, 2)]
    return found
