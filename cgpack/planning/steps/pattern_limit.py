"""`max_patterns`: a search with no limit gives the bound and the first layouts. One that keeps the limit follows."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import total_faults
from cgpack.model import tally
from cgpack.model.firing.calendar import Schedule
from cgpack.model.plan import Plan
from cgpack.planning.best import Best
from cgpack.planning.finish.calendar import dated_units
from cgpack.planning.finish.plans import with_bounds
from cgpack.planning.finish.ranking import standing
from cgpack.planning.formulate.lots import has_inner_spaces, lots_of
from cgpack.planning.formulate.reuse import Reuser
from cgpack.planning.reductions.components import Components
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.earlier import for_the_crew
from cgpack.planning.searches.scheduled.daily.bookings import Loads
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.short_stacks import with_short_stacks
from cgpack.planning.searches.scheduled.supplies import ENDLESS
from cgpack.planning.searches.setups.campaigns import in_campaigns
from cgpack.planning.searches.setups.cover import covering_plan
from cgpack.time_shares import PatternLimitShares as Shares

if TYPE_CHECKING:
    from cgpack.planning.searches.setups.search import FewLayouts

ANY_DAY = date(2000, 1, 1)


class PatternLimit:
    """The keeper knows the limit too, and says what it cost."""

    def __init__(self, free: Components, version: Version, best: Best) -> None:
        self._free, self._version, self._best = free, version, best
        self._job, self._context, self._most = free.job, free.context, free.context.max_patterns or 0
        self._held: Plan | None = None

    def search(self, search_freely: Callable[[Budget], None], budget: Budget) -> None:
        for share in (Shares.UNLIMITED, Shares.UNLIMITED_AGAIN):
            search_freely(budget.fraction(share))
            if (unlimited := self._free.plan()).found and not self._offer(unlimited):
                break
        else:
            return search_freely(budget)

        def costs_nothing() -> bool:
            # A schedule's search would begin again, and get no further in less time.
            may_go_back = not self._job.schedule or self._best.meets_bounds_of(self._version)
            return self._held is not None and standing(self._held) <= standing(unlimited) and may_go_back

        few = self._first_try(unlimited, budget, costs_nothing)
        if self._held is None:  # the limit is so tight that to hold one of each is the hard part
            self.cover(budget.fraction(Shares.COVER))
        few.improve(budget, self._offer, costs_nothing)
        if costs_nothing() and not budget.spent() and not self._best.meets_bounds_of(self._version):
            self.search(search_freely, budget)  # a longer search with no limit may give it more to aim at

    def _first_try(self, unlimited: Plan, budget: Budget, enough: Callable[[], bool]) -> "FewLayouts":
        """The plan with no limit is the better start, unless it had too little time, or cannot be merged so far."""
        from cgpack.planning.searches.setups.search import FewLayouts  # its kernel is slow to load

        kiln, is_dated = self._new_kiln(), bool(self._job.schedule)
        loads = _loads(kiln, unlimited)
        # With layers, the plan with no limit may be only the hand rule's.
        simple = self._in_campaigns(kiln, loads, budget) if has_inner_spaces(kiln.job) else None
        if not simple or (simple.objective or 0) >= (unlimited.objective or 0):
            few, held = FewLayouts(kiln, loads, is_dated, self._most, self._context), self._held
            few.improve(budget.fraction(Shares.FIRST_TRY), self._offer, enough)
            if self._held is not held or not (simple := simple or self._in_campaigns(kiln, loads, budget)):
                return few
        return FewLayouts(kiln, _loads(kiln, _with_full_loads(simple)), is_dated, self._most, self._context)

    def _in_campaigns(self, kiln: Kiln, loads: Loads, budget: Budget) -> Plan | None:
        plan = in_campaigns(kiln, loads, self._most, self._context, budget.fraction(Shares.CAMPAIGNS).stop)
        return plan if plan and self._offer(plan) else None

    def cover(self, budget: Budget | None = None) -> None:
        """Without a budget it shares nothing with the search, and so may be called from another thread."""
        if plan := covering_plan(self._new_kiln(), self._most, self._context, budget):
            self._offer(plan)

    def _new_kiln(self) -> Kiln:
        """A job with no calendar gets one that holds nothing up, so that one search serves both."""
        job = self._job
        if not job.schedule:
            items = (evolve(item, due=None, ready=None, per_day=None, saggars=None, after=None) for item in job.items)
            stock = (evolve(unit, per_day=None) for unit in job.stock)
            job = evolve(job, items=tuple(items), stock=tuple(stock), schedule=Schedule(start=ANY_DAY, per_day=ENDLESS))
        return Kiln(job, self._context, with_short_stacks(job, lots_of(job, "solve")))

    def _offer(self, plan: Plan) -> bool:
        """Whether it is within the limit."""
        if plan.layouts > self._most:
            return False
        if not self._job.schedule:
            plan = evolve(plan, job=self._job, days=(), late={}, lateness=0)
        plan, held = with_bounds(plan, None), self._held
        is_better = held is None or standing(plan) < standing(held)
        if is_better and not any(total_faults(plan)) and (told := for_the_crew(self._version.start, held, plan)):
            self._held = told
            self._best.offer(told, self._version)
        return True


def _with_full_loads(plan: Plan) -> Plan:
    """Each short load gives way to the layout that it follows."""
    full = (evolve(tally.layout_of(plan, pattern), count=pattern.count) for pattern in plan.patterns)
    return evolve(plan, patterns=tuple(full))


def _loads(kiln: Kiln, plan: Plan) -> Loads:
    reuser, day = Reuser(kiln.formulation), 0
    loads: Loads = defaultdict(int)
    for pattern, when in dated_units(plan) if plan.days else ((each, ANY_DAY) for each in plan.patterns):
        while kiln.date(day) < when:
            day += 1
        if column := reuser.column(pattern):
            loads[day, column] += pattern.count
    return loads
