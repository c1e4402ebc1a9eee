"""Fills the room around pinned parts before all else, where one search cannot fill it together with the other stock.

That is so with a calendar, for `fill`, and under rules that tie the rooms of a load together.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import is_legal
from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import Item, Job
from cgpack.model.plan import Goal, Pattern, Placement, Plan, unpinned
from cgpack.planning.best import Best
from cgpack.planning.finish.assembly import Queue
from cgpack.planning.finish.calendar import DatedUnits, dated_units, within_saggars
from cgpack.planning.finish.goals import with_full_stacks
from cgpack.planning.formulate.solvable import has_place
from cgpack.planning.reductions.pins.held import Held, Unit, keeps_calendar, units_of, with_units
from cgpack.planning.reductions.pins.rooms import OpenLoad, companions
from cgpack.planning.reductions.pins.version import open_loads, without_loads
from cgpack.planning.reductions.reduce import reduce
from cgpack.planning.searches.planner import Context
from cgpack.planning.steps.proportions import loosest_planner
from cgpack.planning.steps.searches import Searches

LARGE_FIRST = 1.1  # the power of its size that a part is worth, since small ones find a place anywhere
MOST_WITH_GAPS = 3  # patterns
URGENT_DAYS = 7  # with so many to spare, ware is half as urgent as what is due
ENOUGH = 0.7  # of the rooms' size, in pieces to choose from


def topped_up(held: Held, job: Job, goal: Goal, context: Context, budget: Budget) -> Held:
    """Loads of one pattern are filled together, so that they keep one layout."""
    families: dict[Pattern, list[Unit]] = {}
    for pattern, day in held.units:
        families.setdefault(evolve(pattern, count=0), []).append((pattern, day))
    totals = [(evolve(key, count=sum(own.count for own, _ in units)), None) for key, units in families.items()]
    loads = dict(zip(families, open_loads(job, evolve(held, units=totals))))
    waiting = [key for key, load in loads.items() if load.rooms]
    # A piece that gave way to a better one would need a new load, and so make a whole plan worse.
    placed = tally.pieces_placed([*held.patterns, *held.others.patterns])
    is_whole = goal == "solve" and all(placed[item.name] >= item.wanted(goal) for item in job.items)
    for done, key in enumerate(waiting):
        load, units = loads[key], families[key]
        others = [unit for other in families if other != key for unit in families[other]]
        rest = without_loads(job, [load.fixed, *(pattern for pattern, _ in others)], goal)
        room_job = _job_of_rooms(rest, load, goal)
        if goal == "fill":  # to move a piece gains no value
            room_job = without_loads(room_job, held.others.patterns, goal)
        elif days := [day for _, day in units if day]:
            room_job = _for_days(room_job, load, min(days), max(days), dated_units(held.others))
        laid = (
            _fill(room_job, load, context, budget.fraction(1 / (len(waiting) - done)))
            if any(item.wanted("fill") for item in room_job.items)
            else ()
        )
        fresh = _legal_units(job, load, _on_days(list(load.filled(laid)), units), others)
        lost = _pieces(units) - _pieces(fresh)
        loses_pieces = lost if is_whole else lost.keys() - room_job.named.keys()  # those have no value to weigh
        if not loses_pieces and _worth(room_job, fresh) > _worth(room_job, units) * (1 + 1e-9):
            families[key] = fresh
    units = [unit for own in families.values() for unit in own]
    surplus = _pieces(units) - _pieces(held.units) if is_whole else Counter[str]()
    return Held(units, with_units(held.others, _without(units_of(held.others), surplus)), held.notes, is_closed=True)


def with_gaps_filled(old: Plan, job: Job, context: Context, budget: Budget) -> Plan:
    """What a planner has taken off goes into the gaps of the emptiest loads. A search would begin a new load for it."""
    if old.job != job or job.schedule:
        return old

    def emptiness(pattern: Pattern) -> float:
        taken = sum(kind_of(job).size(job.named[part.item]) for part in pattern.placements)
        return kind_of(job).size(job.stock_named[pattern.stock]) - taken

    loose = (evolve(own, short_of=None) for own in old.patterns if not own.has_pins and is_legal(job, own))
    # One at a time, since the gaps of a full sheet take a second to find, and the first often takes all.
    for pattern in sorted(loose, key=emptiness, reverse=True)[:MOST_WITH_GAPS]:
        if budget.spent() or not tally.unplanned(old):
            break
        others = [evolve(own, short_of=None) for own in old.patterns]
        others.remove(pattern)
        held = Held([(_pinned_in_place(pattern), None)], with_units(old, []))
        filled = topped_up(held, without_loads(job, others, "solve"), "solve", context, budget)
        patterns = (*others, *map(unpinned, filled.patterns))
        old = with_units(old, [(own, None) for own in patterns])
    return old


def _pinned_in_place(pattern: Pattern) -> Pattern:
    return evolve(pattern, placements=tuple(evolve(part, pinned=True) for part in pattern.placements))


def _without(units: Sequence[Unit], surplus: Counter[str]) -> list[Unit]:
    """Those pieces go from the last loads first. So a plan that was whole is whole again, and no worse."""
    lighter = []
    for pattern, day in reversed(units):
        left = pattern.count
        while left:
            taken, parts = Counter[str](), list[Placement]()
            for part in reversed(pattern.placements):
                fewer = min(part.holds, surplus[part.item] - taken[part.item])
                taken[part.item] += fewer
                parts += [evolve(part, holds=part.holds - fewer)] if fewer < part.holds else []
            run = min([left, *(surplus[name] // pieces for name, pieces in (+taken).items())])
            surplus, left = surplus - Counter({name: run * pieces for name, pieces in taken.items()}), left - run
            lighter += [(evolve(pattern, count=run, placements=tuple(reversed(parts))), day)] if parts else []
    return lighter[::-1]


def _job_of_rooms(rest: Job, load: OpenLoad, goal: Goal) -> Job:
    """The items that could go there, each with a value."""
    kind, names = kind_of(rest), companions(rest, load) - rest.fired_twice
    if rest.rules.layer_heights == "equal" and any(room.stock.height for room in load.rooms):
        heights = {rest.named[name].height for name in tally.footprints([load.fixed, *load.as_laid])}
        names = {name for name in names if rest.named[name].height in heights}

    def valued(item: Item) -> Item:
        plain = evolve(item, after=None, share=None, value=rest.worth(item))
        return (
            plain
            if goal == "fill"
            else evolve(plain, quantity=int(item.wanted(goal)), value=kind.size(item) ** LARGE_FIRST)
        )

    job = evolve(with_grown_zones(rest), stock=tuple(room.stock for room in load.rooms), schedule=None)
    items = (item for item in rest.items if item.name in names and item.wanted(goal) and has_place(job, item))
    return evolve(job, items=tuple(map(valued, items)))


def _for_days(job: Job, load: OpenLoad, first: date, last: date, planned: DatedUnits) -> Job:
    """The fewest pieces that can fill the rooms: those with no load, then those of later loads, and last those that
    would be late here. So the other loads stay as they are for as long as possible."""
    kind, present = kind_of(job), tally.footprints(load.as_laid)
    room = load.fixed.count * sum(map(kind.size, job.stock))

    def valued(item: Item) -> Item:
        days_to_spare = max(((item.due or date.max) - last).days, 0)
        urgency = 1 + (item.name in present) + URGENT_DAYS / (URGENT_DAYS + days_to_spare)
        return evolve(item, value=job.worth(item) * urgency)

    ready = evolve(job, items=tuple(valued(item) for item in job.items if (item.ready or date.min) <= first))
    in_time = evolve(ready, items=tuple(i for i in ready.items if i.name in present or not i.days_late(last)))
    earlier = [pattern for pattern, day in planned if day <= last]
    for own, elsewhere in ((in_time, [pattern for pattern, _ in planned]), (in_time, earlier), (ready, earlier)):
        job = without_loads(own, elsewhere, "solve")
        if sum(kind.size(item) * item.wanted("solve") / item.per_stack for item in job.items) >= ENOUGH * room:
            break
    return job


def _fill(job: Job, load: OpenLoad, context: Context, budget: Budget) -> Sequence[Pattern]:
    count = load.fixed.count * len(load.rooms)
    laid = (evolve(own, placements=tuple(p for p in own.placements if p.item in job.named)) for own in load.as_laid)
    start = Plan(goal="fill", status="feasible", objective=0, bound=0, patterns=tuple(laid), job=job)
    best, context = Best("fill", count), evolve(context, max_patterns=None, reserves={}, sequential=False)
    searches = Searches(
        evolve(reduce(job, "fill", start), for_bounds=None), best, context, partial(loosest_planner, count)
    )
    for _, planner, turn in searches.for_plans(budget):
        planner.improve(turn)
    return with_full_stacks(best.plan())


def _on_days(patterns: Sequence[Pattern], units: Sequence[Unit]) -> Iterator[Unit]:
    """The fullest go first."""
    queue = Queue()
    for pattern in sorted(patterns, key=lambda pattern: -len(pattern.placements)):
        queue.put(pattern, pattern.count)
    for old, day in units:
        left = old.count
        while left:
            pattern, count = queue.take(left)
            yield evolve(pattern, count=count), day
            left -= count


def _legal_units(job: Job, load: OpenLoad, units: Iterator[Unit], others: Sequence[Unit]) -> list[Unit]:
    """The search knew neither the saggars nor what ties the rooms together, so the checker says what may stay."""
    whole = list(units)
    kept: list[Unit] = [(evolve(load.fixed, count=pattern.count), day) for pattern, day in whole]

    def allows(index: int, pattern: Pattern) -> bool:
        dated = [
            (each, day) for each, day in (*others, *kept[:index], (pattern, whole[index][1]), *kept[index + 1 :]) if day
        ]
        is_possible = is_legal(job, pattern) and within_saggars(job, pattern)
        return is_possible and not (dated and job.saggars and not keeps_calendar(job, dated))

    for index, (pattern, day) in enumerate(whole):
        if not allows(index, pattern):
            parts, pattern = pattern.placements[len(load.fixed.placements) :], kept[index][0]
            for part in parts:
                more = evolve(pattern, placements=(*pattern.placements, part))
                pattern = more if allows(index, more) else pattern
        kept[index] = pattern, day
    return kept if all(is_legal(job, pattern) for pattern, _ in kept) else []


def _pieces(units: Sequence[Unit]) -> Counter[str]:
    return tally.pieces_placed(pattern for pattern, _ in units)


def _worth(room_job: Job, units: Sequence[Unit]) -> float:
    placed = _pieces(units)
    return math.fsum(placed[item.name] * room_job.worth(item) for item in room_job.items)
