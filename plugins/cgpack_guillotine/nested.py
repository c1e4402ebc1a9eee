"""Sets the nested knapsacks up for one request and one direction of the first cuts."""

from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np

from cgpack.plugin import Ints, Request, WholeSizes
from cgpack_guillotine.knapsacks import MOST_STEPS, Shapes, lay, tables
from cgpack_guillotine.stages import Placed

MOST_SHAPES = 120
LEAST_TRUST = 0.93
TRIES = 4  # patterns laid, for each unit of effort
SPREAD = 3  # first strips to draw from, for each try


class Nested:
    """Strips follow each other along `axis`. `best` is a bound if `exact`: no size rounded, no shape left out."""

    def __init__(self, whole: WholeSizes, request: Request, values: Ints, axis: int, stacks: bool) -> None:
        self._whole, self._request, self._axis = whole, request, axis
        live = np.flatnonzero(values)
        self.exact = len(live) <= MOST_SHAPES and whole.room.max() <= MOST_STEPS
        if len(live) > MOST_SHAPES:
            rates = values[live] / whole.sizes[live].prod(axis=1, dtype=float)
            live = live[np.argsort(-rates * request.random.lognormal(0, 0.05, len(live)))[:MOST_SHAPES]]
        self._live = live = live[np.argsort(whole.sizes[live, 1 - axis], kind="stable")]
        room = np.minimum(whole.room, MOST_STEPS)
        sizes = -(-whole.sizes[live] * room // whole.room)
        depths, lengths = sizes[:, axis].copy(), sizes[:, 1 - axis].copy()
        self._shapes = Shapes(
            depths, lengths, values[live], whole.owners[live], int(room[axis]), int(room[1 - axis]), stacks
        )
        self._strips, self._sheets = tables(self._shapes, request.caps, self._shapes.depth)
        self.best = int(self._sheets[-1])

    def patterns(self, parts: int) -> Iterator[list[Placed]]:
        """The best that the caps allow, and then the best for other first strips."""
        request, strips = self._request, self._strips
        tries = int(TRIES * request.effort) + 1
        hopes = np.where(np.diff(strips, prepend=0) > 0, strips + self._sheets[::-1], 0)
        firsts = np.flatnonzero(hopes > request.beat)
        firsts = firsts[np.argsort(-hopes[firsts], kind="stable")][: SPREAD * tries]
        placed = np.zeros((parts, 3), np.int64)
        seen: set[int] = set()
        # With few first strips to choose from, more tries would only repeat them.
        for first in islice(cycle([0, *request.random.permutation(firsts).tolist()]), min(tries, TRIES * len(firsts))):
            trust = request.random.uniform(LEAST_TRUST, 1) if seen else 1.0
            value, count = lay(self._shapes, strips, self._sheets, first, trust, request.caps.copy(), placed)
            if value > request.beat and value not in seen:
                yield self._positioned(placed[:count])
            seen.add(value)
            if request.stop():
                return

    def _positioned(self, placed: Ints) -> list[Placed]:
        """At their true sizes, which are no larger than those of the tables."""
        shapes, axis, parts = self._live[placed[:, 0]], self._axis, []
        strip_start = strip_end = stack_start = stack_end = level = 0
        before = (0, 0)
        for shape, size, (strip, stack) in zip(
            shapes.tolist(), self._whole.sizes[shapes].tolist(), placed[:, 1:].tolist()
        ):
            if strip != before[0]:
                strip_start, stack_end = strip_end, 0
            if (strip, stack) != before:
                stack_start, level, before = stack_end, strip_start, (strip, stack)
            parts.append((shape, stack_start, level) if axis else (shape, level, stack_start))
            level += size[axis]
            strip_end, stack_end = max(strip_end, level), max(stack_end, stack_start + size[1 - axis])
        return parts
