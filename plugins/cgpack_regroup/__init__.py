"""Solves a few of the emptiest units again, together, as a job of their own. It knows no geometry."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cgpack.plugin import (
    FEW_COPIES,
    Job,
    Pattern,
    Plan,
    Turn,
    batch_of,
    batches,
    cost_of,
    covered,
    mean_copies,
    replaced,
)

FEWEST_SIZES = 40  # with fewer, the search needs no help
PARTS = 20, 90  # in one group: the range from which its limit is drawn
EFFORT_PER_PART = 0.7
WHIM = 0.15  # the spread of the factor on each unit's fill, when the emptiest are picked


class Regrouper:
    share, races = 0.3, True
    in_rows = True  # the pricers lay the parts out, and they keep that rule

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        """A group that saves nothing is still taken if its fills are less even, since that leads to a saving."""
        start = plan
        for _ in turn.stretches(EFFORT_PER_PART * PARTS[1]):
            if not (group := _group(plan, turn.random)):
                break
            effort = EFFORT_PER_PART * sum(len(unit.placements) for unit in group)
            solved = turn.part(effort / max(turn.effort, effort)).solve(batch_of(plan, group).as_order(plan.job))
            old, new = _merit(plan, group), _merit(plan, solved.patterns)
            if solved.found and new < old:
                plan = replaced(plan, group, solved.patterns) or plan
                if new[0] < old[0]:
                    yield (start := plan)
        if plan is not start:
            yield plan


def create(job: Job, goal: str) -> Regrouper | None:
    """Solves a few of the emptiest units again, together, where most parts are different."""
    if goal != "solve" or job.schedule or any(stock.coil for stock in job.stock):
        return None
    # Bars are solved exactly; and with layers or true shapes, a group is too dear for what it gains.
    is_flat = job.kind in ("circles", "rectangles") and not any(stock.height for stock in job.stock)
    is_short_run = len(job.items) >= FEWEST_SIZES and mean_copies(job) <= FEW_COPIES
    return Regrouper() if is_short_run and (is_flat or job.kind == "boxes") else None


def _group(plan: Plan, random: np.random.Generator) -> list[Pattern]:
    """Empty, if no two units may trade parts."""
    options = [batch.units for batch in batches(plan, plan.patterns) if len(batch.units) > 1]
    if not options:
        return []
    units = options[int(random.integers(len(options)))]
    fills = np.array([covered(plan, unit) for unit in units])
    keys = fills * random.lognormal(0, WHIM, len(units))
    group: list[Pattern] = []
    room = random.integers(*PARTS)
    for index in np.argsort(keys).tolist():
        room -= len(units[index].placements)
        if room < 0 and len(group) > 1:
            break
        group.append(units[index])
    return group


def _merit(plan: Plan, patterns: Sequence[Pattern]) -> tuple[float, float]:
    """Less is better."""
    unevenness = math.fsum(pattern.count * covered(plan, pattern) ** 2 for pattern in patterns)
    return round(cost_of(plan.job, patterns), 9), -round(unevenness, 9)
