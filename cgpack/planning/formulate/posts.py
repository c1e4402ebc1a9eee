"""A stack of layers as a bar stood on end. Posts make it a little more than a bar, with a pricer of its own."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cgpack.engine.master.pool import Pool
from cgpack.kinds.common.stacks import equal_layers, layer_floors, stack_ceilings
from cgpack.kinds.geometry import Geometry
from cgpack.model.arrays import Floats, Ints
from cgpack.model.job import Stock
from cgpack.model.space import TOLERANCE, Layout, Piece, Problem, Rules, Space, Spot
from cgpack.plugin.contract import Found, Proved, Request
from cgpack.plugin.registry import Plugin

UPRIGHT = "bars"  # the kind of every problem in one dimension: a stack's height, or its weight
Stack = tuple[float, int, tuple[int, ...]]  # the height that it takes, its value, and its layers


def stack_pool(rules: Rules, stock: Stock, heights: Sequence[float], most: Ints, plugins: Sequence[Plugin]) -> Pool:
    """Its pieces are layers of these heights. Each weighs 1 where they are counted, which any pricer of bars heeds."""
    weight = int(stock.max_layers < math.inf)
    pieces = tuple(Piece(name=f"a layer of height {height}", length=height, weight=weight) for height in heights)
    bar = Space(length=stock.height, max_weight=stock.max_layers)
    if not rules.post_heights:
        return Pool(Geometry(Problem(UPRIGHT, bar, pieces, Rules(gap=rules.spacer))), most, plugins)
    furniture = Rules(gap=rules.spacer, spacer=rules.spacer, post_heights=rules.post_heights)
    return Pool(_PostedStack(Problem(UPRIGHT, bar, pieces, furniture)), most, [Plugin("posts", _BestStack)])


class _PostedStack(Geometry):
    @cached_property
    def ceilings(self) -> Floats:
        space, heights = self.problem.space, [piece.length for piece in self.problem.pieces]
        on_top_only = [float(self.problem.rules.post_for(height) == math.inf) for height in heights]
        return np.array([*stack_ceilings(self.problem.rules, space.length, space.max_weight, heights), on_top_only])

    def grid(self, piece: int, most: float) -> Layout:
        space, height = self.problem.space, self.problem.pieces[piece].length
        floors = equal_layers(self.problem.rules, space.length, height, min(most, space.max_weight))
        return Layout([Spot(piece, z, size=(height,)) for z in floors])


class _BestStack:
    """Exact. For each choice of the top layer, a knapsack says how many shelves stand on each height of post."""

    def __init__(self, problem: Problem) -> None:
        self._rules, self._room, self._max_layers = problem.rules, problem.space.length, problem.space.max_weight
        self._heights = [piece.length for piece in problem.pieces]

    def price(self, request: Request) -> Found | Proved:
        stacks = []
        for top in np.flatnonzero(request.caps).tolist():
            if request.stop():
                return Found()
            stacks.append(self._under(top, request))
        best = max((value for _, value, _ in stacks), default=0)
        better = [self._layout(layers) for _, value, layers in stacks if value > request.beat]
        return Proved(better, bound=best, by="a knapsack under each top layer", exhausted=True)

    def _under(self, top: int, request: Request) -> Stack:
        choices: dict[float, list[int]] = defaultdict(list)  # for each rise, the layers that need it, best first
        for piece in np.argsort(-request.values, kind="stable").tolist():
            rise = self._rules.rise(self._heights[piece])
            left = request.caps[piece] - 1 if piece == top else request.caps[piece]
            choices[rise] += [piece] * int(min(left, self._room // rise))
        stacks: list[Stack] = [(self._heights[top], int(request.values[top]), (top,))]
        for rise, pieces in choices.items():
            for height, value, layers in list(stacks):
                for piece in pieces:
                    height, value, layers = height + rise, value + int(request.values[piece]), (piece, *layers)
                    if height > self._room + TOLERANCE / 10 or len(layers) > self._max_layers:
                        break
                    stacks.append((height, value, layers))
            stacks = self._undominated(stacks)
        return max(stacks, key=lambda stack: stack[1])

    def _undominated(self, stacks: list[Stack]) -> list[Stack]:
        best: dict[int, int] = {}  # the most value so far, by the number of layers where that is limited
        kept = []
        for height, value, layers in sorted(stacks, key=lambda stack: (stack[0], -stack[1])):
            count = len(layers) if self._max_layers < math.inf else 0
            if value > best.get(count, -1):
                best[count] = value
                kept.append((height, value, layers))
        return kept

    def _layout(self, layers: Sequence[int]) -> Layout:
        heights = [self._heights[piece] for piece in layers]
        floors = layer_floors(self._rules, heights)
        return Layout([Spot(piece, z, size=(height,)) for piece, z, height in zip(layers, floors, heights)])
