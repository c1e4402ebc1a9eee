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
from cgpack.model.plan import Goal, Pattern, Plan
from cgpack.planning.best import Best
from cgpack.planning.finish.assembly import Queue
from cgpack.planning.finish.calendar import within_saggars
from cgpack.planning.finish.goals import with_full_stacks
from cgpack.planning.formulate.solvable import has_place
from cgpack.planning.reductions.pins.held import Held, Unit, keeps_calendar
from cgpack.planning.reductions.pins.rooms import OpenLoad, companions
from cgpack.planning.reductions.pins.version import open_loads, without_loads
from cgpack.planning.reductions.reduce import reduce
from cgpack.planning.searches.planner import Context
from cgpack.planning.steps.proportions import loosest_planner
from cgpack.planning.steps.searches import Searches

LARGE_FIRST = 1.1  # the power of its size that a part is worth, since small ones find a place anywhere
URGENT = 2  # the factor for ware that is on the load already, or is due as soon as that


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
    elsewhere = held.others.patterns if goal == "fill" else ()  # to move a piece gains no value
    for done, key in enumerate(waiting):
        load, units = loads[key], families[key]
        others = [unit for other in families if other != key for unit in families[other]]
        rest = without_loads(job, [load.fixed, *(pattern for pattern, _ in others), *elsewhere], goal)
        room_job = _job_of_rooms(rest, load, goal, units[0][1])
        laid = _fill(room_job, load, context, budget.fraction(1 / (len(waiting) - done))) if room_job.items else ()
        fresh = _legal_units(job, load, _on_days(list(load.filled(laid)), units), others)
        loses_pieces = is_whole and _pieces(units) - _pieces(fresh)
        if not loses_pieces and _worth(room_job, fresh) > _worth(room_job, units) * (1 + 1e-9):
            families[key] = fresh
    return evolve(held, units=[unit for units in families.values() for unit in units], is_closed=True)


def _job_of_rooms(rest: Job, load: OpenLoad, goal: Goal, day: date | None) -> Job:
    kind, names = kind_of(rest), companions(rest, load) - rest.fired_twice
    present = [rest.named[part.item] for pattern in (load.fixed, *load.as_laid) for part in pattern.placements]
    if rest.rules.layer_heights == "equal" and any(room.stock.height for room in load.rooms):
        names = {name for name in names if rest.named[name].height in {item.height for item in present}}
    latest = max(item.due or date.max for item in present)

    def valued(item: Item) -> Item:
        worth = kind.size(item) ** LARGE_FIRST * (URGENT if day and (item.due or date.max) <= latest else 1)
        plain = evolve(item, value=rest.worth(item) if goal == "fill" else worth, after=None, share=None)
        return plain if goal == "fill" else evolve(plain, quantity=int(item.wanted(goal)))

    is_ready = (item for item in rest.items if item.name in names and (item.ready or date.min) <= (day or date.max))
    job = evolve(with_grown_zones(rest), stock=tuple(room.stock for room in load.rooms), schedule=None)
    return evolve(job, items=tuple(valued(item) for item in is_ready if item.wanted(goal) and has_place(job, item)))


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
