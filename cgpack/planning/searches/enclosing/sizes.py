"""Tries container sizes in order of volume, each with a feasibility model."""

import math
from itertools import product

import numpy as np
from sortedcontainers import SortedList

from cgpack.engine.budget import Budget
from cgpack.kinds.ceilings import ceilings
from cgpack.planning.searches.enclosing.enclosure import Enclosure

MOST_BOXES = 24


class SizeSearch:
    """For each cross-section, it tries only the longest container that beats the best, which refutes the shorter."""

    def __init__(self, enclosure: Enclosure) -> None:
        self._enclosure = enclosure
        self._to_beat = enclosure.volume  # in a layout that may lack support, so that it serves the bound
        self._refuted: list[tuple[int, ...]] = []
        self._open = SortedList()  # (the least volume that is still possible, width, height)
        self._effort = 0.2
        lengths, widths, heights = enclosure.lengths if len(enclosure.boxes) <= MOST_BOXES else [None] * 3
        self.applies = lengths is not None and widths is not None and heights is not None
        if lengths is None or widths is None or heights is None:
            return
        self._lengths, self._sides = lengths, np.array([enclosure.whole.side(0, length) for length in lengths.tolist()])
        taken = sum(min(map(math.prod, enclosure.turns(piece))) for piece in enclosure.boxes)
        length_first, width_first = enclosure.interchangeable(0, 1), enclosure.interchangeable(1, 2)
        for width, height in product(widths.tolist(), heights.tolist()):
            by_volume = -(-taken // (width * height))
            shortest = np.searchsorted(lengths, max(by_volume, width) if length_first else by_volume)
            if shortest < len(lengths) and (width >= height or not width_first):
                self._open.add((self._sides[shortest] * self._area(width, height), width, height))

    def run(self, budget: Budget) -> None:
        """One pass over the open cross-sections. Those that stay undecided get more effort in the next."""
        enclosure = self._enclosure
        for entry in list(self._open):
            self._to_beat = min(self._to_beat, enclosure.volume)
            if budget.spent() or entry[0] >= self._to_beat * (1 - 1e-12):
                break
            if self._close(entry, budget):
                self._open.remove(entry)
            self._raise_bound()
        self._raise_bound()
        self._effort *= 1 if budget.spent() else 4

    def _raise_bound(self) -> None:
        self._enclosure.bound = max(
            self._enclosure.bound, min(self._to_beat, self._open[0][0] if self._open else math.inf)
        )
        closed = not self._open or self._open[0][0] >= self._to_beat * (1 - 1e-12)
        self._enclosure.proved = closed and self._enclosure.bound >= self._enclosure.volume * (1 - 5e-7)

    def _area(self, width: int, height: int) -> float:
        return self._enclosure.whole.side(1, width) * self._enclosure.whole.side(2, height)

    def _close(self, entry: tuple[float, int, int], budget: Budget) -> bool:
        """Whether no container of this cross-section can beat the best."""
        enclosure, (least, width, height) = self._enclosure, entry
        while least < self._to_beat * (1 - 1e-12):
            longest = np.searchsorted(self._sides * self._area(width, height), self._to_beat * (1 - 1e-12)) - 1
            room = int(self._lengths[longest]), width, height
            if any(all(a <= b for a, b in zip(room, larger)) for larger in self._refuted):
                return True
            placed = (
                False
                if (ceilings(enclosure.relaxed(room)) @ enclosure.counts).max() > 1
                else self._decide(room, budget)
            )
            if placed is None:
                return False
            if isinstance(placed, bool):
                self._refuted.append(room)
                return True
            # Sizes with more decimals than count can make the true volume a hair larger than the room's.
            self._to_beat = min(
                self._to_beat, enclosure.offer(enclosure.spots(placed)), math.prod(enclosure.sides(room))
            )
        return True

    def _decide(self, room: tuple[int, int, int], budget: Budget) -> list[tuple[int, list[int]]] | bool | None:
        from cgpack.planning.searches.enclosing.feasibility import positions_within  # numba is slow to load

        budget.spend_round()
        return positions_within(
            [self._enclosure.turns(piece) for piece in self._enclosure.boxes], room, self._effort, budget.stop
        )
