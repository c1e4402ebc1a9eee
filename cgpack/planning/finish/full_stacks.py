"""What a `fill` plan needs beyond its patterns."""

import math

from attrs import evolve

from cgpack.kinds.checker import is_legal
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.finish.calendar import dated_plan, earliest_days


def finish_fill(plan: Plan, count: int) -> Plan:
    plan = evolve(plan, stock_limit=count, patterns=_with_full_stacks(plan))
    if plan.job.schedule and plan.found and not plan.days:
        plan = _with_calendar(plan)
    if plan.patterns and plan.stock_used < count:
        note = f"{count - plan.stock_used} of the {count} units stay empty: the quantities or the stock run out first."
        plan = evolve(plan, notes=(*plan.notes, note))
    return plan


def _with_calendar(plan: Plan) -> Plan:
    dated = dated_plan(plan.job, earliest_days(plan.job, [(pattern, 0) for pattern in plan.patterns]))
    status = "feasible" if dated.lateness else plan.status
    return evolve(
        plan, status=status, patterns=dated.patterns, days=dated.days, late=dated.late, lateness=dated.lateness
    )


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
            holds = (
                1
                if kind_of(plan.job).axes == 3 and item.weight
                else max(int(min(item.per_stack, item.wanted("fill") / footprints[item.name], bearable)), 1)
            )
            if saggars := plan.job.saggars.get(item.name):
                holds = int(min(holds, 1 + spare_saggars[saggars]))
                spare_saggars[saggars] -= holds - 1
            spare -= (holds - 1) * item.weight
            parts.append(evolve(part, holds=holds))
        full = evolve(pattern, placements=tuple(parts))
        patterns.append(full if is_legal(plan.job, full) else pattern)
    return tuple(patterns)
