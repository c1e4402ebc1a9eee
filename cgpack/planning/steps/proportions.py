"""`fill` with proportions: an item's count is at most its share of all that is placed, rounded up.

For an assumed total, shares are plain caps. The largest total gives the bound, and bisection the plan.
"""

import math

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import over_their_share, share_of
from cgpack.model import tally
from cgpack.model.job import Item, Job
from cgpack.planning.best import Best
from cgpack.planning.formulate.solvable import room_for
from cgpack.planning.reductions.reduce import Versions
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.choice import fill_planner
from cgpack.planning.searches.planner import Context, Planner
from cgpack.time_shares import GoalShares

MOST_LOWERINGS = 1000  # of the largest total; stopping early only leaves it higher than it need be


def has_shares(job: Job) -> bool:
    return any(item.share is not None for item in job.items)


def with_shares_from_quantities(job: Job) -> Job:
    total = sum(item.wanted("solve") for item in job.items) or 1
    return evolve(job, items=tuple(evolve(item, share=item.wanted("solve") / total) for item in job.items))


def loosest_planner(count: int, job: Job, context: Context) -> Planner:
    """For the job itself, if it has no shares."""
    return fill_planner(capped(job, largest_total(job, count)) if has_shares(job) else job, count, context)


def offer_one_of_each(versions: Versions, count: int, best: Best, context: Context) -> None:
    """That breaks no share."""
    for version in versions.for_plans:
        _offer(fill_planner(capped(version.job, 1), count, context), version, best)


def bisect_total(loosest: Planner, version: Version, count: int, best: Best, budget: Budget) -> None:
    most = largest_total(version.job, count)
    low, high, total, planner = 1, most, most, loosest
    while not budget.spent() and not best.meets_bounds_of(version):
        planner.improve(budget.fraction(GoalShares.ONE_TOTAL if low < high else 1))
        placed, keeps_shares = _offer(planner, version, best)
        if low >= high:
            return
        low, high = (total, high) if keeps_shares else (low, total - 1)
        total = placed if low < placed <= high < total else (low + high + 1) // 2
        planner = loosest if total == most else fill_planner(capped(version.job, total), count, loosest.context)


def capped(job: Job, total: int) -> Job:
    items = (item if item.share is None else evolve(item, quantity=int(_cap(item, total))) for item in job.items)
    return evolve(job, items=tuple(items))


def largest_total(job: Job, count: int) -> int:
    """The most pieces that the room could take under the caps of that same total."""
    rooms = {}
    for item in job.items:
        rooms[item] = count * (1 + max((room_for(job, item, stock) for stock in job.stock), default=0))
    total = max(rooms.values(), default=0)
    for _ in range(MOST_LOWERINGS):
        free, fitting = 1.0, 0.0
        for item in sorted(rooms, key=rooms.__getitem__, reverse=True):
            taken = min(_cap(item, total), free * rooms[item])
            free, fitting = free - taken / rooms[item], fitting + taken
        if fitting + 1e-6 >= total:
            break
        total = int(fitting + 1e-6)
    return max(total, 1)


def _cap(item: Item, total: int) -> float:
    return min(item.wanted("fill"), math.inf if item.share is None else share_of(item.share, total))


def _offer(planner: Planner, version: Version, best: Best) -> tuple[int, bool]:
    """How many its plan places, and whether it keeps the shares."""
    plan = evolve(planner.plan(), job=version.job)
    if keeps_shares := not over_their_share(plan):
        best.offer(plan, version, planner.state().authors)
    return tally.footprints(plan.patterns).total(), keeps_shares
