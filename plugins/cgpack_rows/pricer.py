"""Row patterns in a rectangle, with the rows along either side."""

from collections.abc import Iterator

import numpy as np

from cgpack.plugin import Floats, Found, Ints, Problem, Request, Spot, trim
from cgpack_rows.blocks import SLACK, best_blocks, centres
from cgpack_rows.knapsack import stack_blocks

MOST_SIZES = 40  # those worth the most for their area are combined
BANDS = 600
MANY = 1000  # circles in a pattern, from which on listing them takes a noticeable time
PATTERNS_PER_SIDE = 6


class RowPricer:
    in_rows = True

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        rules = problem.rules
        self._sizes = np.array([piece.diameter + rules.gap for piece in problem.pieces], float)
        self._sides = [float(side - 2 * rules.margin + rules.gap) for side in problem.space.sides[:2]]
        self._origin = rules.margin - rules.gap / 2

    def price(self, request: Request) -> Found:
        live = np.flatnonzero((request.values > 0) & (request.caps > 0) & (self._sizes <= min(self._sides) + SLACK))
        live = live[np.argsort(-request.values[live] / self._sizes[live] ** 2, kind="stable")[:MOST_SIZES]]
        stacks = (spots for turned in (False, True) for spots in self._stacks(request, live, turned))
        layouts = []
        for spots in stacks:
            if request.worth(layout := trim(self._problem, request, spots)) > request.beat:
                layouts.append(layout)
            if len(spots) > MANY and request.stop():
                return Found(layouts)
        return Found(layouts, exhausted=True)

    def _stacks(self, request: Request, live: Ints, turned: bool) -> Iterator[list[Spot]]:
        side, depth = self._sides[::-1] if turned else self._sides
        sizes, values, caps = self._sizes[live], request.values[live].astype(float), request.caps[live]
        blocks, heights = self._blocks(side, depth, sizes, values, caps)
        states, ends = np.zeros((BANDS, 4)), np.zeros((len(blocks), 2))
        stack_blocks(depth, blocks, heights, values, caps, states, np.zeros((BANDS, len(live)), np.int64), ends)
        _, distinct = np.unique(-ends[:, 0], return_index=True)
        for last in distinct[: PATTERNS_PER_SIDE if request.effort else 1]:
            if ends[last, 0] <= request.beat:
                break
            chosen, band = [last], int(ends[last, 1])
            while band:
                chosen.append(int(states[band, 3]))
                band = int(states[band, 2])
            spots, floor = [], self._origin
            for block in sorted(chosen, key=lambda block: (-sizes[blocks[block, 0]], -heights[block])):
                a, b, columns, rows = blocks[block, :4].tolist()
                pieces = int(live[a]), int(live[b])
                for which, along, across in centres(side, float(sizes[a]), float(sizes[b]), columns, rows):
                    x, y = self._origin + along, floor + across
                    spots.append(Spot(pieces[which], y, x) if turned else Spot(pieces[which], x, y))
                floor += float(heights[block])
            yield spots

    def _blocks(self, side: float, depth: float, sizes: Floats, values: Floats, caps: Ints) -> tuple[Ints, Floats]:
        """A row of type P for every size, and the best staggered blocks; sorted by height."""
        staggered, rated = np.zeros((BANDS // 2, 6), np.int64), np.zeros((BANDS // 2, 2))
        best_blocks(side, depth, sizes, values, caps, self._problem.rules.layout != "squares", staggered, rated)
        pieces, counts = np.arange(len(sizes)), ((side + SLACK) // sizes).astype(np.int64)
        straight = np.column_stack([pieces, pieces, 2 * counts - 1, np.ones_like(counts), counts, 0 * counts])
        found = rated[:, 1] > 0
        blocks, heights = np.vstack([straight, staggered[found]]), np.concatenate([sizes, rated[found, 0]])
        order = np.argsort(heights, kind="stable")
        return blocks[order], heights[order]
