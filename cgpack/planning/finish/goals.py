"""The last step of `solve` and of `fill`: what the best plan needs before a planner sees it."""

import math

from attrs import evolve

from cgpack.kinds.checker import is_legal
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Placement, Plan
from cgpack.model.space import TOLERANCE
from cgpack.planning.finish.calendar import dated_plan, earliest_days, with_days_of
from cgpack.planning.finish.causes import causes_of_lateness
from cgpack.planning.formulate.house import house_notes
from cgpack.planning.formulate.solvable import furniture_notes, objective_notes, placeless_notes


def finish_order(plan: Plan, job: Job, kept_days: bool, notes: tuple[str, ...]) -> Plan:
    """With kept days, the notes have the causes for the later days alone."""
    causes = causes_of_lateness(plan) if plan.days and not kept_days else ()
    return _for_given_job(evolve(plan, notes=(*notes, *causes, *plan.notes)), job, *objective_notes(job))


def finish_fill(plan: Plan, job: Job) -> Plan:
    plan = evolve(plan, patterns=with_full_stacks(plan))
    if job.schedule and plan.found and not plan.days:
        units = earliest_days(job, [(pattern, 0) for pattern in plan.patterns])
        assert units is not None
        plan = with_days_of(plan, dated_plan(job, units, redraw=not plan.has_pins))
    count = plan.stock_limit or 0
    if plan.patterns and plan.stock_used < count:
        note = f"{count - plan.stock_used} of the {count} units stay empty: the quantities or the stock run out first."
        plan = evolve(plan, notes=(*plan.notes, note))
    return _for_given_job(plan, job)


def _for_given_job(plan: Plan, job: Job, *last_notes: str) -> Plan:
    notes = (*placeless_notes(job, plan), *plan.notes, *house_notes(job, plan), *furniture_notes(job), *last_notes)
    patterns = tuple(_with_true_remnants(job, pattern) for pattern in plan.patterns)
    return evolve(plan, job=job, patterns=patterns, notes=notes)


def _with_true_remnants(job: Job, pattern: Pattern) -> Pattern:
    """The search's own stock may lie elsewhere, and have other zones."""
    stock = job.stock_named[pattern.stock]
    return with_cuts_and_remnant(job, pattern) if stock.outline or stock.keep_out or pattern.remnants else pattern


def with_full_stacks(plan: Plan) -> tuple[Pattern, ...]:
    """The search counts footprints. Here each is stacked as high as the quantity, the weight and the saggars allow."""
    items = plan.job.named
    stacked = (
        plan.days or plan.has_pins or any(part.holds > 1 for pattern in plan.patterns for part in pattern.placements)
    )
    if stacked or all(item.per_stack == 1 for item in items.values()):  # an earlier plan is finished already
        return plan.patterns
    unstacked = tally.footprints(plan.patterns)
    left = {name: items[name].wanted("fill") - count for name, count in unstacked.items()}  # of the order
    patterns = []
    for pattern in plan.patterns:
        spare_weight = plan.stocks[pattern.stock].max_weight - tally.weight(plan.job, pattern)
        taken = tally.saggars_taken(plan.job, [evolve(pattern, count=1)])
        spare_saggars = {saggars: (saggars.owned or math.inf) - pieces for saggars, (_, pieces) in taken.items()}
        parts = []
        for part in pattern.placements:
            item, saggars = items[part.item], plan.job.saggars.get(part.item)
            # An even share of what is left, rounded up where that still serves every unit of the pattern.
            more = math.ceil(min(item.per_stack - 1, left[item.name] / unstacked[item.name]))
            more = int(min(more, left[item.name] / pattern.count))
            if item.weight:  # a box may rest on others that bear no more
                more = 0 if kind_of(plan.job).axes == 3 else int(min(more, max(spare_weight, 0) / item.weight))
            if item.stack_step and plan.stocks[pattern.stock].height:
                more = int(min(more, _air_above(plan, pattern, part) / item.stack_step))
            if saggars:
                more = int(min(more, spare_saggars[saggars]))
                spare_saggars[saggars] -= more
            spare_weight -= more * item.weight
            left[item.name] -= more * pattern.count
            unstacked[item.name] -= pattern.count
            parts.append(evolve(part, holds=1 + more))
        full = evolve(pattern, placements=tuple(parts))
        patterns.append(full if is_legal(plan.job, full) else pattern)
    return tuple(patterns)


def _air_above(plan: Plan, pattern: Pattern, part: Placement) -> float:
    """What a single piece leaves to spare, under the next shelf or the lid."""
    rules = plan.job.rules
    shelves = (other.z - rules.spacer for other in pattern.placements if other.z > part.z + TOLERANCE)
    ceiling = min(shelves, default=plan.stocks[pattern.stock].height)
    return max(ceiling - rules.headroom - part.z - plan.job.named[part.item].height + TOLERANCE, 0)
