"""An earlier plan that is still legal is the plan to beat: the answer is never worse."""

import logging

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import check_plan
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.kinds.worth import objective_of
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Goal, Plan
from cgpack.planning.finish.calendar import dated_plan, dated_units, earliest_days, within_saggars
from cgpack.planning.finish.plans import with_bound
from cgpack.planning.finish.verdict import judged
from cgpack.planning.strategies.plain import Planner, SearchState


def usable_start(old: Plan | None, job: Job) -> Plan | None:
    """The checker cannot tell rows from a free layout, so a free plan must be no start for a plan in rows."""
    if old is None or not old.found:
        return None
    if job.rules.layout == "rows" and old.job.rules.layout == "free":
        logging.getLogger("cgpack").warning("The earlier plan is not laid out in rows, so its layouts are not used.")
        return None
    return old


def still_legal(old: Plan | None, job: Job, goal: Goal = "solve", stock_limit: int | None = None) -> Plan | None:
    """Its loads as a plan for this job that claims no bound, or None if they break the job."""
    if old is None or old.job.kind != job.kind or old.container:
        return None
    stocks = {stock.name for stock in job.stock}
    if not (
        tally.footprints(old.patterns).keys() <= job.named.keys() and tally.stock_counts(old.patterns).keys() <= stocks
    ):
        return None
    if any(not 0 <= load.pattern < len(old.patterns) for day in old.days for load in day.loads):
        return None
    bare = tuple(evolve(pattern, cuts=(), remnant=0) for pattern in old.patterns)
    plan = Plan(goal=goal, status="feasible", objective=0, bound=0, stock_limit=stock_limit, patterns=bare, job=job)
    objective = objective_of(plan)
    plan = evolve(plan, objective=objective, bound=objective if goal == "fill" else 0)
    if check_plan(evolve(plan, job=evolve(job, schedule=None))):
        return None
    plan = evolve(plan, patterns=tuple(with_cuts_and_remnant(job, pattern) for pattern in bare))
    return _with_days(plan, old) if job.schedule else plan


def _with_days(plan: Plan, old: Plan) -> Plan | None:
    """Its own days if they are legal. A plan that had none gets the earliest."""
    job = plan.job
    if old.days:
        dated = dated_plan(job, dated_units(old), redraw=False)
    elif all(within_saggars(job, pattern) for pattern in plan.patterns):
        dated = dated_plan(job, earliest_days(job, [(pattern, 0) for pattern in plan.patterns]), redraw=False)
    else:
        return None
    plan = evolve(plan, patterns=dated.patterns, days=dated.days, late=dated.late, lateness=dated.lateness)
    return None if check_plan(plan) else plan


class NoWorsePlanner:
    """The search's bounds hold for every plan, and so for the earlier one too."""

    def __init__(self, search: Planner, earlier: Plan, is_rival: bool = False) -> None:
        """A rival is a plan of this same run. It wins a tie, and that needs no note."""
        self._search, self._earlier, self._is_rival = search, earlier, is_rival

    def improve(self, budget: Budget) -> None:
        self._search.improve(budget)

    def state(self) -> SearchState:
        state, earlier = self._search.state(), self._earlier
        if state.objective is not None and not self._is_worse(state.lateness or 0, state.objective):
            return state
        return evolve(state, objective=earlier.objective, lateness=earlier.lateness if earlier.days else None)

    def plan(self) -> Plan:
        found, earlier = self._search.plan(), self._earlier
        yields = self._is_rival and (found.lateness, found.objective) == (earlier.lateness, earlier.objective)
        if found.objective is not None and not (yields or self._is_worse(found.lateness, found.objective)):
            return found
        if earlier.days and earlier.goal == "solve":
            plan = judged(earlier, found.bound or 0, found.lateness_bound)
        else:
            plan = with_bound(earlier, found.bound or 0)
        if self._is_rival:
            return plan
        return evolve(plan, notes=(*plan.notes, "The search found nothing as good as the earlier plan, which stands."))

    def _is_worse(self, lateness: int, objective: float) -> bool:
        earlier, before = self._earlier, self._earlier.objective or 0
        if earlier.goal == "fill":
            return objective < before * (1 - 1e-9)
        return (lateness, objective) > (earlier.lateness, before * (1 + 1e-9))
