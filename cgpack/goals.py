"""The things that can be asked of a job. `planning.pipeline` has the steps of each."""

import math
from datetime import date
from functools import partial
from typing import Unpack

from cgpack.errors import InputError
from cgpack.kinds.simpler import in_kind_of
from cgpack.model import plan as model
from cgpack.model.job import Job
from cgpack.planning import pipeline
from cgpack.planning.reductions.matching import with_present_names
from cgpack.planning.reductions.past import Task, after_kept_days, require_meaning
from cgpack.planning.running.run import Options, Runner, require_whole
from cgpack.planning.searches import sequential
from cgpack.planning.steps.proportions import with_shares_from_quantities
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
    quantities: str | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Place every ordered part, exactly, on the cheapest stock."""
    require_whole("max patterns", max_patterns, least=1)
    if method not in ("columns", "sequential"):
        raise InputError(f"method: must be columns or sequential, not {method!r}")
    is_sequential = method == "sequential"
    if is_sequential and (not sequential.applies(job) or job.schedule):
        needs = "circles, one size of stock, and no coil, schedule, stack_step or items_per_pattern"
        raise InputError(f"method: sequential needs {needs}")
    require_meaning(quantities)
    task = Task(job, _earlier_plan(start_from, job))
    if keep_through is not None:
        task = after_kept_days(job, task.earlier, _as_date(keep_through), quantities)
    runner = Runner(time_limit, seed, published, is_sequential, max_patterns or job.rules.max_patterns, **options)
    return runner.run(partial(pipeline.solve, *task))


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
    earlier = _earlier_plan(start_from, job)
    return Runner(time_limit, seed, published, **options).run(partial(pipeline.fill, job, count, earlier))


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
    limits = length, width, height
    return Runner(time_limit, seed, published, **options).run(partial(pipeline.enclose, job, limits, method))


def _earlier_plan(plan: Plan | None, job: Job) -> model.Plan | None:
    return None if plan is None else with_present_names(in_kind_of(job, plan), job)


def _as_date(given: date | str) -> date:
    try:
        return date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InputError(f"keep through: must be a date such as 2027-01-04, not {given!r}") from None
