"""The things that can be asked of a job."""

import math
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Unpack

from attrs import evolve

from cgpack.errors import InputError
from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.handling import leaves_remnants
from cgpack.kinds.worth import priced, valued
from cgpack.model import plan as model
from cgpack.model.job import Job
from cgpack.model.tolerance import for_bounds, for_plans
from cgpack.planning.finish.full_stacks import finish_fill
from cgpack.planning.formulate.constraints import Constraints, FillConstraints, has_inner_spaces
from cgpack.planning.formulate.lots import independent_jobs, lots_of, tries_every_mix
from cgpack.planning.formulate.matching import with_present_names
from cgpack.planning.formulate.solvable import furniture_notes, objective_notes, placeless_notes, require_solvable
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.run import Options, Solver, require_whole
from cgpack.planning.strategies import banding, sequential
from cgpack.planning.strategies.as_simpler import simplest_planner
from cgpack.planning.strategies.blanking.remnants import RemnantPlanner
from cgpack.planning.strategies.blanking.thrift import ThriftPlanner, has_ties
from cgpack.planning.strategies.components import ComponentsPlanner, PlannerFor
from cgpack.planning.strategies.earlier import NoWorsePlanner, still_legal, usable_start
from cgpack.planning.strategies.enclosing.planner import EnclosePlanner
from cgpack.planning.strategies.layered import LayeredPlanner, SequentialPlanner
from cgpack.planning.strategies.pattern_limit import PatternLimitPlanner
from cgpack.planning.strategies.plain import ColumnPlanner, Context, Planner
from cgpack.planning.strategies.scheduled.keeping import KeepingPlanner, require_keepable
from cgpack.planning.strategies.scheduled.planner import SchedulePlanner
from cgpack.planning.strategies.shares import SharePlanner, with_shares_from_quantities
from cgpack.planning.strategies.two_sided import TwoSidedPlanner
from cgpack.plans import Plan, published


def solve(
    job: Job,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    method: str = "columns",
    max_patterns: int | None = None,
    start_from: Plan | None = None,
    keep_through: date | str | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Place every ordered part, exactly, on the cheapest stock."""
    require_whole("max patterns", max_patterns, least=1)
    if method not in ("columns", "sequential"):
        raise InputError(f"method: must be columns or sequential, not {method!r}")
    if method == "sequential" and (not sequential.applies(job) or job.schedule):
        raise InputError(
            "method: sequential needs circles, one size of stock, and no coil, schedule or items_per_pattern"
        )
    through = None if keep_through is None else _as_date(keep_through)
    planned, loose = _as_planned(job, "solve")
    old = _earlier_plan(start_from, job)
    whole_order = partial(_whole_order_planner, method=method, max_patterns=max_patterns)
    planner_for = partial(simplest_planner, planner_for=whole_order)

    def prepare(context: Context) -> Planner:
        require_solvable(planned, "solve")
        context = evolve(context, start_from=usable_start(old, job), merges_lots=not max_patterns)
        if through is None:
            planner = planner_for(planned, context)
        else:
            require_keepable(job, old, through)
            planner = KeepingPlanner(planned, evolve(context, start_from=old), through, planner_for)
        if loose is None:
            return planner
        bounding = _whole_order_planner(loose, _for_bounds_only(context), method, None, finishes=False)
        return TwoSidedPlanner(planner, bounding, bounding.bounds_at if isinstance(bounding, SchedulePlanner) else None)

    return Solver(time_limit=time_limit, seed=seed, **options)(job, prepare, partial(_for_job, job=job))


def fill(
    job: Job,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    count: int = 1,
    shares_from_quantities: bool = False,
    start_from: Plan | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Place the most value on `count` stock units. Quantities are caps."""
    require_whole("count", count, least=1)
    job = with_shares_from_quantities(job) if shares_from_quantities else job

    def constraints_for(component: Job) -> Constraints:
        return FillConstraints(component, lots_of(component, "fill"), count)

    def filling(version: Job, context: Context) -> Planner:
        planner_for = partial(_planner, constraints_for=constraints_for, context=context)
        shared = any(item.share is not None for item in job.items)
        return SharePlanner(version, count, planner_for) if shared else planner_for(version)

    def prepare(context: Context) -> Planner:
        planned, loose = _as_planned(job, "fill")
        old = usable_start(_earlier_plan(start_from, job), job)
        require_solvable(planned, "fill")
        planner = simplest_planner(planned, evolve(context, start_from=old), filling)
        if earlier := still_legal(old, planned, "fill", count):
            planner = NoWorsePlanner(planner, earlier)
        return TwoSidedPlanner(planner, filling(loose, _for_bounds_only(context)), None) if loose else planner

    return Solver(time_limit=time_limit, seed=seed, **options)(
        job, prepare, lambda plan: _for_job(finish_fill(plan, count), job)
    )


def enclose(
    job: Job,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    method: str = "sizes",
    max_length: float | None = None,
    max_width: float | None = None,
    max_height: float | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Find the container of least volume that holds every box. The job needs no stock."""
    length, width, height = (math.inf if limit is None else limit for limit in (max_length, max_width, max_height))
    if not (length > 0 and width > 0 and height > 0):
        raise InputError("a limit on the container's length, width or height must be more than 0")
    solver = Solver(time_limit=time_limit, seed=seed, **options)
    return solver(job, lambda context: EnclosePlanner(job, (length, width, height), method, context), published)


def _as_planned(job: Job, goal: str) -> tuple[Job, Job | None]:
    """The job for plans; and where that could miss one that the checker accepts, the job for bounds."""
    job = priced(job) if goal == "solve" else job
    if goal == "fill" and (for_bounds(job) or any(item.outline for item in job.items)):
        job = valued(job)  # its sizes may be shaved, and a part's value must not shrink with them
    loose = for_bounds(job)
    if not tries_every_mix(job):
        loose = evolve(loose or job, rules=evolve((loose or job).rules, items_per_pattern=None))
    return with_grown_zones(for_plans(job)), with_grown_zones(loose) if loose else None


def _for_bounds_only(context: Context) -> Context:
    return evolve(context, start_from=None, merges_lots=True, reserves={})


def _earlier_plan(plan: Plan | None, job: Job) -> model.Plan | None:
    if plan is None:
        return None
    renamed = with_present_names(plan, job)
    return evolve(renamed, job=for_plans(renamed.job))


def _as_date(given: date | str) -> date:
    try:
        return date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InputError(f"keep through: must be a date such as 2027-01-04, not {given!r}") from None


def _for_job(plan: model.Plan, job: Job) -> Plan:
    """The plan with the job as it was given, and not as it was planned."""
    notes = (*placeless_notes(job, plan), *plan.notes, *furniture_notes(job))
    notes += tuple(objective_notes(job)) if plan.goal == "solve" else ()
    return published(evolve(plan, job=job, notes=notes))


def _whole_order_planner(
    job: Job, context: Context, method: str, max_patterns: int | None, finishes: bool = True
) -> Planner:
    planner_for = partial(_solve_planner, method=method)
    planner: Planner
    if not any(item.wanted("solve") for item in job.items):  # as when every piece is on a day that is kept
        return _in_components(job, context, planner_for)
    if job.schedule:
        planner = SchedulePlanner(job, context, max_patterns)
    elif max_patterns:
        planner = planner_for(job, context)
    else:
        in_components = partial(_in_components, planner_for=planner_for)
        thrifty = finishes and has_ties(job)
        planner = ThriftPlanner(job, in_components, context) if thrifty else in_components(job, context)
        planner = RemnantPlanner(planner, context) if finishes and leaves_remnants(job) else planner
    if max_patterns:
        planner = PatternLimitPlanner(job, planner, context, max_patterns)
    earlier = still_legal(context.start_from, job)
    return NoWorsePlanner(planner, earlier) if earlier and earlier.layouts <= (max_patterns or math.inf) else planner


def _in_components(job: Job, context: Context, planner_for: PlannerFor) -> Planner:
    return ComponentsPlanner(job, independent_jobs(job), planner_for, context)


def _solve_planner(job: Job, context: Context, method: str) -> Planner:
    def constraints_for(component: Job) -> Constraints:
        return Constraints(component, lots_of(component, "solve", context.merges_lots))

    if method == "columns" and context.merges_lots and banding.applies(job):
        return banding.BandedPlanner(job, context)
    return (SequentialPlanner if method == "sequential" else _planner)(job, constraints_for, context)


def _planner(job: Job, constraints_for: Callable[[Job], Constraints], context: Context) -> Planner:
    if has_inner_spaces(job):
        return LayeredPlanner(job, constraints_for, context)
    return ColumnPlanner(Spaces(context.plugins).linked(constraints_for(job)), context)
