"""Separation across sheets: a few lie in a row, more parts are put in, and any part may go over a wall to find room."""

import os
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cgpack.plugin import Job, Pattern, Stop, Turn
from cgpack_separate.bench import WORK, Bench, Part, shifted
from cgpack_separate.sheets import PLACES, Sheets

E = lambda k, d: float(os.environ.get(k, d))
IN_A_ROW = int(E("ROW", 2))  # sheets, for one try
SAMPLES = 300  # poses, from which a part that is put in takes the one that overlaps least
PATIENCE, MOST_WORK = int(E("PAT", 6)), E("MW", 30_000)  # for one separation
WHIM, WHIM2 = 0.1, 1
STRETCH = 10  # the effort for which each core works by itself
POWER = 1.25  # of a part's area: a large one that is left over is worse than small ones of the same area in all
GROWTH = E("GR", 1.1)  # of the worth of a shape that finds no room, so that it displaces others


class Share(NamedTuple):
    """What one core works on. It changes both lists."""

    sheets: list[list[Part]]
    left: list[Part]


class Emptying:
    def __init__(self, job: Job, units: Sequence[Pattern], turn: Turn) -> None:
        """They are of one stock, and the emptiest is the first."""
        self._stock = job.stock_named[units[0].stock]
        self._cores = [Sheets(job, self._stock, units) for _ in range(turn.cores)]
        for core in self._cores:
            core.bench.seed(turn.random)
        self._left, *self._sheets = map(self._cores[0].parts, units)
        self._areas = np.array([shape.area for shape in self._cores[0].bench.shapes])
        self._worth = self._areas**POWER
        self._least = self._area(self._left), self._sheets, self._left
        self._offered = self._least[0]

    @property
    def units(self) -> int:
        """Of the best plan that it knows."""
        return len(self._sheets) + 1

    def run(self, searching: Turn, turn: Turn) -> Iterator[list[Pattern]]:
        """Fewer units; or at last as many, of which one is emptier."""
        home, saved = self._cores[0], None
        for _ in searching.stretches(STRETCH):
            self._stretch(searching)
            if self._area(self._left) < self._least[0]:
                self._least = self._area(self._left), self._sheets, self._left
            if not self._left:
                saved = self._sheets = sorted(filter(None, self._sheets), key=self._area)
                if os.environ.get("V"):
                    print("saved", len(saved), searching.effort)
                self._left, *self._sheets = saved
                self._least, self._worth = (self._area(self._left), self._sheets, self._left), self._areas**POWER
                self._offered = self._least[0]
                if not self._sheets:
                    break
        area, sheets, left = self._least
        if os.environ.get("V"):
            print(
                "left",
                self.units,
                area / self._area(max(sheets, key=self._area)),
                self._area(self._left) / self._area(max(sheets, key=self._area)),
            )
        if area < self._offered and (last := turn.repack([home.pattern([part]) for part in left], self._stock)):
            self._offered = area
            yield [*map(home.pattern, filter(None, sheets)), last]
        elif saved:
            yield list(map(home.pattern, saved))

    def _stretch(self, turn: Turn) -> None:
        """The sheets and the parts that are left over are dealt out among the cores."""
        count = min(len(self._cores), len(self._sheets), len(self._left))
        sheets = [self._sheets[index] for index in turn.random.permutation(len(self._sheets))]
        left = [self._left[index] for index in turn.random.permutation(len(self._left))]
        shares = [Share(sheets[core::count], left[core::count]) for core in range(count)]
        randoms = turn.random.spawn(count)
        calls = [partial(self._work, core.bench, *own, turn.stop) for core, *own in zip(self._cores, shares, randoms)]
        for missed in turn.side_by_side(calls):
            self._worth[missed] *= GROWTH
        self._sheets = [sheet for share in shares for sheet in share.sheets]
        self._left = [part for share in shares for part in share.left]

    def _work(self, bench: Bench, share: Share, random: np.random.Generator, stop: Stop) -> list[int]:
        """It returns the shapes that found no room."""
        end, missed, at_once = bench.work + STRETCH * WORK, [], 1
        while share.left and bench.work < end and not stop():
            # The emptier sheets and the parts of most worth are the likelier.
            fills = [self._area(sheet) * random.lognormal(0, WHIM) for sheet in share.sheets]
            row = np.argsort(fills)[:IN_A_ROW].tolist()
            share.left.sort(key=lambda part: self._worth[part[0]] * random.lognormal(0, WHIM2))
            guests = share.left[-at_once:]
            tried = self._put_in(bench, [share.sheets[sheet] for sheet in row], guests, stop)
            if tried is None:
                missed += [guests[0][0]] if at_once == 1 else []
                at_once = 1
                continue
            for sheet, parts in zip(row, tried.sheets):
                share.sheets[sheet] = parts
            share.left[-at_once:] = tried.left
            at_once = 1 if tried.left else min(at_once + 1, PLACES)
        return missed

    def _put_in(self, bench: Bench, sheets: list[list[Part]], guests: list[Part], stop: Stop) -> Share | None:
        """Where they will not separate, parts of less worth give way, those that overlap most for their worth first."""
        parts = [shifted(part, place * bench.pitch) for place, sheet in enumerate(sheets) for part in sheet]
        bench.lay_out(parts, [], bench.room, len(sheets))
        bench.waste(SAMPLES)
        if not all(bench.add(guest, SAMPLES, must_be_free=False) for guest in guests):
            return None
        gain, left = self._worth[[guest[0] for guest in guests]].sum(), []
        while not bench.separate(PATIENCE, MOST_WORK, stop):
            parts = bench.moving()
            worth = self._worth[[part[0] for part in parts]]
            blame = np.where(worth < gain * (1 - 1e-9), bench.losses() / worth, 0)
            if stop() or not blame.any():
                return None
            place = int(blame.argmax())
            left.append(parts[place])
            gain -= worth[place]
            bench.remove(place)
        apart = Share([[] for _ in sheets], left)
        for part in bench.moving():
            sheet = int(part[1] // bench.pitch)
            apart.sheets[sheet].append(shifted(part, -sheet * bench.pitch))
        return apart

    def _area(self, parts: Sequence[Part]) -> float:
        return float(self._areas[[part[0] for part in parts]].sum())
