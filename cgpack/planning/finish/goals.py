"""The last step of `solve` and of `fill`: what the best plan needs before a planner sees it."""

import math

from attrs import evolve

from cgpack.kinds.checker import is_legal
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.finish.calendar import dated_plan, earliest_days, with_days_of
from cgpack.planning.finish.causes import causes_of_lateness
from cgpack.planning.formulate.solvable import furniture_notes, objective_notes, placeless_notes


def finish_order(plan: Plan, job: Job, kept_days: bool) -> Plan:
    """With kept days, the notes have the causes for the later days alone."""
    causes = causes_of_lateness(plan) if plan.days and not kept_days else ()
    return _for_given_job(evolve(plan, notes=(*causes, *plan.notes)), job, *objective_notes(job))


def finish_fill(plan: Plan, job: Job) -> Plan:
    plan = evolve(plan, patterns=_with_full_stacks(plan))
    if job.schedule and plan.found and not plan.days:
        units = earliest_days(job, [(pattern, 0) for pattern in plan.patterns])
        plan = with_days_of(plan, dated_plan(job, units))
    count = plan.stock_limit or 0
    if plan.patterns and plan.stock_used < count:
        note = f"{count - plan.stock_used} of the {count} units stay empty: the quantities or the stock run out first."
        plan = evolve(plan, notes=(*plan.notes, note))
    return _for_given_job(plan, job)


def _for_given_job(plan: Plan, job: Job, *last_notes: str) -> Plan:
    notes = (*placeless_notes(job, plan), *plan.notes, *furniture_notes(job), *last_notes)
    return evolve(plan, job=job, notes=notes)


def _with_full_stacks(plan: Plan) -> tuple[Pattern, ...]:
    """The search counts footprints. Here each is stacked as high as the quantity, the weight and the saggars allow."""
    items = plan.job.named
    stacked = plan.days or any(part.holds > 1 for pattern in plan.patterns for part in pattern.placements)
    if stacked or all(item.per_stack == 1 for item in items.values()):  # an earlier plan is finished already
        return plan.patterns
    footprints = tally.footprints(plan.patterns)
    patterns = []
    for pattern in plan.patterns:
        spare = plan.stocks[pattern.stock].max_weight - tally.weight(plan.job, pattern)
        taken = tally.saggars_taken(plan.job, [evolve(pattern, count=1)])
        spare_saggars = {saggars: (saggars.owned or math.inf) - pieces for saggars, (_, pieces) in taken.items()}
        parts = []
        for part in pattern.placements:
            item = items[part.item]
            bearable = 1 + spare / item.weight if item.weight else math.inf
            holds = max(int(min(item.per_stack, item.wanted("fill") / footprints[item.name], bearable)), 1)
            if kind_of(plan.job).axes == 3 and item.weight:
                holds = 1  # the boxes below may bear no more
            if saggars := plan.job.saggars.get(item.name):
                holds = int(min(holds, 1 + spare_saggars[saggars]))
                spare_saggars[saggars] -= holds - 1
            spare -= (holds - 1) * item.weight
            parts.append(evolve(part, holds=holds))
        full = evolve(pattern, placements=tuple(parts))
        patterns.append(full if is_legal(plan.job, full) else pattern)
    return tuple(patterns)
