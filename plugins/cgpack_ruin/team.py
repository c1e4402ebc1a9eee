"""A lane on each core, for one batch of units."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from attrs import evolve

from cgpack.plugin import Job, Pattern, Placement, Stock, Turn, cost_of, reach, size_of
from cgpack_ruin.lane import Lane

STRETCH = 5  # the effort between two looks at the lanes
OFFER_AFTER = 100  # the effort for which a cheaper plan may wait, since checking an offer takes time
FOR_SEARCH = 0.95  # of a turn; the rest packs the last unit
LAST_UNIT_EFFORT, HALVINGS = 0.5, 7
MORE_LAYOUTS = 1.25  # a plan that saves nothing may have so many times as many, and one more


class Team:
    """Lanes that share nothing but the cost to beat."""

    def __init__(self, job: Job, parts: Sequence[Placement], stock: Sequence[Stock], turn: Turn) -> None:
        self._job, self._stock, self._cost = job, stock, math.inf
        self._lanes = [Lane(job, parts, stock, self._stages(lane), turn.random) for lane in range(turn.cores)]

    def improve(self, units: list[Pattern], enough: float, turn: Turn) -> Iterator[list[Pattern]]:
        """Ever cheaper units; and at last, as cheap ones of which one is emptier."""
        self._beat(cost_of(self._job, units), len(units))
        own, found, waited = turn.part(FOR_SEARCH), None, 0
        was_enough = self._cost <= enough
        for _ in own.stretches(STRETCH):
            turn.side_by_side([partial(lane.run, STRETCH, own.stop) for lane in self._lanes])
            if complete := [lane for lane in self._lanes if lane.is_complete]:
                units = found = min(complete, key=lambda lane: lane.cost).units()
                self._beat(cost_of(self._job, units), len(units))
            waited += STRETCH
            if found and (waited >= OFFER_AFTER or self._cost <= enough):
                yield found
                found, waited = None, 0
            if all(lane.is_stalled for lane in self._lanes) or (self._cost <= enough and not was_enough):
                break
        if gathered := self._gathered(units, turn):
            yield gathered
        elif found:
            yield found

    def _stages(self, lane: int) -> float:
        """Where cuts are free, trees of boards are often the quicker way all the same, so every other lane has them."""
        if self._job.rules.cuts != "free":
            return self._job.rules.stages
        is_plain = not any(each.diameter or each.keep_out or each.outline for each in self._stock)
        return math.inf if is_plain and lane % 2 else 0

    def _beat(self, cost: float, units: int) -> None:
        if cost < self._cost:
            self._cost = cost
            for lane in self._lanes:
                lane.aim_at(cost * (1 - 1e-9) - 1e-12, units)

    def _gathered(self, units: list[Pattern], turn: Turn) -> list[Pattern] | None:
        """The nearest miss, with what it leaves out on a unit of its own."""
        lane = min(self._lanes, key=lambda lane: lane.area_out)
        full, left = lane.units(), lane.parts_out()
        if self._area(left) >= min(self._area(unit.placements) for unit in units):
            return None
        used = Counter(unit.stock for unit in full)
        stock = [each for each in self._stock if each.available is None or used[each.name] < each.available]
        last = self._one_unit(left, stock, self._cost * (1 + 1e-9) - lane.cost, turn) if stock else None
        if last is None or _layouts([*full, last]) > MORE_LAYOUTS * _layouts(units) + 1:
            return None
        return [*full, self._shortened(last, turn)]

    def _area(self, parts: Sequence[Placement]) -> float:
        return math.fsum(size_of(self._job, self._job.named[part.item]) for part in parts)

    def _shortened(self, unit: Pattern, turn: Turn) -> Pattern:
        """Halve the interval in which the shortest sheet that holds its parts must lie."""
        job, stock = self._job, self._job.stock_named[unit.stock]
        short, long = 0.0, stock.length
        for _ in range(HALVINGS if stock.length else 0):
            length = (short + long) / 2
            if packed := self._one_unit(unit.placements, [evolve(stock, length=length)], stock.cost, turn):
                unit, long = packed, min(reach(job, packed.placements) + job.rules.margin, length)
            else:
                short = length
        return unit

    def _one_unit(
        self, parts: Sequence[Placement], stock: Sequence[Stock], budget: float, turn: Turn
    ) -> Pattern | None:
        lane = Lane(self._job, parts, stock, self._stages(0), turn.random)
        lane.aim_at(budget, 1)
        lane.run(LAST_UNIT_EFFORT, turn.stop)
        units = lane.units()
        return units[0] if lane.is_complete and len(units) == 1 else None


def _layouts(units: Sequence[Pattern]) -> int:
    return len({frozenset(Counter(part.item for part in unit.placements).items()) for unit in units})
