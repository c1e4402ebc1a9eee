"""Pass after pass through the days. Each starts from the layouts and the fills that the earlier ones found."""

import math
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from cgpack.engine.budget import Budget
from cgpack.engine.log import LOGGER
from cgpack.model.plan import Plan
from cgpack.planning.formulate.lots import has_inner_spaces
from cgpack.planning.searches.planner import Context
from cgpack.planning.searches.scheduled.daily.bookings import Bookings, Loads
from cgpack.planning.searches.scheduled.daily.hand_rule import complete_by_hand
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.daily.loosening import has_few_late, loosened, without_emptiest
from cgpack.planning.searches.scheduled.daily.one_pass import DayByDay
from cgpack.planning.searches.scheduled.daily.packing import Packer
from cgpack.planning.searches.scheduled.daily.shares import Shares
from cgpack.planning.searches.scheduled.merging import Merger
from cgpack.plugin.stop import CLOCK, Stop
from cgpack.time_shares import ScheduleShares

PASSES = 4  # into which the time is cut: fewer and longer ones pack better, but each may be unlucky
SLOWER = 2.5  # a pass takes at least so many times as long as the first, or it would have no time to search
ADAPTING_PASSES = 8
MENDS = 3  # short passes, after one that leaves only a little ware late
HAND_MARGIN = 2  # the hand rule is allowed so many times what it took before, since later loads take longer
OVERTIME = 0.1  # seconds past the limit, in which it may still finish a pass


class Passes:
    def __init__(self, kiln: Kiln, context: Context, hand_pace: float) -> None:
        """`hand_pace` is the seconds that the hand rule took for each footprint of its own plan."""
        self._kiln, self._hand_pace = kiln, HAND_MARGIN * hand_pace
        self._packer = Packer(context, has_inner_spaces(kiln.job))
        self._shares, self._random = Shares(kiln), np.random.default_rng(context.seed)
        self._best_standing = math.inf, math.inf  # the lateness and the units of the best pass, before any merging
        self._on_time: Loads | None = None  # the best loads so far of which none is late

    def run(self, fixed: Loads, budget: Budget, offer: Callable[[Plan], None], enough: Callable[[int], bool]) -> None:
        """Complete the `fixed` loads again and again, until the budget is spent or `enough` passes are made."""
        started, usual, first = CLOCK.now(), budget.stop.remaining() / PASSES, 0.0
        bookings = Bookings(self._kiln, fixed)
        for done in count():
            if budget.spent() or enough(done) or self._must_hand_over(bookings, budget.stop):
                return
            # The first pass hardly searches, and later ones grow, so that a long run has good plans early.
            seconds = max(min(usual, CLOCK.now() - started), SLOWER * first)
            if self._on_time and not fixed and _is_last(budget, seconds):
                return self._repack_emptiest(budget, offer, partial(enough, done))
            searching = _searching(budget, seconds, first) if done else Budget(Stop(0))
            loads = self._pass(fixed, searching, budget, offer)
            if loads is None and not bookings.has_stock_for_all():
                return
            first = first or CLOCK.now() - started
            for _ in range(MENDS if done else 0):
                if loads and has_few_late(self._kiln, loads) and not budget.spent():
                    kept = self._loosened(loads, budget)
                    loads = self._pass(kept, budget.fraction(ScheduleShares.MEND, first / 2), budget, offer)

    def adapt(self, loads: Loads, budget: Budget, offer: Callable[[Plan], None]) -> None:
        """Keep what can be kept of an earlier plan's loads, and plan the rest. It leaves time for a new plan."""
        self._shares.learn_from(loads)
        kept = self._loosened(loads, budget)
        # The first pass waits for the kernels to load. If it were cut short, a new plan would win for that alone.
        self.run(kept, budget, offer, lambda done: done == 1)
        self.run(kept, budget.fraction(ScheduleShares.ADAPTING), offer, lambda done: done == ADAPTING_PASSES)
        self._on_time = None  # or the new plan would be no more than the old one, mended again

    def _repack_emptiest(self, budget: Budget, offer: Callable[[Plan], None], enough: Callable[[], bool]) -> None:
        """A last pass might be lucky. Short ones that mend the best are more often so."""
        seconds = ScheduleShares.REPACKING * budget.stop.remaining()
        while self._on_time and not (budget.spent() or enough()):
            kept = without_emptiest(self._kiln, self._on_time, self._shares.table(), self._random)
            self._pass(kept, budget.fraction(1, at_most=seconds), budget, offer)

    def _must_hand_over(self, bookings: Bookings, stop: Stop) -> bool:
        return stop() or stop.remaining() + OVERTIME <= self._seconds_by_hand(bookings)

    def _seconds_by_hand(self, bookings: Bookings) -> float:
        return self._hand_pace * int(bookings.left.sum())

    def _loosened(self, loads: Loads, budget: Budget) -> Loads:
        return loosened(self._kiln, loads, self._shares.table(), budget.fraction(ScheduleShares.LOOSEN).stop)

    def _pass(self, fixed: Loads, searching: Budget, budget: Budget, offer: Callable[[Plan], None]) -> Loads | None:
        seconds = searching.stop.remaining()
        budget.spend_round()
        bookings = Bookings(self._kiln, fixed)
        if not bookings.has_stock_for_all():
            return None
        day_by_day = DayByDay(bookings, self._packer, self._shares, budget.stop)
        if not day_by_day.complete(searching, lambda: self._must_hand_over(bookings, budget.stop)):
            # The days that are booked are far better than the hand rule's, so they are worth keeping.
            stop = Stop(self._seconds_by_hand(bookings) + OVERTIME)
            if not complete_by_hand(bookings, stop):
                return None
        if not fixed:
            self._shares.learn()
        plan = bookings.plan()
        LOGGER.debug("pass: cost %s, %s piece-days late, %s layouts", plan.objective, plan.lateness, plan.layouts)
        offer(plan)
        if plan.lateness:  # which comes first, and which only another pass can cut
            budget = budget.fraction(1, at_most=ScheduleShares.LATE_MERGING * seconds)
        loads = self._merged(bookings, budget, offer)
        if not plan.lateness:
            self._on_time = min(loads, self._on_time or loads, key=self._promise)
        return loads

    def _promise(self, loads: Loads) -> tuple[float, float]:
        """The cost; and then how little it would take to save a unit."""
        kiln = self._kiln
        cost = sum(kiln.stocks[kiln.stock_of[column.source]].cost * count for (_, column), count in loads.items())
        shares = self._shares.table()
        return cost, sum(sorted(kiln.fill(column, shares) for _, column in loads)[:2])

    def _merged(self, bookings: Bookings, budget: Budget, offer: Callable[[Plan], None]) -> Loads:
        """Only a pass that is as good as any before is worth the time."""
        standing = bookings.lateness, sum(bookings.loads.values())
        if standing > self._best_standing:
            return bookings.loads
        self._best_standing = standing
        merged = Merger(self._kiln, self._packer, self._shares.table(), budget.stop).merged(bookings.loads)
        if merged:
            offer(Bookings(self._kiln, merged).plan())
        return merged or bookings.loads


def _is_last(budget: Budget, seconds: float) -> bool:
    """Whether a pass of that length would leave no time for another."""
    return budget.timed and budget.stop.remaining() < 1.6 * seconds


def _searching(budget: Budget, seconds: float, first: float) -> Budget:
    if not budget.timed:
        return budget.fraction(ScheduleShares.PASS_IN_ROUNDS)
    if _is_last(budget, seconds):
        seconds = max(budget.stop.remaining() - first / 2, 0)
    return budget.fraction(ScheduleShares.LAST_PASS, seconds)
