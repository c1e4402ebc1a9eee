"""Stows boxes again, as a loader would: first each load by itself, and then the odd loads in pairs."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

import numpy as np
from attrs import evolve

from cgpack.plugin import Job, Pattern, Plan, Turn, batches, replaced
from cgpack_stow.gathering import with_short_last_vehicle

MOST_BOXES = 400  # in the loads that are stowed together
SECONDS, SHARE_OF_SEARCH = 3, 0.1  # all that it takes: a quick solve must stay quick
IN_TIME, GATHERING, BEFORE_TRADING = 0.9, 0.6, 0.4  # shares of the turn
MOST_PAIRS = 24


class Stower:
    def __init__(self, goal: str) -> None:
        self.share = 0.02 if goal == "fill" else 0.09  # a load that is as full as can be leaves little to move

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        turn, job = turn.part(IN_TIME, SECONDS + SHARE_OF_SEARCH * turn.searched), plan.job
        may_trade = not (job.schedule or job.rules.items_per_pattern or job.rules.max_patterns)
        if may_trade and plan.goal == "solve":
            plan = with_short_last_vehicle(plan, turn.part(GATHERING))
        singly = [[pattern] for pattern in plan.patterns]
        patterns = [stowed for (stowed,) in _stowed(job, singly, turn.part(BEFORE_TRADING if may_trade else 1))]
        # A short load that is stowed by itself is one layout more, for which a limit may leave no room.
        shorts = {index: each.short_of for index, each in enumerate(patterns) if each.short_of is not None}
        if related := {*shorts, *shorts.values()}:
            unrelated = (plan.patterns[index] if index in related else each for index, each in enumerate(patterns))
            yield evolve(plan, patterns=tuple(unrelated))
        plan = evolve(plan, patterns=tuple(evolve(each, short_of=None) for each in patterns))
        yield plan
        if may_trade:
            yield _traded(plan, turn)


def create(job: Job, goal: str) -> Stower | None:
    """Stows boxes heavy below, low and level on a pallet, and from the front wall in a truck."""
    return Stower(goal) if job.kind == "boxes" else None


def _stowed(job: Job, groups: Sequence[Sequence[Pattern]], turn: Turn) -> Iterator[Sequence[Pattern]]:
    from cgpack_stow.load import restowed  # it loads numba

    def stow(group: Sequence[Pattern], own: Turn, random: np.random.Generator) -> Sequence[Pattern]:
        is_small = sum(len(pattern.placements) for pattern in group) <= MOST_BOXES
        return restowed(job, group, own, random) if is_small and not own.stop() else group

    for first in range(0, len(groups), turn.cores):
        now = groups[first : first + turn.cores]
        own, randoms = turn.part(len(now) / (len(groups) - first)), turn.random.spawn(len(now))
        yield from turn.side_by_side([partial(stow, group, own, random) for group, random in zip(now, randoms)])


def _traded(plan: Plan, turn: Turn) -> Plan:
    """The odd loads are those that are made once. They hold what was left over, in any mix."""
    odd = [pattern for pattern in plan.patterns if pattern.count == 1]
    by_stock = ([each for each in odd if each.stock == stock.name] for stock in plan.job.stock)
    groups = [batch.units for own in by_stock for batch in batches(plan, own)]
    old = [unit for units in groups for unit in units]
    pairs = [(units, *pair) for units in groups for pair in combinations(range(len(units)), 2)]
    waiting = [pairs[index] for index in turn.random.permutation(len(pairs))[:MOST_PAIRS]]
    while waiting and not turn.stop():
        now: list[tuple[list[Pattern], int, int]] = []
        for units, one, other in waiting:
            if len(now) < turn.cores and not any(units is own and {one, other} & {a, b} for own, a, b in now):
                now.append((units, one, other))
        own = turn.part(len(now) / len(waiting))
        for (units, one, other), stowed in zip(now, _stowed(plan.job, [(u[a], u[b]) for u, a, b in now], own)):
            units[one], units[other] = stowed
            waiting.remove((units, one, other))
    return replaced(plan, old, [unit for units in groups for unit in units if unit.placements]) or plan
