"""A scheduled job as arrays, by lot and by firing day."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import count, islice

import numpy as np

from cgpack.engine.master.program import Column, Source
from cgpack.errors import InputError
from cgpack.kinds.kind import Fit
from cgpack.kinds.registry import kind_of
from cgpack.model.arrays import Floats, Ints, Mask
from cgpack.model.firing.calendar import Schedule
from cgpack.model.firing.saggars import Saggars
from cgpack.model.job import Job
from cgpack.model.limits import DAYS
from cgpack.model.plan import Pattern
from cgpack.planning.finish.assembly import assemble
from cgpack.planning.finish.calendar import urgencies
from cgpack.planning.formulate.constraints import Constraints
from cgpack.planning.formulate.lots import Lot, has_inner_spaces, lots_of
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.searches.planner import Context
from cgpack.planning.searches.scheduled.short_stacks import full_stack
from cgpack.planning.searches.scheduled.supplies import Supplies

RUSH = 10_000  # piece-days of other ware that one of a rush order outweighs: more than it could displace
ROUNDING = 1e-9  # of a stack's weight, which is kept to nine places


class _FullStackConstraints(Constraints):
    """All of a lot's stacks are of one height, so that it is one piece and one row."""

    def stack_sizes(self, lot: Lot) -> list[int]:
        return [full_stack(self.job, lot)]

    def most_stacks(self, saggars: Saggars, lots: Sequence[Lot]) -> int:
        """What the lowest stacks allow. Each booking counts its saggars exactly."""
        return super().most_stacks(saggars, [min(lots, key=self.stack_sizes)])


class Kiln:
    """Firing days count from 0. Each source is one sort of whole unit: a stock, with lots that may share it."""

    def __init__(self, job: Job, context: Context, lots: Sequence[Lot] = ()) -> None:
        assert job.schedule
        constraints = _FullStackConstraints(job, lots or lots_of(job, "solve"))
        spaces = Spaces(context.plugins)
        self.formulation = spaces.whole(constraints, ()) if has_inner_spaces(job) else spaces.linked(constraints)
        self.job = job
        self._firing_days, self._dates = job.schedule.firing_days(), list[date]()

        stocks = {
            source: pattern_type.stock
            for source, pattern_type in self.formulation.pattern_types.items()
            if pattern_type.stock
        }
        self.sources, self.stocks = list(stocks), list(dict.fromkeys(stocks.values()))
        self.stock_of = {source: self.stocks.index(stock) for source, stock in stocks.items()}
        self.lots_of = {source: source.rows[:, 0] for source in self.sources}  # the lot of each of its pieces
        self.borne_by = {source: lots[_bearable(source)] for source, lots in self.lots_of.items()}

        items = [lot.item for lot in constraints.lots]
        self.footprints = self.formulation.program.floors[: len(items)]
        self.holds = np.array([constraints.stack_sizes(lot)[0] for lot in constraints.lots], np.int64)
        self.due = np.array([(item.due or date.max).toordinal() for item in items], np.int64)
        self.ready = np.array([(item.ready or date.min).toordinal() for item in items], np.int64)
        urgency = urgencies(job)
        self.needed_by = np.array([urgency[item.name].needed_by for item in items], np.int64)
        self.rushed = np.array([not urgency[item.name].can_yield for item in items], bool)
        sizes = -np.array([kind_of(job).size(item) for item in items])
        self.by_urgency = np.lexsort((sizes, self.needed_by, ~self.rushed))  # and then the largest first
        self._weights = self.holds * np.array([RUSH if item.rush else 1 for item in items], np.int64)
        self.fired_twice = {lot: item.name for lot, item in enumerate(items) if item.name in job.fired_twice}

        self.has_short_stacks = any(lot.item != job.named[lot.item.name] for lot in constraints.lots)
        self.supplies = Supplies(job, constraints.lots, self.holds, self.footprints)
        self._busy: dict[int, list[Mask]] = {}
        self._rooms: dict[int, list[int]] = {}
        # By day: what work outside the job has taken.
        days = self._days_with_bookings(job.schedule)
        self.booked_supplies = {day: self.supplies.booked(self.date(day), self.date(day + 1)) for day in days}

    def date(self, day: int) -> date:
        if day >= 2 * DAYS.most:  # a little past the limit is still needed, as the flow looks ahead
            raise InputError(DAYS.refusal(f"schedule: the order takes more than {DAYS.most:,} days"))
        self._dates += islice(self._firing_days, max(day + 1 - len(self._dates), 0))
        return self._dates[day]

    def ordinals(self, first: int, end: int) -> Ints:
        """These days' dates as numbers, like `due` and `ready`."""
        return np.array([self.date(day).toordinal() for day in range(first, end)], np.int64)

    def days_late(self, day: int) -> Ints:
        return np.maximum(self.date(day).toordinal() - self.due, 0)

    def harm(self, day: int) -> Floats:
        """The piece-days late of a footprint of each lot. Those of a rush order count many times."""
        return self.days_late(day) * self._weights.astype(float)

    def room(self, day: int) -> list[int]:
        """The units that the day can take: in all, and then of each stock that is a kiln of its own."""
        if day not in self._rooms:
            names = [None, *(stock.name for stock in self.stocks if self.job.capacity.is_by_stock)]
            self._rooms[day] = [self.job.capacity.room(self.date(day), name) for name in names]
        return self._rooms[day]

    def limits_on(self, stock: int) -> tuple[int, ...]:
        """The places in a day's `room` that a unit of the stock draws on."""
        return (0, 1 + stock) if self.job.capacity.is_by_stock else (0,)

    def pieces_fired_twice(self, footprints: Ints) -> Counter[str]:
        """As if every stack were full."""
        pieces: Counter[str] = Counter()
        for lot, name in self.fired_twice.items():
            if footprints[lot]:
                pieces[name] += int(footprints[lot] * self.holds[lot])
        return pieces

    def is_ready(self, day: int) -> Mask:
        return self.ready <= self.date(day).toordinal()

    def busy_from(self, day: int) -> list[Mask]:
        """For that firing day and the next few: the supplies that are not yet back from it."""
        if day not in self._busy:
            days = self.supplies.days
            passed = self.ordinals(day, day + days.max()) - self.date(day).toordinal()
            self._busy[day] = [days > each for each in passed if each < days.max()]
        return self._busy[day]

    def contents(self, column: Column) -> Ints:
        """Its footprints of each lot."""
        counts = np.zeros(len(self.footprints), np.int64)
        counts[self.lots_of[column.source]] = column.source.pool.row(column.index)
        return counts

    def fill(self, column: Column, shares: Floats) -> float:
        """How much of a unit it takes, given the share of one footprint by stock and lot."""
        counts = self.contents(column)
        held = counts > 0  # other lots' shares may be infinite
        return float(shares[self.stock_of[column.source], held] @ counts[held])

    def pattern(self, column: Column) -> Pattern:
        """One load of it, as a plan has it."""
        return assemble(self.formulation, {column: 1})[0][0]

    def _days_with_bookings(self, schedule: Schedule) -> range:
        """Until the last saggar that is booked is back."""
        if not schedule.booked:
            return range(0)
        all_back = max(booked.date for booked in schedule.booked) + timedelta(int(self.supplies.days.max()))
        return range(next(day for day in count() if self.date(day) >= all_back))


def _bearable(source: Source) -> Mask:
    """A full stack may be too heavy for all but the strongest stock. And a shape may have no known place on it."""
    problem = source.pool.geometry.problem
    bearable = np.array([piece.weight <= problem.space.max_weight + ROUNDING for piece in problem.pieces])
    if not kind_of(problem).grid_tries_all:
        bearable &= [kind_of(problem).fit(problem, piece) is Fit.FOUND for piece in range(len(bearable))]
    return bearable
