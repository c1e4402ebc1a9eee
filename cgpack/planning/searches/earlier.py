"""What an earlier plan is still good for."""

import logging
from collections import Counter

from attrs import evolve

from cgpack.kinds.checker import check_plan
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Goal, Plan
from cgpack.planning.finish.calendar import (
    DatedUnits,
    dated_plan,
    dated_units,
    earliest_days,
    with_days_of,
    within_saggars,
)
from cgpack.planning.finish.plans import with_bounds
from cgpack.planning.finish.ranking import clearly_better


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
    if tally.footprints(old.patterns).keys() - job.named.keys() or tally.stock_counts(old.patterns).keys() - stocks:
        return None
    if any(not 0 <= load.pattern < len(old.patterns) for day in old.days for load in day.loads):
        return None
    bare = tuple(evolve(pattern, cuts=(), remnant=0, remnants=()) for pattern in old.patterns)
    plan = Plan(goal=goal, status="feasible", objective=0, bound=0, stock_limit=stock_limit, patterns=bare, job=job)
    plan = with_bounds(plan, None)
    if check_plan(evolve(plan, job=evolve(job, schedule=None))):
        return None
    plan = evolve(plan, patterns=tuple(with_cuts_and_remnant(job, pattern) for pattern in bare))
    return _with_days(plan, old) if job.schedule else plan


def _with_days(plan: Plan, old: Plan) -> Plan | None:
    """Its own days if they are legal. A plan that had none gets the earliest."""
    job = plan.job
    units: DatedUnits | None = dated_units(old) if old.days else None
    if units is None and all(within_saggars(job, pattern) for pattern in plan.patterns):
        units = earliest_days(job, [(pattern, 0) for pattern in plan.patterns])
    if units is None:
        return None
    plan = with_days_of(plan, dated_plan(job, units, redraw=False))
    return None if check_plan(plan) else plan


def for_the_crew(earlier: Plan | None, held: Plan | None, offer: Plan) -> Plan | None:
    """With a true note on the loads that it keeps. None if it changes loads that are learnt, for too small a gain."""
    is_changed = held is None or (offer.patterns, offer.days) != (held.patterns, held.days)
    if not (is_changed and earlier and earlier.days and offer.days):
        return offer
    upset = kept_loads(earlier, held) - kept_loads(earlier, offer) if held else 0
    if held and upset > 0 and not clearly_better(offer, held, upset):
        return None
    return evolve(offer, notes=(kept_loads_note(earlier, offer),))


def kept_loads(old: Plan, plan: Plan) -> int:
    """Those that have the same layout on the same day in both."""
    return (_drawings_by_day(old) & _drawings_by_day(plan)).total()


def kept_loads_note(old: Plan, plan: Plan) -> str:
    return f"Of the earlier plan's {old.stock_used} loads, {kept_loads(old, plan)} keep their layout and day."


def _drawings_by_day(plan: Plan) -> Counter[object]:
    """A short load counts as its layout."""
    loads: Counter[object] = Counter()
    for pattern, day in dated_units(plan):
        layout = tally.layout_of(plan, pattern)
        loads[day, frozenset((part.item, part.x, part.y, part.z) for part in layout.placements)] += pattern.count
    return loads
