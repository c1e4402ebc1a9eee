"""True shapes that are all discs, or all rectangles, as a job of that kind; and placements there and back."""

import math
from collections.abc import Callable
from functools import partial

from attrs import evolve

from cgpack.kinds.registry import kind_of
from cgpack.kinds.sheets.outlines import with_outlines_as_zones
from cgpack.model.decimals import tidy
from cgpack.model.job import Item, Job
from cgpack.model.plan import Pattern, Placement, Plan
from cgpack.model.space import TOLERANCE, Rules
from cgpack.model.tolerance import size_for_plans


def simpler_job(job: Job) -> Job | None:
    """Each of its plans is one for the job. The reverse holds only where `is_as_circles`."""
    if not (kind_of(job).drawn and job.items):
        return None
    if all(item.diameter for item in job.items):
        items = [evolve(item, angles=None, mirror=False) for item in job.items]
        return evolve(with_outlines_as_zones(job), kind="circles", items=tuple(items), rules=as_for_circles(job.rules))
    nests = job.rules.nesting != "none" and any(item.holes for item in job.items)
    if nests or any(stock.diameter or stock.coil for stock in job.stock):
        return None
    if not all(_is_rectangle(job, item) for item in job.items):
        return None
    rules = evolve(job.rules, nesting="none")
    items = [_as_rectangle(job, item) for item in job.items]
    return evolve(with_outlines_as_zones(job), kind="rectangles", items=tuple(items), rules=rules)


def is_as_circles(job: Job) -> bool:
    """Whether it is all discs, and no zone could lie in a bore: true shapes allow that, and circles do not."""
    if not (kind_of(job).drawn and all(item.diameter for item in job.items)):
        return False
    if any(stock.outline for stock in job.stock):  # circles know it only by steps
        return False
    bore = max((item.inner_diameter for item in job.items), default=0)
    zones = (zone for stock in job.stock for zone in stock.keep_out)
    return all((zone.diameter or math.hypot(zone.length, zone.width)) > bore + 2 * TOLERANCE for zone in zones)


def as_for_circles(rules: Rules) -> Rules:
    return evolve(rules, nesting="none" if rules.nesting == "none" else "multiple")


def as_simpler(plan: Plan, simpler: Job) -> Plan:
    return _with_placements(plan, simpler, partial(simpler_part, plan.job))


def simpler_part(job: Job, part: Placement) -> Placement:
    """A rectangle that lies askew becomes a part of the wrong size, which no check lets pass."""
    item = job.named[part.item]
    if item.diameter:
        return evolve(part, angle=0, mirrored=False)
    left, bottom, right, top, _ = map(tidy, kind_of(job).outline(item, part))
    return Placement(part.item, left, bottom, part.z, tidy(right - left), tidy(top - bottom), holds=part.holds)


def from_simpler(plan: Plan, job: Job) -> Plan:
    kind = kind_of(job)

    def drawn(part: Placement) -> Placement:
        item = job.named[part.item]
        if item.diameter:
            return evolve(part, angle=item.angles[0] if item.angles and item.rotate else 0)
        turn = min(kind.orientations(item), key=lambda turn: math.dist(turn, (part.length, part.width)))
        spot = kind.spot_in(0, item, turn, part.x, part.y, part.z)
        pose = kind.placed_size(item, spot)
        return Placement(part.item, tidy(spot.x), tidy(spot.y), part.z, holds=part.holds, pinned=part.pinned, **pose)

    return _with_placements(plan, job, drawn)


def in_kind_of(job: Job, plan: Plan) -> Plan:
    """A drawing that joins an order of circles or rectangles makes true shapes of them all, and so of their plan."""
    was = kind_of(plan.job)
    names = {part.item for pattern in (*plan.patterns, *plan.reserve) for part in pattern.placements}
    if not kind_of(job).drawn or was.drawn or was.axes != 2 or names - plan.job.named.keys():
        return plan
    return from_simpler(plan, evolve(plan.job, kind=job.kind))


def _is_rectangle(job: Job, item: Item) -> bool:
    kind = kind_of(job)
    return math.isclose(min(map(math.prod, kind.orientations(item))), kind.size(item), rel_tol=1e-9)


def _as_rectangle(job: Job, item: Item) -> Item:
    turns = kind_of(job).orientations(item)
    length, width = (round(side, 7) for side in min(turns, key=lambda turn: round(math.prod(turn), 6)))
    rotate = any(math.dist(turn, (width, length)) < 1e-7 for turn in turns)
    if item.outline:  # `for_plans` leaves an outline as it is
        length, width = size_for_plans(length), size_for_plans(width)
    plain = evolve(item, outline=(), holes=(), drawing=(), angles=None, mirror=False)
    return evolve(plain, length=length, width=width, rotate=rotate)


def _with_placements(plan: Plan, job: Job, change: Callable[[Placement], Placement]) -> Plan:
    def changed(patterns: tuple[Pattern, ...]) -> tuple[Pattern, ...]:
        return tuple(evolve(pattern, placements=tuple(map(change, pattern.placements))) for pattern in patterns)

    return evolve(plan, job=job, patterns=changed(plan.patterns), reserve=changed(plan.reserve))
