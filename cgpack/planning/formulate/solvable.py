"""Refuses a job that no search could help, and says why."""

import math
from collections.abc import Iterator

from attrs import evolve

from cgpack.errors import InputError
from cgpack.kinds.common.grids import SLACK
from cgpack.kinds.common.stacks import without_headroom
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.kind import Fit
from cgpack.kinds.registry import kind_of
from cgpack.kinds.sheets.outlines import at_origin
from cgpack.kinds.worth import material_of
from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.job import Item, Job, Stock
from cgpack.model.limits import NESTING_DEPTH, PARTS_PER_PATTERN
from cgpack.model.plan import Plan
from cgpack.model.space import SIDES, TOLERANCE, Problem, Rules, Space
from cgpack.model.tolerance import for_plans


def fit_of(job: Job, item: Item, space: Space, rules: Rules | None = None) -> Fit:
    kind, rules = kind_of(job), rules or job.rules
    if item.weight > space.max_weight + SLACK:
        return Fit.RULED_OUT
    if space.keep_out or space.outline or space.coil or not kind.grid_tries_all or rules.max_cut < math.inf:
        return kind.fit(Problem(job.kind, at_origin(space), (item,), rules), 0)
    # The usual case, which is asked for every item on every stock.
    room = [side - margin + SLACK for side, margin in zip(space.sides, (2 * rules.margin, 2 * rules.margin, 0))]
    turns = [(*turn, item.height) if kind.in_layers(space) else turn for turn in kind.orientations(item)]
    if any(all(size <= side for size, side in zip(turn, room)) for turn in turns):
        return Fit.FOUND
    return Fit.RULED_OUT


def may_fit(job: Job, item: Item, space: Space, rules: Rules | None = None) -> bool:
    """False is a proof."""
    return fit_of(job, item, space, rules) is not Fit.RULED_OUT


def might_fit(job: Job, item: Item, space: Space) -> bool:
    """False is a proof too, but of an outline this looks only at its area and its bounding box."""
    if not space.outline:
        return may_fit(job, item, space)
    if not room_for(job, item, space):
        return False
    turns = kind_of(job).orientations(item)
    is_clear = any(turn[0] <= space.length and turn[1] <= space.width for turn in turns)
    return is_clear or may_fit(job, item, evolve(space, outline=(), holes=(), keep_out=()))


def has_place(job: Job, item: Item) -> bool:
    """Whether a place for it is known on some stock."""
    job = without_headroom(job)
    return any(item.suits(stock) and fit_of(job, item, stock) is Fit.FOUND for stock in job.stock)


def room_for(job: Job, item: Item, space: Space) -> int:
    """A rough ceiling on how many of the item one unit can hold."""
    if space.coil:
        return job.rules.lanes or PARTS_PER_PATTERN.most
    size = kind_of(job).least_size(item, with_holes=job.rules.nesting != "none" or bool(space.holes))
    levels = space.height / item.height if kind_of(job).in_layers(space) else 1
    return math.floor(kind_of(job).size(space) / size * levels * (1 + 1e-9) + 1e-3)


def require_solvable(job: Job, goal: str) -> None:
    items = [item for item in job.items if item.wanted(goal)]
    if items and not job.stock:
        raise InputError("stock: the job lists none; add it, or give --stock, as in --stock 1800x1100")
    if goal == "fill" and job.feeds:
        raise InputError("after: fill chooses what is made, and cannot keep two firings in order; use solve")
    if goal == "fill" and job.is_slitting:
        raise InputError("run: fill counts pieces, and cannot choose how much of each strip to slit; use solve")
    faults = [*_size_faults(job, goal, items)]
    faults = faults or [
        f"item {item.name!r} fits no stock: " + "; ".join(_obstacle(job, item, stock) for stock in job.stock[:5])
        for item in items
        if not any(item.suits(stock) and may_fit(job, item, stock) for stock in job.stock)
    ]
    if faults:
        raise InputError(*faults)


def require_headroom(job: Job, goal: str) -> None:
    """For the job as it was given, since the searches' own has lower lids in place of the rule."""
    air, faults = job.rules.headroom, []
    for item in job.items if air else ():
        lid = max((stock.height or math.inf for stock in job.stock if item.suits(stock)), default=math.inf)
        if item.wanted(goal) and item.height + air > lid + TOLERANCE:
            needs = f"its height is {show(item.height)}, with a headroom of {show(air)} above it"
            faults.append(f"item {item.name!r} fits no stock: {needs}, and the tallest has {show(lid)}")
    if faults:
        raise InputError(*faults)


def furniture_notes(job: Job) -> Iterator[str]:
    """What the crew should know before it loads."""
    job = without_headroom(job)
    rules, lids = job.rules, [stock.height for stock in job.stock if kind_of(job).in_layers(stock)]
    if rules.gap and not rules.zone_gap and any(stock.keep_out for stock in job.stock):
        yield "Parts may touch the keep-out zones: the gap holds only between parts. zone_gap keeps them clear."
    tall = [item for item in job.items if lids and item.quantity != 0 and rules.post_for(item.height) == math.inf]
    alone = [item for item in tall if rules.rise(0) + item.height > max(lids) + SLACK]
    if on_top := [item.name for item in tall if item not in alone]:
        yield f"Taller than every post, and so only on a top shelf: {few_names(on_top)}."
    if alone:
        names = few_names([item.name for item in alone])
        yield f"Taller than every post and too tall to go on top, and so only in a unit with no shelves: {names}."


def placeless_notes(job: Job, plan: Plan) -> Iterator[str]:
    """Where a search found no place for a part, that is no ground to refuse the job."""
    if kind_of(job).grid_tries_all and not any(stock.outline for stock in job.stock):
        return
    job, placed = with_grown_zones(for_plans(without_headroom(job))), tally.footprints(plan.patterns)
    wanted = (item for item in job.items if item.wanted(plan.goal) and not placed[item.name])
    if names := [item.name for item in wanted if not has_place(job, item)]:
        yield (
            f"No place was found on any stock for {few_names(names)}, though it is not proved that there is none."
            " At best it is a very close fit. Larger stock, a smaller margin or more angles would help."
        )


def _size_faults(job: Job, goal: str, items: list[Item]) -> Iterator[str]:
    for stock in job.stock:
        if stock.coil and goal == "fill":
            yield f"stock {stock.name!r}: a coil has no end, so it cannot be filled"
        elif not stock.coil and (crowd := _most_parts(job, goal, items, stock)) > PARTS_PER_PATTERN.most:
            smallest = min(items, key=lambda item: kind_of(job).size(item)).name
            yield PARTS_PER_PATTERN.refusal(f"stock {stock.name!r} has room for {crowd:,} parts such as {smallest!r}")
    if job.rules.nesting == "none":
        return
    depth, inner = 0, 0.0
    for item in sorted(items, key=lambda item: item.diameter):
        if not depth or inner + 2 * job.rules.clearance <= item.inner_diameter:
            depth, inner = depth + 1, item.diameter
    if depth > NESTING_DEPTH.most:
        yield NESTING_DEPTH.refusal(f"items: the rings can nest {depth} deep")


def _most_parts(job: Job, goal: str, items: list[Item], stock: Stock) -> int:
    count, free = 0, 1.0
    for room, wanted in sorted(((room_for(job, item, stock), item.wanted(goal)) for item in items), reverse=True):
        if taken := int(min(wanted, room * free)):
            count, free = count + taken, free - taken / room
    return count


def _obstacle(job: Job, item: Item, stock: Stock) -> str:
    """The first rule that stops the item, found by lifting the rules one by one."""
    name = repr(stock.name)
    if not item.suits(stock):
        return f"{name} is of another material or thickness"
    if item.weight > stock.max_weight:
        return f"it weighs {show(item.weight)}, and the max_weight of {name} is {show(stock.max_weight)}"
    if kind_of(job).in_layers(stock) and item.height > stock.height:
        posts = (
            ", so it cannot go on top, and no post is as tall" if job.rules.post_for(item.height) == math.inf else ""
        )
        return f"its height is {show(item.height)}, and that of {name} is {show(stock.height)}{posts}"
    if stock.coil:
        needed = min(turn[1] for turn in kind_of(job).orientations(item)) + 2 * job.rules.margin
        at_best = "at its best allowed angle, with the margins"
        return f"it needs a width of {show(round(needed, 3))} {at_best}, and {name} has {show(stock.width)}"
    if job.rules.max_cut < math.inf and may_fit(job, item, stock, evolve(job.rules, max_cut=math.inf)):
        options = sorted({stock.length, stock.width, item.length, item.width})
        needed = next(cut for cut in options if may_fit(job, item, stock, evolve(job.rules, max_cut=cut)))
        return f"to cut it from {name} needs a max_cut of {show(needed)}, and that is {show(job.rules.max_cut)}"
    stock = evolve(stock, keep_out=())
    if may_fit(job, item, stock):
        return f"the keep-out zones of {name} leave no room for it"
    stock = evolve(stock, outline=(), holes=())
    if may_fit(job, item, stock):
        return f"the outline of {name} leaves no room for it"
    if may_fit(job, item, stock, evolve(job.rules, margin=0)):
        return f"the margin of {show(job.rules.margin)} leaves too little of {name}"
    if may_fit(job, evolve(item, rotate=True), stock):
        return f"it fits {name} only when turned, and its rotate or grain forbids that"
    if item.angles and may_fit(job, evolve(item, rotate=True, angles=None), stock):
        return f"it fits {name} only at an angle that is not among its angles"
    if may_fit(job, evolve(item, rotate=True, upright=SIDES), stock):
        mend = 'upright = ["length", "width", "height"] in a job, or --tip for a table'
        if not item.rotate:
            mend += ", and let it rotate"
        return f"it fits {name} only lying down; allow that with {mend}"
    sides = stock.sides
    turn = min(kind_of(job).orientations(item), key=lambda turn: sum(max(a - b, 0) for a, b in zip(turn, sides)))
    lacking = [
        f"a {'diameter' if stock.diameter else label} of {show(size)}, and {name} has {show(side)}"
        for label, size, side in zip(SIDES, turn, sides)
        if size > side
    ]
    return f"it needs {lacking[0]}" if lacking else f"it does not fit {name}"


def objective_notes(job: Job) -> Iterator[str]:
    """Where no prices say what is to be saved, and it makes a difference."""
    sizes = {(stock.coil, material_of(job, stock)) for stock in job.stock}
    if job.rules.least == "cost" and len(sizes) > 1 and all(stock.cost == 1 for stock in job.stock):
        least = "length of coil" if all(stock.coil for stock in job.stock) else "number of units"
        yield f"The stock has no costs, so the {least} was minimised. For the least material, give --least material."
