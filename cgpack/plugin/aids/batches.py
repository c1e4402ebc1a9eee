"""For improvers that move parts between units: which units may trade parts, and the plan after the trade."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from attrs import evolve

from cgpack.model import tally
from cgpack.model.job import Item, Job, Stock
from cgpack.model.plan import Pattern, Plan

FEW_COPIES = 5  # of one size, in the mean: up to that, an order is a short run


class Batch(NamedTuple):
    """Any of its parts may share a unit, as far as material, thickness and recipe go."""

    units: list[Pattern]  # each with a count of 1
    stock: list[Stock]  # what suits all its parts; `available` leaves out what the rest of the plan uses

    def as_order(self, job: Job) -> Job:
        """Its parts and its stock, as a job of their own."""
        items = (evolve(job.named[name], quantity=count) for name, count in tally.pieces_placed(self.units).items())
        return evolve(job, items=tuple(items), stock=tuple(self.stock))


def mean_copies(job: Job) -> float:
    """Of one size. With few, the LP has little to say, and a search over the whole plan does better."""
    items = [item for item in job.items if item.wanted("solve")]
    sizes = {(item.diameter, item.length, item.width, item.height, item.outline, item.thickness) for item in items}
    return sum(item.wanted("solve") / item.per_stack for item in items) / max(len(sizes), 1)


def batches(plan: Plan, patterns: Iterable[Pattern]) -> list[Batch]:
    """The units of these patterns, each in one batch."""
    job, groups = plan.job, defaultdict[object, list[Pattern]](list)
    recipes = [item.recipe for item in job.items if item.recipe is not None]
    may_all_mix = not recipes or max(recipes) - min(recipes) <= job.rules.recipe_span
    for pattern in patterns:
        items = [job.named[part.item] for part in pattern.placements]
        things: list[Item | Stock] = [*items, plan.stocks[pattern.stock]]
        material, thickness = max(each.material or "" for each in things), max(each.thickness for each in things)
        lowest = None if may_all_mix else min((item.recipe for item in items if item.recipe is not None), default=None)
        groups[material, thickness, lowest] += [evolve(pattern, count=1, short_of=None)] * pattern.count
    return [batch_of(plan, units) for units in groups.values()]


def batch_of(plan: Plan, units: list[Pattern]) -> Batch:
    items = [plan.job.named[name] for name in tally.footprints(units)]
    elsewhere = tally.stock_counts(plan.patterns) - tally.stock_counts(units)
    stock = [
        each if each.available is None else evolve(each, available=each.available - elsewhere[each.name])
        for each in plan.job.stock
        if all(item.suits(each) for item in items)
    ]
    return Batch(units, [each for each in stock if each.available != 0])


def replaced(plan: Plan, old: Sequence[Pattern], new: Sequence[Pattern]) -> Plan | None:
    """The plan with new units in place of some of its own; None if it lacks those, or the stock does not suffice.

    Units are known by what they hold, and new ones that hold the same become one pattern.
    """
    leaving = Counter[object]()
    for unit in old:
        leaving[tally.contents(unit)] += unit.count
    staying = {}
    for index, pattern in enumerate(plan.patterns):
        contents = tally.contents(pattern)
        taken = min(leaving[contents], pattern.count)
        leaving[contents] -= taken
        if taken < pattern.count:
            staying[index] = evolve(pattern, count=pattern.count - taken)
    if leaving.total():
        return None
    places: dict[int | None, int] = {index: place for place, index in enumerate(staying)}
    patterns = [evolve(pattern, short_of=places.get(pattern.short_of)) for pattern in staying.values()]
    merged: dict[object, Pattern] = {}
    for unit in new:
        contents = tally.contents(unit)
        same = merged.get(contents)
        merged[contents] = evolve(same, count=same.count + unit.count) if same else evolve(unit, short_of=None)
    patterns += merged.values()
    for name, used in tally.stock_counts(patterns).items():
        if (available := plan.stocks[name].available) is not None and used > available:
            return None
    return evolve(plan, patterns=tuple(patterns))
