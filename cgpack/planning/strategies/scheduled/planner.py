"""Plans a job with a schedule: the hand rule, then passes through the days, then exact masters if it is small."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import check_plan
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.finish.calendar import dated_plan, dated_units, days_spanned, earliest_days
from cgpack.planning.finish.plans import make_plan, with_bound
from cgpack.planning.finish.verdict import clearly_better, judged, rank
from cgpack.planning.formulate.lots import lots_of
from cgpack.planning.strategies.earlier import still_legal
from cgpack.planning.strategies.plain import Context, SearchState
from cgpack.planning.strategies.scheduled.daily.adapting import surviving_loads
from cgpack.planning.strategies.scheduled.daily.bookings import Bookings
from cgpack.planning.strategies.scheduled.daily.hand_rule import complete_by_hand
from cgpack.planning.strategies.scheduled.daily.passes import Passes
from cgpack.planning.strategies.scheduled.daily.plant import Plant
from cgpack.planning.strategies.scheduled.lateness_bound import lateness_bound
from cgpack.planning.strategies.scheduled.restacking import restacked
from cgpack.planning.strategies.scheduled.short_stacks import has_stacks_in_saggars, with_short_stacks
from cgpack.planning.strategies.scheduled.stages import Stages
from cgpack.plugin.stop import Stop

SMALL = 150  # lots times periods, up to which a master converges in seconds
FEW_PASSES = 3  # before the masters take over
HAND_RULE_SECONDS = 2  # it runs whatever the time limit; only an order of many thousand rows needs more

# Fractions of the budget that is left.
BOUND_FRACTION = 0.2  # for each; they seldom need a tenth of it
ADAPT_FRACTION = 0.5  # an adapted plan and a new one get the same chance
FEW_PASSES_FRACTION = 0.3
SEARCH_FRACTION = 0.9  # where the heights of stacks are chosen again afterwards
UNLIMITED_FRACTION = 0.4  # before `max_patterns` is applied
UNDATED_FRACTION = 0.05  # for its bound; but where stock is so scarce that there is no plan yet, much more:
SCARCE_FRACTION, SCARCE_LARGE_FRACTION = 0.5, 0.9
ON_TIME_FRACTION, LEAST_LATE_FRACTION = 0.3, 0.75  # what they leave goes into saving stock


class SchedulePlanner:
    def __init__(self, job: Job, context: Context, max_patterns: int | None = None) -> None:
        self._job, self._context, self._max_patterns = job, context, max_patterns
        self._lots = with_short_stacks(job, lots_of(job, "solve", context.merges_lots))
        self._stages, self._plant = Stages(job, evolve(context, start_from=None)), Plant(job, context, self._lots)
        self._saggar_bound = cost_by_saggars(job)
        self._lateness_bound = 0
        self._passed: Plan | None = None  # the best of the passes
        self.within_limit: Plan | None = None  # the best of those with at most `max_patterns`
        self._adapted = still_legal(context.start_from, job)  # the best that keeps what it can of an earlier plan

    @cached_property
    def _by_hand(self) -> Plan | None:
        # It has pools of its own, where its drawings cannot take the place of an earlier plan's.
        bookings = Bookings(Plant(self._job, self._context, self._lots))
        return bookings.plan() if complete_by_hand(bookings, Stop(HAND_RULE_SECONDS)) else None

    def improve(self, budget: Budget) -> None:
        job, undated = self._job, self._stages.undated
        dated, best = any(item.due for item in job.items), self._best()
        old = self._context.start_from
        loads = surviving_loads(self._plant, old) if old else {}
        if loads and complete_by_hand(bookings := Bookings(self._plant, loads), Stop(HAND_RULE_SECONDS)):
            self._offer_adapted(bookings.plan())
        undated.take_bound(undated.formulation.ceiling_bound(budget.fraction(BOUND_FRACTION).stop))
        if undated.state().bound == math.inf:
            return
        if dated and best:
            unsplit = Plant(job, self._context) if self._plant.has_short_stacks else self._plant
            self._lateness_bound = lateness_bound(unsplit, days_spanned(best), budget.fraction(BOUND_FRACTION).stop)
        passes = Passes(self._plant, self._context)
        if loads:
            passes.adapt(loads, budget.fraction(ADAPT_FRACTION), self._offer_adapted)
        restacks = has_stacks_in_saggars(job)
        searching = budget.fraction(SEARCH_FRACTION) if restacks else budget
        if not dated:
            # Nothing can be late, so the fewest units win; but only the passes know of saggars and ready dates.
            self._few_passes(passes, searching)
            self._improve_undated(searching)
        elif not self.is_large():
            self._few_passes(passes, searching)
            self._run_masters(passes, searching)
        else:
            self._plan_large(passes, searching)
        if restacks and not self._proved():
            self._restack(budget)

    def state(self) -> SearchState:
        best = self._best()
        if best is None:
            return evolve(self._stages.undated.state(), objective=None)
        authors = self._stages.all[-1].planner.state().authors
        return SearchState(best.objective, self.bounds_at(best.lateness)[0], self._proved(), authors, best.lateness)

    def plan(self) -> Plan:
        best = self._best()
        if best is None:
            undated = self._stages.undated.plan()  # which may be of no use, for want of saggars
            return make_plan(self._job, "solve", None, undated.bound or 0) if undated.found else undated
        plan = self.with_bounds(best)
        return evolve(plan, notes=(*plan.notes, *self._what_was_kept(best)))

    def with_bounds(self, plan: Plan) -> Plan:
        return judged(plan, *self.bounds_at(plan.lateness))

    def plan_within(self, layouts: Sequence[Pattern], budget: Budget) -> Plan:
        """A calendar made of these layouts alone."""
        plain = dated_plan(self._job, earliest_days(self._job, [(layout, 0) for layout in layouts]))
        short_loaded = self._stages.short_loaded(layouts, plain, budget)
        return self.with_bounds(min(filter(None, (short_loaded, plain)), key=rank))

    def _few_passes(self, passes: Passes, budget: Budget) -> None:
        passes.run(
            {}, budget.fraction(FEW_PASSES_FRACTION), self._offer, lambda done: done == FEW_PASSES or self._proved()
        )
        if self._max_patterns and self._plant.has_short_stacks:  # no master can count their saggars
            passes.limit_layouts(self._max_patterns, budget.fraction(FEW_PASSES_FRACTION), self._offer)

    def _plan_large(self, passes: Passes, budget: Budget) -> None:
        if self._best() is None:  # the stock is so scarce that the dates may have to give way to it
            self._few_passes(passes, budget)
        if self._best() is None:
            self._improve_undated(budget.fraction(SCARCE_LARGE_FRACTION))
        if self._stages.undated.state().bound == math.inf:
            return
        if self._max_patterns:  # first without the limit, to learn what it costs
            passes.run({}, budget.fraction(UNLIMITED_FRACTION), self._offer, lambda _: self._proved())
            passes.limit_layouts(self._max_patterns, budget, self._offer)
        passes.run({}, budget, self._offer, lambda _: self._proved() and not self._max_patterns)

    def is_large(self) -> bool:
        """Whether even the first master would be too slow."""
        return self._stages.size(self._best(), on_time=not self._lateness_bound) > SMALL

    def _improve_undated(self, budget: Budget) -> None:
        if best := self._best():
            self._stages.all[0].start_from(best)
        self._stages.undated.improve(budget)

    def _run_masters(self, passes: Passes, budget: Budget) -> None:
        """First for nothing late, with a period for each due date. Failing that, by days: lateness, and then stock."""
        stages = self._stages
        if not self._proved():
            self._improve_undated(budget.fraction(UNDATED_FRACTION if self._best() else SCARCE_FRACTION))
        if self._proved() or stages.undated.state().bound == math.inf or budget.stop():
            return
        on_time = stages.add(self._best(), 0)
        if not self._lateness_bound:
            on_time.improve(budget.fraction(ON_TIME_FRACTION))
        if not self._lateness():
            return on_time.improve(budget)
        if stages.size(self._best(), on_time=False) > SMALL:
            return self._plan_large(passes, budget)
        if self._lateness() > self._lateness_bound:
            stages.add(self._best(), None).improve(budget.fraction(LEAST_LATE_FRACTION))
        if (late := self._lateness()) < math.inf and not budget.stop():
            (stages.add(self._best(), int(late)) if late else on_time).improve(budget)

    def _restack(self, budget: Budget) -> None:
        if best := self._best_fresh():
            others = [layout for plan in (self._by_hand, self._passed) if plan for layout in plan.patterns]
            others += [layout for stage in self._stages.all for layout in stage.layouts()]
            if plan := restacked(best, others, budget):
                self._offer(plan)

    def _offer_adapted(self, plan: Plan) -> None:
        self._adapted = min(filter(None, (self._adapted, plan)), key=lambda each: rank(each)[:2])

    def _offer(self, plan: Plan) -> None:
        self._passed = min(filter(None, (self._passed, plan)), key=rank)
        if self._max_patterns and plan.layouts <= self._max_patterns:
            self.within_limit = min(filter(None, (self.within_limit, plan)), key=rank)

    def _best(self) -> Plan | None:
        fresh, adapted = self._best_fresh(), self._adapted
        adapted = adapted if adapted and self._stands(adapted) else None
        if fresh is None or adapted is None:
            return fresh or adapted
        unchanged = self._context.start_from and self._context.start_from.job == self._job
        better = rank(fresh)[:2] < rank(adapted)[:2] if unchanged else clearly_better(fresh, adapted)
        return fresh if better else adapted

    def _best_fresh(self) -> Plan | None:
        plans = (self._by_hand, self._passed, *(stage.plan() for stage in self._stages.all))
        return min(filter(self._stands, filter(None, plans)), key=rank, default=None)

    def _stands(self, plan: Plan) -> bool:
        return not self._context.caution.raised or not check_plan(with_bound(plan, 0))

    def _lateness(self) -> float:
        best = self._best()
        return best.lateness if best else math.inf

    def bounds_at(self, lateness: int) -> tuple[float, int]:
        """On the cost of a plan that is no later than this, and on the lateness of any."""
        bound, late = self._stages.bounds(lateness)
        return max(bound, self._saggar_bound), max(late, self._lateness_bound)

    def _proved(self) -> bool:
        best = self._best()
        if best is None:
            return False
        bound, late = self.bounds_at(best.lateness)
        return best.lateness == late and (best.objective or 0) <= bound * (1 + 1e-12)

    def _what_was_kept(self, plan: Plan) -> list[str]:
        old, fresh = self._context.start_from, self._best_fresh()
        if not old or not old.days:
            return []
        before, now = _drawings_by_day(old), _drawings_by_day(plan)
        note = f"Of the earlier plan's {before.total()} loads, {(before & now).total()} keep their layout and day."
        if fresh and rank(fresh)[:2] < rank(plan)[:2]:
            note += f" A new plan would have {fresh.stock_used} loads and {fresh.lateness} piece-days late."
        return [note]


def geometric_bounds(job: Job, context: Context, horizon: int, stop: Stop) -> tuple[float, int]:
    """On cost and on lateness, with no search."""
    if not any(item.wanted("solve") for item in job.items):
        return 0, 0
    undated = Stages(job, evolve(context, start_from=None)).undated
    bound = max(undated.state().bound, undated.formulation.ceiling_bound(stop), cost_by_saggars(job))
    return bound, lateness_bound(Plant(job, context), horizon, stop)


def cost_by_saggars(job: Job) -> float:
    """A bound: no unit holds more of an article than it has saggars."""
    units = [
        math.ceil(sum(job.named[name].wanted("solve") for name in saggars.items) / saggars.owned)
        for saggars in set(job.saggars.values())
        if saggars.owned
    ]
    return max(units, default=0) * min(stock.cost for stock in job.stock)


def _drawings_by_day(plan: Plan) -> Counter[object]:
    """A short load counts as its layout."""
    loads: Counter[object] = Counter()
    for pattern, day in dated_units(plan):
        layout = pattern if pattern.short_of is None else plan.patterns[pattern.short_of]
        loads[day, frozenset((part.item, part.x, part.y, part.z) for part in layout.placements)] += pattern.count
    return loads
