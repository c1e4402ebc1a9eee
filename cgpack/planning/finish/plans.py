"""Gives whole units their objective, their bounds and their status."""

import math
from collections.abc import Sequence

from attrs import evolve, frozen

from cgpack.errors import own_fault
from cgpack.kinds.worth import objective_of
from cgpack.model import tally
from cgpack.model.decimals import tidy
from cgpack.model.job import Job
from cgpack.model.plan import Goal, Pattern, Plan
from cgpack.model.space import TOLERANCE
from cgpack.planning.finish.listing import list_patterns
from cgpack.planning.formulate.solvable import room_for

FLOAT_DUST = 1e-12  # what sums of floats can be out by
ROUNDED_COSTS = 5e-7  # what the rounding of costs to whole steps can leave between a proof and its plan


@frozen
class Bounds:
    objective: float  # infinite where no plan exists
    lateness: int = 0
    closed: bool = False  # a search has met it with a plan of its own, or it is for sizes that were rounded
    rush_lateness: int = 0

    @property
    def allowance(self) -> float:
        """The relative gap that counts as none."""
        return ROUNDED_COSTS if self.closed else FLOAT_DUST

    def is_least_late(self, plan: Plan) -> bool:
        return plan.lateness == self.lateness and tally.rush_days_late(plan) <= self.rush_lateness


def make_plan(job: Job, goal: Goal, units: Sequence[Pattern] | None, redraw: bool = True) -> Plan:
    """A plan of these units, or None for no plan. It claims no bound."""
    plan = Plan(goal=goal, status="unknown", objective=None, bound=None, job=job)
    if units is None:
        return plan
    plan = evolve(plan, status="feasible", patterns=list_patterns(job, units, redraw)[0])
    return evolve(plan, objective=tidy(objective_of(plan)))


def with_bounds(plan: Plan, bounds: Bounds | None) -> Plan:
    """The plan with its objective, these bounds, and the status that follows from them."""
    bounds = bounds or _weakest_bounds(plan)
    if not plan.found and bounds.objective == math.inf:
        return evolve(plan, status="infeasible", bound=None)
    if not plan.found:
        return evolve(plan, status="unknown", bound=tidy(bounds.objective))
    objective = objective_of(plan)
    gap = bounds.objective - objective if plan.goal == "fill" else objective - bounds.objective
    if gap < -TOLERANCE * max(objective, 1) or bounds.lateness > plan.lateness:
        note = own_fault("a bound was beaten by a plan, so a weaker one is given")
        return with_bounds(evolve(plan, notes=(note, *plan.notes)), None)
    meets_bound = gap <= bounds.allowance * objective
    return evolve(
        plan,
        status="optimal" if meets_bound and bounds.is_least_late(plan) else "feasible",
        objective=tidy(objective),
        bound=tidy(objective if meets_bound else bounds.objective),
        lateness_bound=bounds.lateness,
    )


def _weakest_bounds(plan: Plan) -> Bounds:
    """Those that need no argument: no cost, or each item as often as its size goes into all the units."""
    if plan.goal != "fill":
        return Bounds(0)
    job, units = plan.job, plan.stock_limit or plan.stock_used
    rooms = {item: [room_for(job, item, stock) for stock in job.stock] for item in job.items}
    most = {item: units * (1 + max(rooms[item], default=0)) for item in job.items}
    total = math.fsum(job.worth(item) * min(item.wanted("fill"), most[item]) for item in job.items)
    return Bounds(max(total, objective_of(plan)))  # a plan that has more is for the checker to refuse
