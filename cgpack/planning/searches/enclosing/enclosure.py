"""The boxes to enclose, and the best container so far."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import evolve

from cgpack.kinds.boxes.support import dropped
from cgpack.kinds.common.whole_sizes import WholeSizes
from cgpack.kinds.legality import layout_faults
from cgpack.kinds.registry import kind_of
from cgpack.model.arrays import Ints
from cgpack.model.decimals import tidy
from cgpack.model.job import Job
from cgpack.model.space import Layout, Problem, Space, Spot
from cgpack.planning.formulate.lots import lots_of

Sides = tuple[float, float, float]
MOST_SUMS = 600  # along one axis


class Enclosure:
    """Rooms are in the whole numbers of `whole`; sides and volumes are in the job's units."""

    def __init__(self, job: Job, limits: Sides) -> None:
        self.job, self.lots = job, lots_of(job, "enclose")
        self.counts: Ints = np.array([lot.quantity for lot in self.lots], np.int64)
        in_a_row = sum(
            lot.quantity * (max(lot.item.length, lot.item.width, lot.item.height) + job.rules.gap) for lot in self.lots
        )
        self.limits = [min(limit, math.ceil(in_a_row + 2 * job.rules.margin)) for limit in limits]
        self.whole = WholeSizes(kind_of(job), self.problem(self.limits))
        self.shapes = [np.flatnonzero(self.whole.owners == piece).tolist() for piece in range(len(self.lots))]
        self.boxes = [piece for piece, count in enumerate(self.counts.tolist()) for _ in range(count)]
        self.best: tuple[float, Sides, Sequence[Spot]] | None = None
        self.bound = sum(lot.quantity * kind_of(job).size(lot.item) for lot in self.lots)
        self.proved = False

    @property
    def volume(self) -> float:
        return self.best[0] if self.best else math.inf

    @property
    def is_optimal(self) -> bool:
        return self.proved or self.bound >= self.volume * (1 - 1e-12)

    def problem(self, sides: Sequence[float]) -> Problem:
        space = Space(length=sides[0], width=sides[1], height=sides[2])
        return Problem(self.job.kind, space, tuple(lot.item for lot in self.lots), self.job.rules)

    def sides(self, room: Sequence[int]) -> list[float]:
        return [self.whole.side(axis, int(length)) for axis, length in enumerate(room)]

    def turns(self, piece: int) -> list[list[int]]:
        return list(self.whole.sizes[self.shapes[piece]].tolist())

    def spots(self, placed: Sequence[tuple[int, Sequence[int]]]) -> list[Spot]:
        """From each box's orientation and corner."""
        return [self.whole.spot(self.shapes[piece][turn], corner) for piece, (turn, corner) in zip(self.boxes, placed)]

    def offer(self, spots: Sequence[Spot]) -> float:
        """Keep the layout if it is legal and the best so far. Returns the volume of the container around it."""
        margins = (self.job.rules.margin, self.job.rules.margin, 0)
        spots = dropped(spots, self.job.rules.gap)
        length, width, height = (
            tidy(max((s.x, s.y, s.z)[k] + s.size[k] for s in spots) + margins[k]) for k in range(3)
        )
        volume, complete = length * width * height, Counter(spot.piece for spot in spots) == Counter(self.boxes)
        problem = self.problem(np.minimum((length, width, height), self.limits).tolist())
        if volume < self.volume and complete and not any(layout_faults(problem, Layout(tuple(spots)))):
            self.best = volume, (length, width, height), spots
        return volume

    @cached_property
    def least_room(self) -> list[int]:
        return [
            max(min(turn[axis] for turn in self.turns(piece)) for piece in range(len(self.lots))) for axis in range(3)
        ]

    @cached_property
    def lengths(self) -> list[Ints | None]:
        """Per axis, every length that a tight container can have: a sum of boxes' sides. None if there are too many."""
        found: list[Ints | None] = []
        for axis, room in enumerate(self.whole.room.tolist()):
            sums = {0}
            for piece in self.boxes:
                if len(sums) <= MOST_SUMS:
                    sums |= {at + turn[axis] for at in sums for turn in self.turns(piece) if at + turn[axis] <= room}
            found.append(
                np.array(sorted(at for at in sums if at >= self.least_room[axis])) if len(sums) <= MOST_SUMS else None
            )
        return found

    def interchangeable(self, first: int, second: int) -> bool:
        """Whether exchanging these two axes maps every layout to another, leaving support aside."""
        swap = [{first: second, second: first}.get(axis, axis) for axis in range(3)]
        whole = self.whole
        same_walls = whole.room[first] == whole.room[second] and whole.side(first, 1) == whole.side(second, 1)
        turns = map(self.turns, range(len(self.lots)))
        return bool(same_walls) and all([turn[axis] for axis in swap] in each for each in turns for turn in each)

    def relaxed(self, room: Sequence[int]) -> Problem:
        return evolve(self.problem(self.sides(room)), rules=evolve(self.job.rules, support=0))
