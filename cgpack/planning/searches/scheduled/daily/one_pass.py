"""Books a calendar from the first day on: ask the flow, pack one layout, book it for a run of days, and again."""

from collections.abc import Callable

import numpy as np
from attrs import evolve, frozen

from cgpack.engine.budget import Budget
from cgpack.engine.log import LOGGER
from cgpack.engine.master.program import Column, Source
from cgpack.model.arrays import Floats, Ints
from cgpack.planning.searches.scheduled.daily.bookings import Bookings
from cgpack.planning.searches.scheduled.daily.flow import Flow, FlowProgram
from cgpack.planning.searches.scheduled.daily.packing import Packer
from cgpack.planning.searches.scheduled.daily.runs import Run, choose_run
from cgpack.planning.searches.scheduled.daily.shares import Shares
from cgpack.plugin.stop import Stop

TRIES = 5  # for each layout, each at values that the flow's answer to the last has corrected
VALUE_RANGE = 0.1, 4  # of a footprint, against its room, so that one dual cannot outshout all others
PART_FILLED, THIN = 0.8, 0.5  # of a unit
AMPLE = 1.3  # a unit that could choose from so many times what it holds is as full as it gets
USUAL_RUN = 3  # uses
OVERHEAD = 1  # a layout's share of the time goes by its uses, and by this many more


@frozen(eq=False)
class _Trial:
    """A layout, with the flow that is left once it is booked."""

    column: Column
    after: Flow
    cost: float


class DayByDay:
    """One pass through the days, which completes the bookings that it is given."""

    def __init__(self, bookings: Bookings, packer: Packer, shares: Shares, stop: Stop) -> None:
        self._bookings, self._kiln, self._packer = bookings, bookings.kiln, packer
        self._shares, self._table, self._stop = shares, shares.table(), stop
        self._sizes = np.nan_to_num(self._table, posinf=0)  # by stock and lot; 0 where it cannot go
        self._today = 0
        self._program = FlowProgram(bookings, self._table, 0)

    def complete(self, searching: Budget, must_end: Callable[[], bool]) -> bool:
        """False if it is stuck, the stock ran out, or it was told to end.

        Once `searching` is spent, only quick pricers are asked.
        """
        bookings = self._bookings
        left, last_day = bookings.left.sum() + 1, 0
        while bookings.left.any():
            if must_end() or not bookings.has_stock_for_all():
                return False
            if not bookings.free_units(self._today) or not bookings.caps(self._today).any():
                self._today += 1
                continue
            if (flow := self._flow()) is None:
                return False
            if bookings.left.sum() < left:
                left, last_day = bookings.left.sum(), flow.starts[-1]
            elif self._today > last_day:  # all was to be fired by now, and not one unit has been booked since
                return False
            if run := choose_run(bookings, flow, self._table, self._today):
                share = (run.uses + OVERHEAD) / (flow.units.sum() * (1 + OVERHEAD / USUAL_RUN) + OVERHEAD)
                self._book(run, flow, searching.fraction(min(share, 1)))
            elif flow.last_period < 0:
                return False
            else:
                self._today += 1
        return True

    def _flow(self) -> Flow | None:
        if not self._program.sees_clearly(self._today):
            self._program = FlowProgram(self._bookings, self._table, self._today)
        flow = self._program.solve(self._today, self._stop)
        if flow and self._program.fill_thin_days(flow, self._today):
            return self._program.solve(self._today, self._stop)
        return flow

    def _book(self, run: Run, flow: Flow, searching: Budget) -> None:
        best = self._search(run, searching)
        if best and run.uses == 1 and self._kiln.fill(best.column, self._sizes) < PART_FILLED:
            # A smaller or cheaper stock may do, or a later unit may have room.
            rivals = [self._search(evolve(run, source=source), searching) for source in self._rivals(best.column)]
            best = min([best, *filter(None, rivals)], key=lambda trial: trial.cost)
            spare_room = not self._is_full(run, best.column)
            if spare_room and (self._can_wait(run.source, flow, best) or self._squeeze_in(best, searching)):
                best = None
        if best is None:
            self._program.bar(self._kiln.lots_of[run.source], self._today)
            return
        self._bookings.book(best.column, run.days, run.each_day)
        author = best.column.source.pool.authors[best.column.index] or "the core"
        day, lateness = self._kiln.date(self._today), best.after.lateness
        LOGGER.debug("  from %s: a layout by %s, used %s times; flow LP %.0f late", day, author, run.uses, lateness)
        if self._is_full(run, best.column):
            self._shares.observe(best.column, run.uses)

    def _search(self, run: Run, searching: Budget, last: bool = False) -> _Trial | None:
        """The flow's cost is convex in what the layout holds. Values move towards its slope at each layout tried.

        If it is to be the `last` of its sort today, the flow must put whatever it leaves on later days.
        """
        lots, sizes = self._kiln.lots_of[run.source], self._sizes[self._kiln.stock_of[run.source]]
        values, trials = run.values, list[_Trial]()
        for tried in range(1, TRIES + 1):
            whole = ((values + run.turns)[lots] * (2**36 / values.max())).astype(np.int64)
            share = searching.fraction(1 / (TRIES + 1 - tried))
            caps = np.where(sizes[lots] > 0, run.caps[lots], 0)
            index = self._packer.best(run.source.pool, whole, caps, share, self._stop, afresh=tried == 1)
            if (
                index is None
                or not (column := self._within_saggars(run, index))
                or not (trial := self._try(run, column, last))
            ):
                break
            trials.append(trial)
            if searching.spent():
                break
            slope, counts = self._slope(run, trial.after), self._kiln.contents(column)
            slope = np.minimum(slope * (values @ counts) / max(float(slope @ counts), 1e-9), VALUE_RANGE[1] * sizes)
            values = np.maximum(values + (slope - values) / (tried + 2), VALUE_RANGE[0] * sizes)
        return min(trials, key=lambda trial: trial.cost, default=None)

    def _try(self, run: Run, column: Column, last: bool) -> _Trial | None:
        self._bookings.book(column, run.days, run.each_day)
        after = self._without(run.source) if last else self._program.solve(self._today, self._stop)
        self._bookings.book(column, run.days, -run.each_day)
        preference = (run.bonus + run.turns) @ self._kiln.contents(column)
        each = self._program.prices[self._kiln.stock_of[column.source]] - preference
        return _Trial(column, after, after.cost + run.uses * each) if after else None

    def _slope(self, run: Run, after: Flow) -> Floats:
        """What one more footprint of each lot in the layout would save."""
        slope = run.bonus.copy()
        for day in run.days:
            period, stays_open = after.period(day), self._bookings.free_units(day, run.source) > run.each_day
            rents = after.saggar_rents[:, period] if stays_open else 0
            slope += (after.earnings[:, period] - rents) / len(run.days)
        return np.where(run.caps > 0, np.maximum(slope, 0), 0)

    def _within_saggars(self, run: Run, index: int) -> Column | None:
        """The least valued give way."""
        order = np.argsort(-run.values, kind="stable")
        return self._bookings.cut_down(run.source.column(index), run.days, run.each_day, order)

    def _can_wait(self, source: Source, flow: Flow, trial: _Trial) -> bool:
        """Whether its ware can join a later unit of its sort, with nothing later for it and no day added."""
        kiln, tomorrow = self._kiln, flow.period(self._today) + 1
        if flow.units[:, kiln.lots_of[source], tomorrow:].sum() < 1e-6:
            return False
        without = self._without(source)
        return without is not None and _no_later(without, trial.after) and without.last_period <= flow.last_period

    def _squeeze_in(self, thin: _Trial, searching: Budget) -> bool:
        """Pack today's last unit again with the thin one's ware, if what must then make way can wait."""
        bookings, kiln, today = self._bookings, self._kiln, self._today
        extra = kiln.contents(thin.column)
        hosts = [column for day, column in bookings.loads if day == today and column.source in self._takers(extra)]
        # With second firings, a later load may need the host's ware.
        if not hosts or kiln.fill(thin.column, self._sizes) > THIN or kiln.fired_twice:
            return False
        host, sizes = hosts[-1], self._sizes[kiln.stock_of[hosts[-1].source]]
        bookings.book(host, [today], -1)
        worth = np.where(kiln.contents(host) > 0, 2, 1) + np.where(extra > 0, 2, 0)  # the thin unit's ware comes first
        values = sizes * worth
        run = Run(host.source, range(today, today + 1), 1, bookings.caps(today), values, 0 * sizes, 0 * sizes)
        both = self._search(run, searching, last=True)
        squeezed = both is not None and _no_later(both.after, thin.after)
        bookings.book(both.column if both and squeezed else host, [today], 1)
        return squeezed

    def _without(self, source: Source) -> Flow | None:
        """The flow if no more of the source's lots go today."""
        barred = self._program.barred
        self._program.bar(self._kiln.lots_of[source], self._today)
        flow = self._program.solve(self._today, self._stop)
        self._program.barred = barred
        return flow

    def _rivals(self, column: Column) -> list[Source]:
        """Other stocks that could take the same parts."""
        kiln, in_stock = self._kiln, self._bookings.open_sources(self._today)
        sources = (source for source in self._takers(kiln.contents(column)) if source in in_stock)
        by_stock = {kiln.stock_of[source]: source for source in sources}
        return [source for stock, source in by_stock.items() if stock != kiln.stock_of[column.source]]

    def _takers(self, counts: Ints) -> list[Source]:
        return [source for source, lots in self._kiln.borne_by.items() if counts[lots].sum() == counts.sum()]

    def _is_full(self, run: Run, column: Column) -> bool:
        offered = run.caps @ self._sizes[self._kiln.stock_of[column.source]]
        return bool(offered > AMPLE * self._kiln.fill(column, self._sizes))


def _no_later(flow: Flow, other: Flow) -> bool:
    return flow.lateness <= other.lateness + 1e-6 and flow.last_period <= other.last_period
