"""Packs the parts of one layout towards the near end: cut a slice out of the sheet, and separate what then overlaps."""

import math

import numpy as np

from cgpack.plugin import Found, Layout, Request, Stop
from cgpack_separate.bench import WORK, Bench, Part

MOST_MOVING = 200  # those at the far end
# Slices, as shares of the length that the moving parts take. Wide ones come first, for as long as they succeed.
WIDEST, EXPLORING, CLOSING, THINNEST = 0.03, 0.004, 0.0012, 0.00005
CLOSING_SHARE = 0.2  # of the time
PATIENCE, HASTE = 100, 30  # sweeps without a gain: while exploring, and otherwise
MISSES_KEPT = 8


class Shortening:
    """It explores from its near misses at one length, and closes with ever thinner slices of the best layout."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._slice = bench, WIDEST
        self._length, self._failures = 0.0, 0
        self._misses: list[tuple[float, list[Part]]] = []
        self._closing_seconds = 0.0

    def answer(self, request: Request, layout: Layout) -> Found:
        bench, random = self._bench, request.random
        bench.seed(random)
        bench.hold_square(True)
        parts = sorted(map(bench.part_at, layout.spots), key=lambda part: -part[1])
        moving, standing = parts[:MOST_MOVING], parts[MOST_MOVING:]
        near = moving[-1][1] if standing else bench.room[0]
        bench.lay_out(moving, [], bench.room)
        self._note(float(bench.far_ends().max()))
        shorter = False
        while bench.work < WORK * request.effort and self._slice > THINNEST and not request.stop():
            self._close_in_time(request.stop, len(moving))
            width = self._slice * (self._length - near)
            start = self._upset(random) if self._misses else _sliced(moving, random.uniform(near, self._length), width)
            room = np.array([bench.room[0], bench.room[1], self._length - width, bench.room[3]])
            if not bench.crowd(start, standing, room):
                self._slice, self._misses = self._slice / 2, []
            elif bench.separate(PATIENCE if self._slice == EXPLORING else HASTE, math.inf, request.stop):
                moving, shorter = bench.moving(), True
                self._note(float(bench.far_ends().max()))
            else:
                self._fail()
        layouts = [Layout(tuple(map(bench.spot_of, [*moving, *standing])))] if shorter else []
        return Found(layouts, exhausted=self._slice <= THINNEST)

    def _note(self, length: float) -> None:
        if abs(length - self._length) > 1e-6:
            self._length, self._misses, self._failures = length, [], 0

    def _fail(self) -> None:
        self._failures += 1
        if self._slice > EXPLORING:
            self._slice = max(self._slice / 2, EXPLORING)
        elif self._slice == EXPLORING:
            self._misses = sorted([*self._misses, self._bench.least_loss()])[:MISSES_KEPT]
        elif self._failures % 8 == 0:
            self._slice *= 0.7

    def _close_in_time(self, stop: Stop, parts: int) -> None:
        """Or once it has tried enough for so few parts."""
        left = stop.remaining()
        self._closing_seconds = self._closing_seconds or CLOSING_SHARE * left
        if left < self._closing_seconds and self._slice <= EXPLORING:
            self._slice, self._misses = min(self._slice, 2 * THINNEST + CLOSING * left / self._closing_seconds), []
        elif self._failures > 4 * parts and self._slice == EXPLORING:
            self._slice, self._misses = CLOSING, []

    def _upset(self, random: np.random.Generator) -> list[Part]:
        """A near miss, in which two large parts have changed places."""
        parts = list(self._misses[int(random.random() ** 3 * len(self._misses))][1])
        areas = np.array([self._bench.shapes[part[0]].area for part in parts])
        one = int(random.choice(len(parts), p=areas / areas.sum()))
        others = np.where(areas != areas[one], areas, 0) + 1e-9 * areas
        other = int(random.choice(len(parts), p=others / others.sum()))
        a, b = parts[one], parts[other]
        parts[one], parts[other] = (a[0], b[1], b[2], a[3]), (b[0], a[1], a[2], b[3])
        return parts


def _sliced(parts: list[Part], at: float, width: float) -> list[Part]:
    return [(shape, x - width if x > at else x, y, angle) for shape, x, y, angle in parts]
