"""True shapes that are all discs, or all rectangles, go to the searches for those, which are stronger."""

from attrs import evolve

from cgpack.kinds.simpler import as_simpler, from_simpler, is_as_circles, simpler_job, simpler_part
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.formulate.solvable import has_place, may_fit
from cgpack.planning.reductions.version import Version
from cgpack.time_shares import GoalShares


class SimplerKind(Version):
    def restore(self, plan: Plan, job: Job) -> Plan:
        return from_simpler(plan, job)


def as_simpler_kind(parent: Version) -> Version:
    """The parent itself, if there is no simpler kind. Rectangles lose the plans in which one lies askew."""
    simpler = simpler_job(parent.job)
    if simpler is None or not all(has_place(simpler, item) for item in simpler.items):
        return parent
    houses = (
        evolve(house, placements=tuple(simpler_part(parent.job, part) for part in house.placements))
        for house in parent.job.house_patterns
    )
    simpler, old = evolve(simpler, house_patterns=tuple(houses)), parent.start
    old_simpler = old and simpler_job(old.job)
    start = as_simpler(old, old_simpler) if old and old_simpler else None
    return SimplerKind(simpler, start, parent, keeps_bounds=is_as_circles(parent.job))


def share_of_simpler(simpler: Job, job: Job) -> float:
    """Of the time, where the true shapes are searched too."""
    loses_a_stock = any(
        item.suits(stock) and not may_fit(simpler, plain, stock) and may_fit(job, item, stock)
        for item, plain in zip(job.items, simpler.items)
        for stock in job.stock
    )
    return GoalShares.SIMPLER_KIND_IN_DOUBT if loses_a_stock else GoalShares.SIMPLER_KIND
