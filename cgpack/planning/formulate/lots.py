"""Items that the solver need not tell apart, and the classes of them that may share a stock unit."""

import math
import random
from collections.abc import Iterable, Sequence
from itertools import chain, combinations, groupby, product

from attrs import evolve, frozen

from cgpack.model.job import Item, Job, Stock

MOST_MIXES = 300  # classes, under items_per_pattern


@frozen(eq=False)
class Lot:
    """Items that differ only in name, note and quantity. They share one row, and get their names back at the end."""

    items: tuple[Item, ...]
    quantity: float

    @property
    def item(self) -> Item:
        return self.items[0]


def lots_of(job: Job, goal: str, merge: bool = True) -> list[Lot]:
    groups: dict[Item, list[Item]] = {}
    for item in job.items:
        if item.wanted(goal):
            alone = not merge or job.rules.items_per_pattern or item.per_stack > 1 or item.name in job.saggars
            groups.setdefault(item if alone else evolve(item, name="", quantity=None, note=None), []).append(item)
    return [Lot(tuple(items), sum(item.wanted(goal) for item in items)) for items in groups.values()]


def travel_classes(job: Job, stock: Stock, lots: Sequence[Lot]) -> list[tuple[Lot, ...]]:
    """The largest sets of lots that may share one unit of the stock. A lot may be in several; the LP chooses."""
    lots = [lot for lot in lots if lot.item.suits(stock)]
    materials = sorted({lot.item.material for lot in lots if lot.item.material}) or [""]
    thicknesses = sorted({lot.item.thickness for lot in lots if lot.item.thickness}) or [0]
    classes = []
    for material, thickness in product(materials, thicknesses):
        alike = [lot for lot in lots if lot.item.material in (None, material) and lot.item.thickness in (0, thickness)]
        for lowest in sorted({lot.item.recipe for lot in alike if lot.item.recipe is not None}) or [0]:
            window = range(lowest, lowest + job.rules.recipe_span + 1)
            classes.append(tuple(lot for lot in alike if lot.item.recipe is None or lot.item.recipe in window))
    members = {group: set(group) for group in classes if group}
    largest = [group for group, mine in members.items() if not any(mine < theirs for theirs in members.values())]
    return list(dict.fromkeys(few for group in largest for few in _few_at_a_time(job, group)))


def tries_every_mix(job: Job) -> bool:
    """Otherwise the classes are a sample, and what is proved with them bounds nothing."""
    few, items = job.rules.items_per_pattern, len(job.items)
    return few is None or few == 1 or math.comb(items, min(few, items)) <= _most_mixes(job)


def _most_mixes(job: Job) -> int:
    return MOST_MIXES // (10 if job.schedule or any(stock.height for stock in job.stock) else 1)


def _few_at_a_time(job: Job, lots: tuple[Lot, ...]) -> Iterable[tuple[Lot, ...]]:
    """An item's full and short stacks may be lots of their own, and count as one."""
    articles = [tuple(own) for _, own in groupby(lots, lambda lot: lot.item.name)]
    count = len(articles)
    few = min(job.rules.items_per_pattern or count, count)
    if few == 1 or math.comb(count, few) <= _most_mixes(job):
        return (tuple(chain.from_iterable(mix)) for mix in combinations(articles, few))
    # Each round deals all the items out anew, so every one is in some class.
    draw, mixes = random.Random(0), list[list[int]]()
    while len(mixes) < _most_mixes(job):
        dealt = draw.sample(range(count), count) * 2
        mixes += [sorted(dealt[first : first + few]) for first in range(0, count, few)]
    return (tuple(lot for number in mix for lot in articles[number]) for mix in mixes)


def independent_jobs(job: Job) -> list[Job]:
    """The job cut into components that share neither a stock unit nor limited stock. Each is rounded up on its own."""
    lots = lots_of(job, "solve")
    component = {lot: {lot} for lot in lots}
    for stock in job.stock:
        classes = travel_classes(job, stock, lots)
        groups = classes if stock.available is None else [sum(classes, ())]
        for group in groups:
            joined = set().union(*{id(component[lot]): component[lot] for lot in group}.values())
            component.update(dict.fromkeys(joined, joined))
    jobs = []
    for members in {id(members): members for members in component.values()}.values():
        names = {item.name for lot in members for item in lot.items}
        jobs.append(evolve(job, items=tuple(item for item in job.items if item.name in names)))
    return jobs
