"""Checks a whole plan against its job."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise

from attrs import evolve

from cgpack.kinds.claims import bound_faults, key_faults, short_load_faults
from cgpack.kinds.common.wording import naming
from cgpack.kinds.legality import layers, layout_faults
from cgpack.kinds.registry import kind_of
from cgpack.kinds.simpler import as_for_circles, is_as_circles
from cgpack.model import tally
from cgpack.model.decimals import exact, show
from cgpack.model.firing.calendar import Schedule
from cgpack.model.firing.saggars import SaggarLedger
from cgpack.model.firing.second_firings import FeedLedger
from cgpack.model.job import Item, Job, Stock
from cgpack.model.plan import Day, Pattern, Placement, Plan
from cgpack.model.space import SIDES, TOLERANCE, Layout, Problem, Spot


def check_plan(plan: Plan, job: Job | None = None) -> list[str]:
    """Every way in which the plan breaks its own job, or the one given. An empty list means that it is valid."""
    if not plan.found:
        return [f"it holds no plan: its status is {plan.status}"]
    if faults := list(key_faults(plan)):
        return faults
    plan = evolve(plan, job=job or plan.job)
    if plan.goal == "enclose":
        plan = evolve(plan, job=for_enclosing(plan.job))
    items = plan.job.named
    for number, pattern in enumerate(plan.patterns, 1):
        unknown = {f"item {part.item!r}" for part in pattern.placements if part.item not in items}
        unknown |= {f"stock {pattern.stock!r}"} if pattern.stock not in plan.stocks else set()
        if unknown:
            return [f"pattern {number}: the job has no {name}" for name in sorted(unknown)]
        stock = plan.stocks[pattern.stock]
        found = list(pattern_faults(plan.job, items, stock, pattern)) or list(_cut_faults(plan.job, stock, pattern))
        found = found or list(_remnant_faults(plan.job, stock, pattern))
        found += short_load_faults(plan, pattern)
        faults += [f"pattern {number}: {fault}" for fault in found]
    return [*faults, *total_faults(plan), *bound_faults(plan)]


def total_faults(plan: Plan) -> Iterator[str]:
    """Of its days and its counts, whatever its patterns look like."""
    if plan.job.schedule:
        yield from _calendar_faults(plan)
    yield from _count_faults(plan)


def for_enclosing(job: Job) -> Job:
    """The job with the defaults of `enclose`: any side up, and no support."""
    items = tuple(evolve(item, upright=item.upright or SIDES) for item in job.items)
    return evolve(job, items=items, rules=evolve(job.rules, support=job.rules.support or 0))


def as_layout(job: Job, items: dict[str, Item], stock: Stock, pattern: Pattern) -> tuple[Problem, Layout]:
    """The pattern as a layout of a space. A stack of several pieces is one piece, with their weight and height."""
    index = {key: n for n, key in enumerate(dict.fromkeys((part.item, part.holds) for part in pattern.placements))}
    pieces = [items[name].as_stack(holds) for name, holds in index]
    size = kind_of(job).spot_size
    spots = [Spot(index[part.item, part.holds], part.x, part.y, part.z, size(part)) for part in pattern.placements]
    return Problem(job.kind, stock, tuple(pieces), job.rules), Layout(tuple(spots), pattern.pitch, pattern.coil_width)


def pattern_faults(job: Job, items: dict[str, Item], stock: Stock, pattern: Pattern) -> Iterator[str]:
    loaded = [items[name] for name in {part.item for part in pattern.placements}]
    if pattern.count < 1:
        yield f"its count is {pattern.count}"
    for part in pattern.placements:
        if stock.run and not 1 <= part.holds <= stock.run:
            yield f"a strip of {part.item} has a run of {part.holds}, and the coil's is {stock.run}"
        elif not stock.run and not 1 <= part.holds <= items[part.item].per_stack:
            yield f"a stack holds {part.holds} of {part.item}, whose per_stack is {items[part.item].per_stack}"
    for key in ("material", "thickness"):
        if len(found := {str(getattr(thing, key)) for thing in (*loaded, stock) if getattr(thing, key)}) > 1:
            yield f"it mixes {key}: {', '.join(sorted(found))}"
    if len(loaded) > (job.rules.items_per_pattern or math.inf):
        yield f"it has {len(loaded)} different items, and items_per_pattern is {job.rules.items_per_pattern}"
    if stock.coil and len(pattern.placements) > (job.rules.lanes or math.inf):
        yield f"its stroke has {len(pattern.placements)} parts, and lanes is {job.rules.lanes}"
    if job.rules.knives and len(pattern.placements) > (job.rules.most_strips or 0):
        yield f"it has {len(pattern.placements)} strips, and {job.rules.knives} knives make {job.rules.most_strips}"
    recipes = [item.recipe for item in loaded if item.recipe is not None]
    if recipes and max(recipes) - min(recipes) > job.rules.recipe_span:
        yield f"it mixes the recipes {min(recipes)} and {max(recipes)}"
    problem, layout = as_layout(job, items, stock, pattern)
    if is_as_circles(job):
        yield from kind_of(job).turning_faults(problem, layout.spots)
        # Polygons would allow a hair more than the bounds for circles do.
        problem = evolve(problem, kind="circles", rules=as_for_circles(job.rules))
    yield from layout_faults(problem, layout)
    if job.rules.post_heights and kind_of(job).in_layers(stock):
        for below, above in pairwise(sorted({round(part.z, 6) for part in pattern.placements})):
            post = above - below - job.rules.spacer
            if all(abs(post - height) > 2 * TOLERANCE for height in job.rules.post_heights):
                yield f"no post reaches from z = {show(below)} to the shelf at z = {show(above)}"


def is_legal(job: Job, pattern: Pattern) -> bool:
    stock = job.stock_named[pattern.stock]
    return not any(pattern_faults(job, job.named, stock, pattern))


def misplaced(job: Job, pattern: Pattern) -> set[int]:
    """The indices of the parts that some fault names. One such as too much weight names none."""
    problem, layout = as_layout(job, job.named, job.stock_named[pattern.stock], pattern)
    faults = "".join(f"\n{fault}" for fault in pattern_faults(job, job.named, job.stock_named[pattern.stock], pattern))
    names = (naming(problem, spot, kind_of(job).axes) for spot in layout.spots) if faults else ()
    return {index for index, name in enumerate(names) if f"\n{name}" in faults or f" and {name}" in faults}


def _cut_faults(job: Job, stock: Stock, pattern: Pattern) -> Iterator[str]:
    if not pattern.cuts:
        return
    problem, layout = as_layout(job, job.named, stock, pattern)
    levels = layers(layout.spots)
    if any(round(cut.z, 6) not in levels for cut in pattern.cuts):
        yield "a cut lies at a z where there are no parts"
    for z, spots in levels.items():
        cuts = [(number, cut) for number, cut in enumerate(pattern.cuts, 1) if round(cut.z, 6) == z]
        for fault in kind_of(job).cut_faults(problem, spots, cuts):
            yield f"{fault}; correct or remove the key cuts"


def _remnant_faults(job: Job, stock: Stock, pattern: Pattern) -> Iterator[str]:
    far_end = stock.corner[0] + stock.length
    if pattern.remnant < 0:
        yield "its remnant is negative"
    elif pattern.remnant and reach(job, pattern.placements) + pattern.remnant > far_end + 2 * TOLERANCE:
        yield "a part lies in its remnant; correct or remove the key remnant"
    if pattern.remnants and not (stock.length and stock.width and not stock.height):
        yield "only a rectangular or outlined sheet has remnants; remove that key"
    elif pattern.remnants:
        from cgpack.kinds.sheets.remnants import remnant_faults  # it loads shapely

        problem, layout = as_layout(job, job.named, stock, pattern)
        parts = kind_of(job).polygons(problem, layout.spots, within=True) if layout.spots else []
        for fault in remnant_faults(stock, pattern.remnants, parts, pattern.cuts):
            yield f"{fault}; correct or remove the key remnants"


def over_their_share(plan: Plan) -> list[Item]:
    placed = tally.footprints(plan.patterns)
    shared = (item for item in plan.job.items if item.share is not None)
    return [item for item in shared if placed[item.name] > share_of(item.share or 0, placed.total())]


def share_of(share: float, total: int) -> int:
    """That fraction of the total, rounded up. The allowance lets 0.666667 mean two thirds."""
    return math.ceil(exact(share) * total * exact(1 - TOLERANCE))


def _count_faults(plan: Plan) -> Iterator[str]:
    placed = tally.pieces_placed(plan.patterns)
    for item in plan.job.items:
        wanted = item.wanted(plan.goal)
        if placed[item.name] > wanted or (plan.goal != "fill" and placed[item.name] < wanted):
            yield f"item {item.name!r}: {placed[item.name]} placed, {wanted} ordered"
    for name, count in tally.stock_counts(plan.patterns).items():
        available = 1 if plan.container else plan.stocks[name].available
        if available is not None and count > available:
            yield f"stock {name!r}: {count} used, {available} available"
    if plan.stated_stock_used not in (None, plan.stock_used):
        yield f"stock_used says {plan.stated_stock_used}, the patterns add up to {plan.stock_used}"
    if plan.goal == "fill":
        yield from (f"item {item.name!r}: more are placed than its share allows" for item in over_their_share(plan))
        if plan.stock_used > (plan.stock_limit or 0):
            yield f"{plan.stock_used} stock units are filled, {plan.stock_limit} allowed"


def _calendar_faults(plan: Plan) -> Iterator[str]:
    loads = [load for day in plan.days for load in day.loads]
    if any(not 0 <= load.pattern < len(plan.patterns) or load.count < 1 for load in loads):
        yield "a day's load names no pattern, or has no count"
        return
    if len({day.date for day in plan.days}) < len(plan.days):
        yield "a date is listed twice"
    yield from firing_faults(plan.job, plan)
    if not days_add_up(plan):
        yield "the days do not add up to the patterns' counts"
    if plan.late != tally.late_pieces(plan) or plan.lateness != tally.piece_days_late(plan):
        yield f"the days give a lateness of {tally.piece_days_late(plan)}, with {tally.late_pieces(plan)} late"


def days_add_up(plan: Plan) -> bool:
    fired: Counter[int] = Counter()
    for day in plan.days:
        for load in day.loads:
            fired[load.pattern] += load.count
    return fired == Counter({index: pattern.count for index, pattern in enumerate(plan.patterns)})


def firing_faults(job: Job, plan: Plan) -> Iterator[str]:
    """Of the plan's days under that job's calendar, saggars and order of firings. It may lack pieces."""
    assert job.schedule
    for day in plan.days:
        yield from day_faults(job, job.schedule, plan.patterns, day)
    yield from saggar_faults(job, plan.patterns, plan.days)
    yield from feed_faults(job, plan.patterns, plan.days)


def day_faults(job: Job, schedule: Schedule, patterns: Sequence[Pattern], day: Day) -> Iterator[str]:
    if not schedule.fires_on(day.date):
        yield f"{day.date} is not a firing day"
    loads = tally.stock_counts(tally.fired_on(patterns, day))
    overfull = [stock for stock, count in loads.items() if count > job.capacity.room(day.date, stock)]
    if overfull and job.capacity.is_by_stock:
        yield from (f"{day.date}: more loads than {stock!r} takes on that day" for stock in overfull)
    elif loads.total() > job.capacity.room(day.date):
        yield f"{day.date}: more loads than the kiln takes in a day"
    for name in tally.footprints(tally.fired_on(patterns, day)):
        if (ready := job.named[name].ready) and day.date < ready:
            yield f"{day.date}: {name} is not ready until {ready}"


def saggar_faults(job: Job, patterns: Sequence[Pattern], days: Sequence[Day]) -> Iterator[str]:
    ledgers = {saggars: SaggarLedger(saggars) for saggars in job.saggars.values()}
    for day in sorted(days, key=lambda day: day.date):
        for saggars, (stacks, pieces) in tally.saggars_taken(job, tally.fired_on(patterns, day)).items():
            ledger = ledgers[saggars]
            ledger.book(day.date, stacks, pieces)
            if saggars.owned and (in_use := ledger.most_in_use(day.date)) > saggars.owned:
                yield f"{day.date}: {in_use} saggars of {saggars.name} are in use, and {saggars.owned} are owned"
            elif ledger.stacks(day.date) > saggars.per_day:
                yield f"{day.date}: more {saggars.name} than its per_day"


def feed_faults(job: Job, patterns: Sequence[Pattern], days: Sequence[Day]) -> Iterator[str]:
    """The format holds each item to the one that it follows. To share that one's pieces is left to the planner."""
    ledger = FeedLedger(feed for feed in job.feeds if len(feed.waits) == 1)
    for day in days if job.feeds else ():
        ledger.book(day.date, tally.pieces_placed(tally.fired_on(patterns, day)))
    for feed in ledger.overdrawn():
        ((name, wait),) = feed.waits.items()
        last_chance, spare = next(balance for balance in ledger.balances(feed) if balance[1] < 0)
        when = date.fromordinal(last_chance + wait)
        yield f"{when}: {-spare} of {name} are fired too soon after {feed.first}, or before it"


def reach(job: Job, parts: Iterable[Placement]) -> float:
    """How far along the length the parts go."""
    outlines = (kind_of(job).outline(job.named[part.item], part) for part in parts)
    return max((outline.right + outline.radius for outline in outlines), default=0)
