"""True shapes that are all discs, or all rectangles, go to the searches for those, which are stronger."""

from collections.abc import Callable

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.simpler import as_simpler, from_simpler, is_as_circles, simpler_job
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.formulate.solvable import has_place, may_fit
from cgpack.planning.strategies.earlier import NoWorsePlanner
from cgpack.planning.strategies.plain import Context, Planner, SearchState

PlannerFor = Callable[[Job, Context], Planner]
# Of the budget. If that search proves its plan early, the other gets all that is left.
SIMPLER_FRACTION = 0.98
EVEN_FRACTION = 0.5  # where some stock takes a part only askew, or with a zone in its bore


def simplest_planner(job: Job, context: Context, planner_for: PlannerFor) -> Planner:
    simpler = simpler_job(job)
    if simpler is None or not all(has_place(simpler, item) for item in simpler.items):
        return planner_for(job, context)
    old = context.start_from
    old_simpler = old and simpler_job(old.job)
    start = as_simpler(old, old_simpler) if old and old_simpler else None
    inner = planner_for(simpler, evolve(context, start_from=start, reserves={}))
    if is_as_circles(job):
        return _SimplerPlanner(job, inner, None, 1)
    fraction = EVEN_FRACTION if _loses_a_stock(job, simpler) else SIMPLER_FRACTION
    return _SimplerPlanner(job, inner, planner_for(job, context), fraction)


def _loses_a_stock(job: Job, simpler: Job) -> bool:
    return any(
        item.suits(stock) and not may_fit(simpler, plain, stock) and may_fit(job, item, stock)
        for item, plain in zip(job.items, simpler.items)
        for stock in job.stock
    )


class _SimplerPlanner:
    """Where true shapes allow more than the simpler kind, only the search for them can bound the job's plans."""

    def __init__(self, job: Job, simpler: Planner, general: Planner | None, fraction: float) -> None:
        self._job, self._simpler, self._general, self._fraction = job, simpler, general, fraction

    def improve(self, budget: Budget) -> None:
        self._simpler.improve(budget.fraction(self._fraction) if self._general else budget)
        if self._general and self._general.state().bound != self._simpler.state().objective:
            self._general.improve(budget)

    def state(self) -> SearchState:
        state = self._simpler.state()
        return evolve(state, bound=self._general.state().bound, proved=False) if self._general else state

    def plan(self) -> Plan:
        plan = from_simpler(self._simpler.plan(), self._job)
        if self._general is None:
            return plan
        if not plan.found:
            return self._general.plan()
        return NoWorsePlanner(self._general, evolve(plan, notes=()), is_rival=True).plan()
