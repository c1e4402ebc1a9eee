"""Lays blocks of lattices side by side, as a knapsack with one choice for each piece."""

import math

import numpy as np

from cgpack.plugin import Floats, Found, Layout, Problem, Request, Spot, ceilings, trim
from cgpack_lattice.blocks import Block, X, Y, placings, shortest_blocks

CELLS = 2520  # along the stock; it has many divisors, so that blocks which fill it exactly still do
MOST_BLOCKS = 40  # lengths that the knapsack considers for one piece
MOST_ALONE = 2  # patterns of one piece in a reply
NEW_PIECES = 8  # whose lattices one call works out, those of most value first
PLENTY = 0.25  # of a unit's area: with less of every piece, the first plan does better to mix them freely
MOST_PARTS = 50_000


class LatticePricer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._shares = problem, ceilings(problem)[0]
        self._origin = problem.rules.margin - problem.rules.gap / 2
        self._room = np.array(problem.space.sides[:2], float) - 2 * self._origin
        self._fullest: dict[int, list[Spot]] = {}
        self._blocks: dict[int, list[list[Block]]] = {}  # for each piece and axis

    def price(self, request: Request) -> Found:
        wanted = (request.caps > 0) & (request.values > 0)
        if not request.effort and not (wanted & (request.caps * self._shares >= PLENTY)).any():
            return Found()
        hopes = request.values * np.minimum(request.caps, 1 / self._shares)
        pieces = sorted(np.flatnonzero(wanted).tolist(), key=lambda piece: -hopes[piece])
        new = [piece for piece in pieces if piece not in self._fullest and request.caps[piece] > 1]
        for piece in new[: NEW_PIECES if request.effort else 1]:
            if not (request.stop() and self._fullest):
                self._study(piece)
        pieces = [piece for piece in pieces if piece in self._fullest]
        alone = sorted(pieces, key=lambda n: -int(request.values[n]) * min(len(self._fullest[n]), int(request.caps[n])))
        found = [self._fullest[piece] for piece in alone[:MOST_ALONE]]
        if not self._problem.space.diameter:
            found += [self._side_by_side(request, pieces, axis) for axis in (X, Y)]
        hopeful = (spots for spots in found if request.worth(Layout(tuple(spots))) > request.beat)
        layouts = [trim(self._problem, request, spots) for spots in hopeful]
        return Found([each for each in layouts if request.worth(each) > request.beat], exhausted=len(new) <= NEW_PIECES)

    def _study(self, piece: int) -> None:
        problem, space = self._problem, self._problem.space
        options = list(placings(problem.pieces[piece], problem.rules, self._room, bool(space.diameter)))
        self._blocks[piece] = [shortest_blocks(options, axis) for axis in (X, Y)]
        everything = Request(np.ones(len(self._shares), np.int64), np.full(len(self._shares), MOST_PARTS), 0)
        best = sorted(options, key=len, reverse=True)[: 8 if space.keep_out or space.outline else 1]
        # From the near end on, so that a part-used sheet keeps its far end.
        spots = (self._spots(piece, places[np.argsort(places[:, X])][:MOST_PARTS, :3]) for places in best)
        self._fullest[piece] = max((list(trim(problem, everything, each).spots) for each in spots), key=len, default=[])

    def _side_by_side(self, request: Request, pieces: list[int], axis: int) -> list[Spot]:
        worth, stages = np.zeros(CELLS + 1), []
        for piece in pieces:
            before, choices = worth.copy(), np.full(CELLS + 1, -1)
            blocks = self._useful(self._blocks[piece][axis], int(request.caps[piece]))
            for index, block in enumerate(blocks):
                cells = self._cells(block, axis)
                with_it = before[: CELLS + 1 - cells] + float(request.values[piece]) * len(block.places)
                choices[cells:][with_it > worth[cells:]] = index
                np.maximum(worth[cells:], with_it, out=worth[cells:])
            stages.append((piece, blocks, choices))
        left, at, spots = CELLS, 0.0, []
        for piece, blocks, choices in reversed(stages if worth[-1] > request.beat else []):
            if choices[left] >= 0:
                block = blocks[choices[left]]
                spots += self._spots(piece, block.places + at * np.eye(3)[axis])
                left, at = left - self._cells(block, axis), at + block.length + 1e-8
        return spots[:MOST_PARTS]

    def _useful(self, blocks: list[Block], cap: int) -> list[Block]:
        within = [block for block in blocks if len(block.places) < cap]
        within += [Block(block.length, block.places[:cap]) for block in blocks[len(within) : len(within) + 1]]
        return within[:: -1 - len(within) // MOST_BLOCKS]

    def _cells(self, block: Block, axis: int) -> int:
        return min(math.ceil((block.length + 1e-8) / self._room[axis] * CELLS), CELLS)

    def _spots(self, piece: int, places: Floats) -> list[Spot]:
        return [Spot(piece, x + self._origin, y + self._origin, 0, (turn % 360, 0)) for x, y, turn in places.tolist()]
