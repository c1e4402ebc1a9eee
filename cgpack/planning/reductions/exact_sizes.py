"""The searches know no tolerance, no gap at zones and no headroom, so they get a job that needs none.

Its stock begins at the origin. For discs and rectangles, an outline becomes zones.
"""

from attrs import evolve

from cgpack.kinds.common.stacks import without_headroom
from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.forms import with_forms_marked
from cgpack.kinds.registry import kind_of
from cgpack.kinds.sheets.outlines import as_bounding_rectangle, at_origin, with_outlines_as_zones
from cgpack.model.job import Job
from cgpack.model.plan import Goal, Pattern, Placement, Plan, moved_parts
from cgpack.model.tolerance import for_bounds, for_plans
from cgpack.planning.reductions.version import Version


class Exact(Version):
    def restore(self, plan: Plan, job: Job) -> Plan:
        return evolve(_moved(plan, job, 1), job=job)


class Loosened(Version):
    """It has a twin of every legal plan. Its own plans may be illegal, so only its bounds are of use."""

    is_rounded = True


def in_exact_sizes(parent: Version, goal: Goal) -> tuple[Version, Loosened | None]:
    """The version for plans; and where its search could miss a plan that the checker accepts, one for bounds."""
    job = with_forms_marked(without_headroom(parent.job))
    houses = (
        evolve(house, placements=_shifted(house.placements, job, house.stock, -1)) for house in job.house_patterns
    )
    job = evolve(job, stock=tuple(map(at_origin, job.stock)), house_patterns=tuple(houses))
    if job.is_slitting:  # the searches know a strip's run as a stack
        longest = max(stock.run for stock in job.stock)
        job = evolve(job, items=tuple(evolve(item, per_stack=longest) for item in job.items))
    shaved, loose = with_grown_zones(for_plans(job)), for_bounds(job)
    loose = loose and with_grown_zones(loose)  # before the outlines become zones, since `zone_gap` is not for them
    if is_in_steps(job):
        shaved, loose = with_outlines_as_zones(shaved), loose or shaved
    if loose and not kind_of(job).drawn:
        loose = evolve(loose, stock=tuple(map(as_bounding_rectangle, loose.stock)))
    if goal == "fill" and (loose or any(item.outline for item in job.items)):
        shaved, loose = _with_values_of(job, shaved), loose and _with_values_of(job, loose)
    start = parent.start and evolve(_moved(parent.start, parent.job, -1), job=for_plans(parent.start.job))
    exact = Exact(shaved, start, parent, keeps_bounds=loose is None)
    return exact, Loosened(loose, None, parent) if loose else None


def is_in_steps(job: Job) -> bool:
    """Whether its searches know some outline only by the zones that cover it."""
    return any(stock.outline for stock in job.stock) and not kind_of(job).drawn


def _moved(plan: Plan, given: Job, sign: int) -> Plan:
    """From stock at the origin to the stock as it is given; or with the sign -1, the other way."""

    def moved(pattern: Pattern) -> Pattern:
        parts = _shifted(pattern.placements, given, pattern.stock, sign)
        return pattern if parts is pattern.placements else evolve(pattern, placements=parts, remnants=())

    return evolve(plan, patterns=tuple(map(moved, plan.patterns)), reserve=tuple(map(moved, plan.reserve)))


def _shifted(parts: tuple[Placement, ...], given: Job, stock: str, sign: int) -> tuple[Placement, ...]:
    right, up = given.stock_named[stock].corner if stock in given.stock_named else (0, 0)
    return moved_parts(parts, sign * right, sign * up)


def _with_values_of(given: Job, resized: Job) -> Job:
    """A part's value must not shrink with its size."""
    items = (evolve(item, value=given.worth(own)) for item, own in zip(resized.items, given.items))
    return evolve(resized, items=tuple(items))
