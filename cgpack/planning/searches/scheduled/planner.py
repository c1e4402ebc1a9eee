"""Plans a job with a schedule: the hand rule, then passes through the days, then exact masters if it is small."""

import math
from functools import cached_property

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import check_plan
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.finish.calendar import days_spanned
from cgpack.planning.finish.plans import Bounds, make_plan
from cgpack.planning.finish.ranking import clearly_better, rank, standing
from cgpack.planning.formulate.lots import lots_of
from cgpack.planning.searches.earlier import kept_loads, kept_loads_note, still_legal
from cgpack.planning.searches.planner import Context, Planner, SearchState
from cgpack.planning.searches.scheduled.bounds import cost_by_saggars, lateness_bound, relaxed_kiln
from cgpack.planning.searches.scheduled.daily.adapting import surviving_loads
from cgpack.planning.searches.scheduled.daily.bookings import Bookings
from cgpack.planning.searches.scheduled.daily.hand_rule import complete_by_hand
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.daily.passes import Passes
from cgpack.planning.searches.scheduled.restacking import restacked
from cgpack.planning.searches.scheduled.short_stacks import has_stacks_in_saggars, with_short_stacks
from cgpack.planning.searches.scheduled.stages import Stages
from cgpack.plugin.stop import CLOCK, Stop
from cgpack.time_shares import ScheduleShares

SMALL = 150  # lots times periods, up to which a master converges in seconds
FEW_PASSES = 3  # before the masters take over
HAND_RULE_SECONDS = 2  # it runs whatever the time limit; only an order of many thousand rows needs more


class SchedulePlanner(Planner):
    def __init__(self, job: Job, context: Context) -> None:
        self.job, self.context = job, context
        self._lots = with_short_stacks(job, lots_of(job, "solve"))
        self._stages, self._kiln = Stages(job, evolve(context, start_from=None)), Kiln(job, context, self._lots)
        self._saggar_bound = cost_by_saggars(job)
        self._has_unequal_runs = len({stock.run for stock in job.stock}) > 1
        self._lateness_bound = self._rush_bound = 0
        self._hand_pace = 0.0  # seconds for a footprint, once the hand rule has made its plan
        self._ended = False  # its steps take all the time that they can use, so one call is enough
        self._passed: Plan | None = None  # the best of the passes
        self._adapted = still_legal(context.start_from, job)  # the best that keeps what it can of an earlier plan

    @cached_property
    def _by_hand(self) -> Plan | None:
        # It has pools of its own, where its drawings cannot take the place of an earlier plan's.
        bookings = Bookings(Kiln(self.job, self.context, self._lots))
        started = CLOCK.now()
        if not complete_by_hand(bookings, Stop(HAND_RULE_SECONDS)):
            return None
        self._hand_pace = (CLOCK.now() - started) / max(self._kiln.footprints.sum(), 1)
        return self._if_whole(bookings.plan())

    def improve(self, budget: Budget) -> None:
        self._ended = True
        job, undated = self.job, self._stages.undated
        dated, best = any(item.due for item in job.items), self._best()
        old = self.context.start_from
        loads = surviving_loads(self._kiln, old) if old else {}
        if loads and complete_by_hand(bookings := Bookings(self._kiln, loads), Stop(HAND_RULE_SECONDS)):
            self._offer_adapted(bookings.plan())
        undated.take_bound(undated.formulation.ceiling_bound(budget.fraction(ScheduleShares.BOUND).stop))
        if undated.bound == math.inf:
            return
        if dated and best:
            self._bound_lateness(days_spanned(best), budget)
        passes = Passes(self._kiln, self.context, self._hand_pace)
        if loads:
            passes.adapt(loads, budget, self._offer_adapted)
        restacks = has_stacks_in_saggars(job) or bool(job.feeds) or any(item.rush for item in job.items)
        searching = budget.fraction(ScheduleShares.BEFORE_RESTACKING) if restacks else budget
        if job.feeds:  # no master knows the order of firings
            self._improve_undated(searching.fraction(ScheduleShares.UNDATED))
            self._plan_large(passes, searching)
        elif not dated:
            # Nothing can be late, so the fewest units win; but only the passes know of saggars and ready dates.
            self._few_passes(passes, searching)
            self._improve_undated(searching)
        elif not self._is_large():
            self._few_passes(passes, searching)
            self._run_masters(passes, searching)
        else:
            self._plan_large(passes, searching)
        if restacks and not self._proved():
            self._restack(budget)

    def state(self) -> SearchState:
        best = self._best()
        if best is None:
            return SearchState(None, ended=self._ended)
        authors = self._stages.all[-1].planner.state().authors
        return SearchState(best.objective, best.lateness, authors, self._ended, tally.rush_days_late(best))

    def bounds(self, lateness: int) -> Bounds:
        cost, late = self._stages.bounds(lateness)
        return Bounds(max(cost, self._saggar_bound), max(late, self._lateness_bound), False, self._rush_bound)

    def plan(self, cautious: bool = False) -> Plan:
        if best := self._best(cautious):
            return evolve(best, notes=self._what_was_kept(best))
        undated = self._stages.undated.plan()  # which may be of no use, for want of saggars
        return make_plan(self.job, "solve", None) if undated.found else undated

    def _bound_lateness(self, horizon: int, budget: Budget) -> None:
        job, is_plain = self.job, not (self._kiln.has_short_stacks or any(item.stack_step for item in self.job.items))
        kiln = self._kiln if is_plain else relaxed_kiln(job, self.context)
        self._lateness_bound = lateness_bound(kiln, horizon, budget.fraction(ScheduleShares.BOUND).stop)
        if any(item.rush for item in job.items):
            self._rush_bound = lateness_bound(kiln, horizon, budget.fraction(ScheduleShares.BOUND).stop, only_rush=True)

    def _few_passes(self, passes: Passes, budget: Budget) -> None:
        share = budget.fraction(ScheduleShares.FEW_PASSES)
        passes.run({}, share, self._offer, lambda done: done == FEW_PASSES or self._proved())

    def _plan_large(self, passes: Passes, budget: Budget) -> None:
        if self._best() is None:  # the stock is so scarce that the dates may have to give way to it
            self._few_passes(passes, budget)
        if self._best() is None:
            self._improve_undated(budget.fraction(ScheduleShares.SCARCE_AND_LARGE))
        if self._stages.undated.bound == math.inf:
            return
        passes.run({}, budget, self._offer, lambda _: self._proved())

    def _is_large(self) -> bool:
        """Whether even the first master would be too slow."""
        return not self._has_unequal_runs and self._stages.size(self._best(), on_time=not self._lateness_bound) > SMALL

    def _if_whole(self, plan: Plan) -> Plan | None:
        """The passes take every strip to be as long as the longest master coil. Only the masters know better."""
        return None if self._has_unequal_runs and check_plan(plan) else plan

    def _improve_undated(self, budget: Budget) -> None:
        if best := self._best():
            self._stages.all[0].start_from(best)
        self._stages.undated.improve(budget)

    def _run_masters(self, passes: Passes, budget: Budget) -> None:
        """First for nothing late, with a period for each due date. Failing that, by days: lateness, and then stock."""
        stages = self._stages
        if not self._proved():
            self._improve_undated(budget.fraction(ScheduleShares.UNDATED if self._best() else ScheduleShares.SCARCE))
        if self._proved() or stages.undated.bound == math.inf or budget.stop():
            return
        on_time = stages.add(self._best(), 0)
        if not self._lateness_bound:
            on_time.improve(budget.fraction(ScheduleShares.ON_TIME))
        if not self._lateness():
            return on_time.improve(budget)
        # The masters count all lateness alike.
        if stages.size(self._best(), on_time=False) > SMALL or any(item.rush for item in self.job.items):
            return self._plan_large(passes, budget)
        if self._lateness() > self._lateness_bound:
            stages.add(self._best(), None).improve(budget.fraction(ScheduleShares.LEAST_LATE))
        if (late := self._lateness()) < math.inf and not budget.stop():
            (stages.add(self._best(), int(late)) if late else on_time).improve(budget)

    def _restack(self, budget: Budget) -> None:
        if best := self._best_fresh():
            others = [layout for plan in (self._by_hand, self._passed) if plan for layout in plan.patterns]
            others += [layout for stage in self._stages.all for layout in stage.layouts()]
            if plan := restacked(best, others, budget):
                self._offer(plan)

    def _offer_adapted(self, plan: Plan) -> None:
        old = self.context.start_from
        assert old
        plans = filter(None, (self._adapted, self._if_whole(plan)))
        self._adapted = min(plans, key=lambda plan: (standing(plan), -kept_loads(old, plan)), default=None)

    def _offer(self, plan: Plan) -> None:
        self._passed = min(filter(None, (self._passed, self._if_whole(plan))), key=rank, default=None)

    def _best(self, cautious: bool = False) -> Plan | None:
        fresh, adapted = self._best_fresh(cautious), self._adapted
        if adapted is None or (cautious and check_plan(adapted)):
            return fresh
        if fresh is None:
            return adapted
        old = self.context.start_from
        if standing(fresh) >= standing(adapted):
            return adapted
        if old is None or old.job == self.job:
            return fresh
        return fresh if clearly_better(fresh, adapted, kept_loads(old, adapted) - kept_loads(old, fresh)) else adapted

    def _best_fresh(self, cautious: bool = False) -> Plan | None:
        plans = filter(None, (self._by_hand, self._passed, *(stage.plan() for stage in self._stages.all)))
        return min((plan for plan in plans if not (cautious and check_plan(plan))), key=rank, default=None)

    def _lateness(self) -> float:
        best = self._best()
        return best.lateness if best else math.inf

    def _proved(self) -> bool:
        best = self._best()
        if best is None:
            return False
        bounds = self.bounds(best.lateness)
        return bounds.is_least_late(best) and (best.objective or 0) <= bounds.objective * (1 + bounds.allowance)

    def _what_was_kept(self, plan: Plan) -> tuple[str, ...]:
        old, fresh = self.context.start_from, self._best_fresh()
        if not old or not old.days:
            return ()
        notes = [kept_loads_note(old, plan)]
        if fresh and standing(fresh) < standing(plan):
            notes.append(f"A wholly new plan would have {fresh.stock_used} loads and {fresh.lateness} piece-days late.")
        return tuple(notes)
