"""A calendar in the making: the loads that are booked, and what is left of the order, the kiln and the saggars."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from cgpack.engine.master.program import Column, Source
from cgpack.model.arrays import Ints
from cgpack.model.plan import Plan
from cgpack.planning.finish.assembly import assemble_in_order
from cgpack.planning.finish.calendar import dated_plan
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.daily.supplies import ENDLESS

Loads = dict[tuple[int, Column], int]  # counts by day and column


class Bookings:
    def __init__(self, kiln: Kiln, loads: Loads | None = None) -> None:
        self.kiln = kiln
        self.loads: Loads = {}  # in the order in which they were booked
        self.left = kiln.footprints.copy()
        self.lateness = 0  # as if every stack were full
        self.stock_left = [ENDLESS if stock.available is None else stock.available for stock in kiln.stocks]
        self._units = Counter(kiln.booked_units)
        # By day: what it has taken of each supply, and what earlier days have not yet given back.
        self._in_use = dict(kiln.booked_supplies)
        for (day, column), count in (loads or {}).items():
            self.book(column, [day], count)

    def book(self, column: Column, days: Iterable[int], count: int) -> None:
        """That many on each of the days. A negative count takes a booking back."""
        kiln = self.kiln
        footprints = kiln.contents(column) * count
        taken = kiln.supplies.taken_by(footprints)
        for day in days:
            self.loads[day, column] = self.loads.get((day, column), 0) + count
            if not self.loads[day, column]:
                del self.loads[day, column]
            self.left -= footprints
            self.lateness += round((kiln.days_late(day) * kiln.holds).astype(float) @ footprints)
            self.stock_left[kiln.stock_of[column.source]] -= count
            self._units[day] += count
            for later, busy in enumerate(kiln.busy_from(day), day):
                self._in_use[later] = self._in_use.get(later, 0) + np.where(busy, taken, 0)

    def days_begun(self, first: int, end: int) -> list[int]:
        return [day for day in self._in_use if first <= day < end]

    def free_units(self, day: int) -> int:
        return self.kiln.per_day - self._units[day]

    def idle_supplies(self, day: int) -> Ints:
        return self.kiln.supplies.limits - self._in_use.get(day, 0)

    def free_supplies(self, days: range) -> Ints:
        """What can be taken on each of these days, and is back before any booking needs it."""
        if len(days) == len(self.kiln.busy_from(days[0])) == 1:  # the usual case, which the hand rule asks very often
            return self.idle_supplies(days[0])
        takings: dict[int, Ints] = {}  # by day: how many of these days' takings are then in use
        for day in days:
            for later, busy in enumerate(self.kiln.busy_from(day), day):
                takings[later] = takings.get(later, 0) + busy.astype(np.int64)
        shares = [np.where(n > 0, self.idle_supplies(day) // np.maximum(n, 1), ENDLESS) for day, n in takings.items()]
        return np.asarray(np.min(shares, axis=0))

    def caps(self, day: int) -> Ints:
        """The most of each lot that one more unit may hold on that day."""
        return np.where(self.kiln.is_ready(day), np.minimum(self.left, self.free_footprints(day)), 0)

    def free_footprints(self, day: int) -> Ints:
        """Of each lot, as far as its saggars go."""
        return self.kiln.supplies.footprints_from(self.free_supplies(range(day, day + 1)))

    def affords(self, column: Column, day: int) -> int:
        """How many more of the column the day can take, with no place left empty."""
        counts = self.kiln.contents(column)
        taken = self.kiln.supplies.taken_by(counts)
        by_lot = self.caps(day)[counts > 0] // counts[counts > 0]
        by_supply = self.free_supplies(range(day, day + 1))[taken > 0] // taken[taken > 0]
        return int(min(self.free_units(day), self.stock_left[self.kiln.stock_of[column.source]], *by_lot, *by_supply))

    def within_supplies(self, column: Column, free: Ints, order: Ints) -> Column | None:
        """Caps are by lot, so lots that share a supply can together take too much. The last in order give way."""
        supplies, source = self.kiln.supplies, column.source
        counts, free = self.kiln.contents(column), free.copy()
        if (supplies.taken_by(counts) <= free).all():
            return column
        for lot in order[counts[order] > 0].tolist():
            own, takes = supplies.of[:, lot], supplies.takes[:, lot]
            counts[lot] = min(counts[lot], *free[own] // takes)
            free[own] -= counts[lot] * takes
        kept = source.pool.trimmed(column.index, counts[self.kiln.lots_of[source]])
        return None if kept is None else source.column(kept)

    def sources_in_stock(self) -> list[Source]:
        return [source for source in self.kiln.sources if self.stock_left[self.kiln.stock_of[source]] > 0]

    def has_stock_for_all(self) -> bool:
        stranded = self.left > 0
        for source in self.sources_in_stock():
            stranded[self.kiln.borne_by[source]] = False
        return not stranded.any()

    def plan(self) -> Plan:
        """In each day the rarest layouts are loaded last, so that a short stack seldom needs a sheet of its own."""
        uses: Counter[Column] = Counter()
        for (_, column), count in self.loads.items():
            uses[column] += count
        order = sorted(self.loads, key=lambda load: (load[0], -uses[load[1]]))
        units = assemble_in_order(
            self.kiln.formulation, [(column, self.loads[day, column], day) for day, column in order]
        )
        return dated_plan(self.kiln.job, [(pattern, self.kiln.date(day)) for pattern, day in units], redraw=False)
