"""Turns a request into a knapsack, and its answers into layouts."""

import math

import numpy as np

from cgpack.plugin import Ints, Layout, Problem, Proved, Request, WholeSizes
from cgpack_bars.knapsack import Knapsack, diverse_patterns, fill_table

CELLS = 700_000  # in the table, for each unit of effort
MOST_CELLS = 16_000_000
STEPS = 2_000_000  # of the search, for each unit of effort
MOST_STEPS = 60_000_000  # so that a call stays short
FURTHER_STEPS, FURTHER_EXACT_STEPS = 200_000, 30_000  # once it has a pattern; an exact table guides it better
PATTERNS = 40
USES = 5  # of one piece in a reply


class BarPricer:
    def __init__(self, problem: Problem) -> None:
        self._whole = whole = WholeSizes(problem)
        self._room = int(whole.room[0])
        self._shapes = np.argsort(-whole.sizes[:, 0], kind="stable")
        self._pieces, self._lengths = whole.owners[self._shapes], whole.sizes[self._shapes, 0]
        self._weights = np.array([piece.weight for piece in problem.pieces], float)[self._pieces]
        self._max_weight = problem.space.max_weight + 1e-9
        if problem.rules.most_strips and not (self._weights.any() and problem.space.max_weight < math.inf):
            # The knapsack has one limit besides length. Where weight needs it, cgpack drops the strips too many.
            self._weights, self._max_weight = np.ones(len(self._pieces)), problem.rules.most_strips + 1e-9

    def price(self, request: Request) -> Proved:
        caps = np.minimum(request.caps[self._pieces], self._room // self._lengths)
        live = np.flatnonzero(caps > 0)
        if not len(live):
            return Proved(bound=0, by="no piece may go in", exhausted=True)
        knapsack = self._knapsack(request, live, caps[live])
        cells = min(CELLS * max(request.effort, 0.1), MOST_CELLS)
        shift = int(self._room * len(live) / cells).bit_length()
        table = np.empty((len(live) + 1, (self._room >> shift) + 1), np.int64)
        table[-1] = 0
        fill_table(knapsack, shift, table)
        promise = knapsack.values + table[np.arange(1, len(live) + 1), (self._room - knapsack.lengths) >> shift]
        order = np.argsort(-promise, kind="stable") if request.effort else np.arange(len(live))
        found = np.zeros((PATTERNS if request.effort else 1, len(live)), np.int64)
        further_steps = FURTHER_STEPS if shift else FURTHER_EXACT_STEPS
        steps = np.array([min(STEPS * max(request.effort, 0.01), MOST_STEPS), further_steps, USES], np.int64)
        path, loads = np.zeros((len(live) + 2, 4), np.int64), np.zeros(len(live) + 2)
        count = diverse_patterns(knapsack, order, request.beat, shift, table, path, loads, found, steps)
        layouts = [self._layout(live, counts) for counts in found[:count]]
        relaxed = int(table[0, -1])
        if count or steps[0] <= 0:
            return Proved(layouts, bound=relaxed, by="a knapsack on lengths that are rounded down")
        return Proved(bound=min(request.beat, relaxed), by="a full enumeration", exhausted=True)

    def _knapsack(self, request: Request, live: Ints, caps: Ints) -> Knapsack:
        pieces = self._pieces[live]
        skip = np.ascontiguousarray(np.column_stack([request.skip[:, pieces], request.skip.sum(axis=1)]))
        sizes = self._lengths[live], request.values[pieces], caps, self._weights[live]
        return Knapsack(*sizes, self._room, float(self._max_weight), skip, request.skip_subsets)

    def _layout(self, live: Ints, counts: Ints) -> Layout:
        spots, at = [], 0
        for place in np.flatnonzero(counts).tolist():
            shape, length = int(self._shapes[live[place]]), int(self._lengths[live[place]])
            for _ in range(counts[place]):
                spots.append(self._whole.spot(shape, (at,)))
                at += length
        return Layout(tuple(spots))
