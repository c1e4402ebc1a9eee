"""The bounds that need no search, for a job whose plans come from another version of it."""

import math

from cgpack.engine.master.ceiling_bound import plain_bound
from cgpack.kinds.worth import priced
from cgpack.model.job import Job
from cgpack.planning.finish.plans import Bounds
from cgpack.planning.formulate.formulation import Formulation
from cgpack.planning.formulate.lots import independent_jobs, lots_of
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.searches.columns import order_constraints
from cgpack.planning.searches.planner import ANY_LATENESS, Context, Prover
from cgpack.plugin.stop import Stop


class GeometricBounds(Prover):
    """It has a bound from sizes alone as soon as it is made."""

    def __init__(self, job: Job, context: Context) -> None:
        self._job, self._context = job, context
        self._formulations = _formulations(job, context)
        self._costs = [each.objective(each.program.round_up(plain_bound(each.program))) for each in self._formulations]
        self._lateness = 0

    def tighten(self, horizon: int, stop: Stop) -> None:
        """With a schedule, `horizon` is the number of firing days that a known plan spans."""
        self._costs = [max(cost, each.ceiling_bound(stop)) for cost, each in zip(self._costs, self._formulations)]
        if self._job.schedule and self._formulations:
            from cgpack.planning.searches.scheduled.bounds import cost_by_saggars, lateness_bound, relaxed_kiln

            self._costs = [max(sum(self._costs), cost_by_saggars(self._job))]
            self._lateness = lateness_bound(relaxed_kiln(self._job, self._context), horizon, stop)

    def bounds(self, lateness: int) -> Bounds:
        return Bounds(sum(self._costs), self._lateness)


class ArticleBound(Prover):
    """So many articles, at so many to a load. The LP proves as much only with an exact pricer and much time."""

    def __init__(self, job: Job) -> None:
        articles, most = sum(bool(item.wanted("solve")) for item in job.items), job.rules.items_per_pattern
        cheapest = min((0 if stock.coil else stock.cost for stock in priced(job).stock), default=0)
        self._cost = math.ceil(articles / most) * cheapest if most else 0

    def bounds(self, lateness: int) -> Bounds:
        return Bounds(self._cost)


def _formulations(job: Job, context: Context) -> list[Formulation]:
    spaces = Spaces(context.plugins)
    if not job.schedule:
        return [spaces.linked(order_constraints(component)) for component in independent_jobs(job)]
    from cgpack.planning.searches.scheduled.periods import CalendarConstraints  # slow to load
    from cgpack.planning.searches.scheduled.stages import dated_formulation

    lots = lots_of(job, "solve")
    return [dated_formulation(CalendarConstraints(job, lots, [0], ANY_LATENESS), spaces, context)] if lots else []
