"""Separation across sheets: a few lie in a row, more parts are put in, and any part may go over a wall to find room."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cgpack.plugin import Job, Pattern, Stop, Turn
from cgpack_separate.bench import WORK, Bench, Part, shifted
from cgpack_separate.sheets import PLACES, Sheets

ROWS = 1, 2  # how many sheets lie in a row, for one try
SAMPLES = 120  # poses, from which a part that is put in takes the one that overlaps least
PATIENCE, MOST_WORK = 3, 30_000  # for one separation; many short tries find more than a few long ones
SMALL = 0.4  # of the area of a part that is put in
STRETCH = 10  # the effort for which each core works by itself
MOST_FRUITLESS = 1  # stretches for each part, after which more are of no use
POWER = 1.6  # of a part's area: a large one that is left over is worse than small ones of the same area in all
GROWTH = 1.03  # of the worth of a shape that finds no room, so that it displaces others
SHEET_WHIM, PART_WHIM = 0.2, 2  # the spreads of the random factors on a sheet's fill and a part's worth


class Share(NamedTuple):
    sheets: list[list[Part]]
    left: list[Part]  # over


class Emptying:
    _now: Share
    _best: Share  # with the least area left over
    _fruitless: int  # stretches since that was found

    def __init__(self, job: Job, units: Sequence[Pattern], turn: Turn) -> None:
        """The first is emptied. The others are of one stock."""
        self._last_stock, self._stock = job.stock_named[units[0].stock], job.stock_named[units[-1].stock]
        self._cores = [Sheets(job, self._stock, units) for _ in range(turn.cores)]
        for core in self._cores:
            core.bench.seed(turn.random)
        self._areas = np.array([shape.area for shape in self._cores[0].bench.shapes])
        self._take_one_out(list(map(self._cores[0].parts, units)))

    @property
    def units(self) -> int:
        """Of the best plan that it knows."""
        return len(self._now.sheets) + 1

    def run(self, searching: Turn, turn: Turn) -> list[Pattern] | None:
        """Fewer units than before, or as many of which one is emptier; or None."""
        as_pattern, fewer = self._cores[0].pattern, None
        for _ in searching.stretches(STRETCH):
            if not self._now.sheets or self._fruitless > MOST_FRUITLESS * sum(map(len, self._now.sheets)):
                break
            self._now, self._fruitless = self._stretch(searching), self._fruitless + 1
            if not self._now.left:
                fewer = list(filter(None, self._now.sheets))
                self._last_stock = self._stock
                self._take_one_out(sorted(fewer, key=self._area))
            elif self._area(self._now.left) < self._area(self._best.left):
                self._best, self._fruitless, self._is_offered = self._now, 0, False
        if not self._is_offered and (
            last := turn.repack([as_pattern([part]) for part in self._best.left], self._last_stock)
        ):
            self._is_offered = True
            return [*map(as_pattern, filter(None, self._best.sheets)), last]
        return list(map(as_pattern, fewer)) if fewer else None

    def _take_one_out(self, sheets: list[list[Part]]) -> None:
        first, *others = sheets
        self._now = self._best = Share(others, first)
        self._worth, self._fruitless, self._is_offered = self._areas**POWER, 0, True

    def _stretch(self, turn: Turn) -> Share:
        """The sheets are dealt out among the cores, and so are the parts that are left over, if there are enough."""
        sheets = [self._now.sheets[index] for index in turn.random.permutation(len(self._now.sheets))]
        left = [self._now.left[index] for index in turn.random.permutation(len(self._now.left))]
        count = min(len(self._cores), len(sheets))
        are_dealt = len(left) >= count
        shares = [Share(sheets[core::count], left[core::count] if are_dealt else list(left)) for core in range(count)]
        randoms = turn.random.spawn(count)
        calls = [partial(self._work, self._cores[n].bench, shares[n], randoms[n], turn.stop) for n in range(count)]
        for missed in turn.side_by_side(calls):
            self._worth[missed] *= GROWTH
        if are_dealt:
            left = [part for share in shares for part in share.left]
            return Share([sheet for share in shares for sheet in share.sheets], left)
        winner = min(range(count), key=lambda core: self._worth_of(shares[core].left))
        sheets[winner::count] = shares[winner].sheets
        return Share(sheets, shares[winner].left)

    def _work(self, bench: Bench, share: Share, random: np.random.Generator, stop: Stop) -> list[int]:
        """It changes both lists of the share, and returns the shapes that found no room."""
        end, missed, at_once = bench.work + STRETCH * WORK, [], 1
        while share.left and bench.work < end and not stop():
            # The emptier sheets and the parts of most worth are the likelier.
            fills = [self._area(sheet) * random.lognormal(0, SHEET_WHIM) for sheet in share.sheets]
            row = np.argsort(fills)[: random.choice(ROWS)].tolist()
            share.left.sort(key=lambda part: self._worth[part[0]] * random.lognormal(0, PART_WHIM))
            guests = share.left[-at_once:]
            tried = self._put_in(bench, [share.sheets[sheet] for sheet in row], guests, stop)
            if tried is None:
                missed += [guests[0][0]] if at_once == 1 else []
                at_once = 1
                continue
            for sheet, parts in zip(row, tried.sheets):
                share.sheets[sheet] = parts
            share.left[-at_once:] = tried.left
            at_once = 1 if tried.left else min(at_once + 1, PLACES // 2)
        return missed

    def _put_in(self, bench: Bench, sheets: list[list[Part]], guests: list[Part], stop: Stop) -> Share | None:
        """The small parts are lifted off while the large ones make room. What will not separate gives way, for as long
        as it is worth less than the guests: first the parts that overlap most for their worth."""
        parts = [shifted(part, place * bench.pitch) for place, sheet in enumerate(sheets) for part in sheet]
        parts.sort(key=lambda part: -self._areas[part[0]])
        small = SMALL * min(self._areas[guest[0]] for guest in guests)
        staying = max(sum(self._areas[part[0]] >= small for part in parts), len(parts) - PLACES // 2)
        bench.lay_out(parts[:staying], [], bench.room, len(sheets))
        bench.waste(SAMPLES)
        gain, apart = self._worth_of(guests), Share([[] for _ in sheets], [])
        for adding in filter(None, (guests, parts[staying:])):
            if not all(bench.add(part, SAMPLES, must_be_free=False) for part in adding):
                return None
            while not bench.separate(PATIENCE, MOST_WORK, stop):
                moving = bench.moving()
                worth = self._worth[[part[0] for part in moving]]
                blame = np.where(worth < gain * (1 - 1e-9), bench.losses() / worth, 0)
                if stop() or not blame.any():
                    return None
                place = int(blame.argmax())
                apart.left.append(moving[place])
                gain -= worth[place]
                bench.remove(place)
        for part in bench.moving():
            sheet = bench.sheet_of(part)
            apart.sheets[sheet].append(shifted(part, -sheet * bench.pitch))
        return apart

    def _area(self, parts: Sequence[Part]) -> float:
        return float(self._areas[[part[0] for part in parts]].sum())

    def _worth_of(self, parts: Sequence[Part]) -> float:
        return float(self._worth[[part[0] for part in parts]].sum())
