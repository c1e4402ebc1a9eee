"""Fresh starting points for circles of one size."""

import math

import numpy as np

from cgpack.plugin import Floats
from cgpack_anneal.records import Arena


def squeezed_lattice(arena: Arena, radius: float, count: int, random: np.random.Generator) -> Floats:
    """Staggered rows along either side, squeezed to hold the count, with the spare places left empty at random."""
    turned = random.random() < 0.5
    side, depth = (arena.width, arena.length) if turned else (arena.length, arena.width)
    side, depth = max(side - 2 * radius, 0), max(depth - 2 * radius, 0)
    rows = max(round(depth / (radius * math.sqrt(3)) + 1 + random.uniform(-0.7, 1.6)), 1)
    columns = max(math.ceil(2 * count / rows) - 1, 1)
    while (rows * columns + 1) // 2 < count:
        columns += 1
    if random.random() < 0.2:
        columns += 1
    row, column = np.nonzero(np.add.outer(np.arange(rows), np.arange(columns)) % 2 == 0)
    points = np.column_stack([column * side / max(column.max(), 1), row * depth / max(rows - 1, 1)]) + radius
    points = random.permutation(points)[:count] + random.normal(0, 0.03 * radius, (count, 2))
    return points[:, ::-1] if turned else points


def scattered(arena: Arena, count: int, random: np.random.Generator) -> Floats:
    return random.random((count, 2)) * (arena.length, arena.width)
