"""The blocks to choose from: grids of one shape, and general blocks joined from those."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from cgpack.plugin import Floats, Ints
from cgpack_blocks.joining import MOST_KINDS, join

MOST_BLOCKS = 10_000
MOST_STEPS = 4000


class Catalogue:
    """The grids come first, and have `shapes` and `repeats`. Block b holds `counts[b, k]` of `pieces[b, k]`."""

    def __init__(self, sizes: Ints, owners: Ints, room: Ints, most: Ints, caps: Ints, general: int) -> None:
        """`most` is as for `grids`. Up to `general` blocks are joined."""
        self._shape_sizes = sizes
        self.shapes, self.repeats = grids(sizes, room, most)
        made = len(self.shapes)
        tables = [np.zeros((made + general, columns), np.int64) for columns in (3, MOST_KINDS, MOST_KINDS, 3)]
        tables[0][:made] = sizes[self.shapes] * self.repeats
        tables[1][:made, 0], tables[2][:made, 0] = owners[self.shapes], self.repeats.prod(axis=1)
        if general:
            marks = np.random.default_rng(0).integers(2**62, size=3 + len(caps))
            made = join(tables[0], tables[1], tables[2], tables[3], made, room, caps, marks)
        self.sizes, self.pieces, self.counts, self._halves = (table[:made] for table in tables)
        blocks, places = np.nonzero(self.counts)
        needs = np.stack([self.pieces[blocks, places], self.counts[blocks, places], blocks])
        self.needs = np.ascontiguousarray(needs[:, np.lexsort(needs[1::-1])])

    def unfold(self, block: int, corner: list[int]) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The shape and the corner of each part."""
        if block < len(self.shapes):
            shape = int(self.shapes[block])
            steps = zip(corner, self.repeats[block].tolist(), self._shape_sizes[shape].tolist())
            for at in product(*(range(low, low + count * size, size) for low, count, size in steps)):
                yield shape, at
        else:
            first, second, axis = self._halves[block].tolist()
            beyond = corner.copy()
            beyond[axis] += int(self.sizes[first, axis])
            yield from self.unfold(first, corner)
            yield from self.unfold(second, beyond)


def grids(sizes: Ints, room: Ints, most: Ints) -> tuple[Ints, Ints]:
    """Each block's shape and its repeats along each axis. `most` limits the repeats, per shape and axis."""
    shapes, repeats = [], []
    per_shape = MOST_BLOCKS / len(sizes)
    for shape, limits in enumerate(np.minimum(room // sizes, most[:, :3]).tolist()):
        repeating_axes = sum(1 for limit in limits if limit > 1)
        choices = max(int(per_shape ** (1 / max(repeating_axes, 1))), 3)
        if np.prod(limits, dtype=float) <= per_shape:
            choices = max(limits)
        axes = [_some_counts(limit, choices) for limit in limits]
        every = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
        repeats.append(every[every.prod(axis=1) <= most[shape, 3]])
        shapes.append(np.full(len(repeats[-1]), shape))
    return np.concatenate(shapes), np.vstack(repeats)


def _some_counts(limit: int, choices: int) -> Ints:
    if limit <= choices:
        return np.arange(1, limit + 1)
    return np.unique(np.geomspace(1, limit, choices).round().astype(np.int64))


def usable_lengths(sizes: Ints, room: Ints) -> tuple[Floats, float]:
    """Per axis, the longest sum of sizes within each length; and the step in which lengths are counted."""
    step = -(-int(room.max()) // MOST_STEPS)
    table = np.zeros((3, int(room.max()) // step + 1))
    for lengths, row in zip(sizes.T, table):
        reachable = np.arange(len(row)) == 0
        for length in np.unique(-(-lengths // step)).tolist():
            while length < len(row):
                reachable[length:] |= reachable[:-length].copy()
                length *= 2
        row[:] = np.maximum.accumulate(np.where(reachable, np.arange(len(row)), 0)) * step
    return table, float(step)
