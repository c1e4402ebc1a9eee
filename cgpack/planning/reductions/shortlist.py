"""A rack of a hundred remnants is a hundred pricing problems, and an order needs few of them."""

import statistics
from collections import defaultdict

from attrs import evolve

from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job, Stock
from cgpack.planning.formulate.solvable import has_place
from cgpack.planning.reductions.version import Version

MOST_OFFCUTS = 12  # of one material and thickness, besides those that the order's area calls for
BARGAIN = 0.8  # of the usual cost of an area
AMPLE = 2  # times the order's area


def with_few_offcuts(parent: Version) -> Version:
    """The parent itself, unless its store has many true remnants."""
    job, racks = parent.job, defaultdict(list)
    if not any(stock.outline for stock in job.stock):
        return parent
    for stock in job.stock:
        if stock.available:
            racks[stock.material, stock.thickness].append(stock)
    in_use = {pattern.stock for pattern in parent.start.patterns} if parent.start else set()
    dropped = {stock.name for rack in racks.values() for stock in _passed_over(job, rack)} - in_use
    short = evolve(job, stock=tuple(stock for stock in job.stock if stock.name not in dropped))
    if not dropped or not all(has_place(short, item) for item in job.items if item.wanted("solve")):
        return parent
    return Version(short, parent.start, parent, keeps_bounds=False)


def _passed_over(job: Job, rack: list[Stock]) -> list[Stock]:
    """The largest stay, until they could hold the order. So do some bargains, and some of every size."""
    items = [item for item in job.items if item.wanted("solve") and item.suits(rack[0])]
    sizes = [kind_of(job).size(item) for item in items]
    lacking = AMPLE * sum(item.wanted("solve") * size for item, size in zip(items, sizes))
    waiting = sorted(rack, key=lambda stock: stock.area)
    while waiting and lacking > 0:
        largest = waiting.pop()
        lacking -= largest.area * (largest.available or 0)
    if len(waiting) <= MOST_OFFCUTS:
        return []
    usual = statistics.median(stock.cost / stock.area for stock in rack)
    waiting.sort(key=lambda stock: stock.cost / stock.area)
    bargains = sum(stock.cost / stock.area < BARGAIN * usual for stock in waiting)
    del waiting[: min(bargains, MOST_OFFCUTS // 2)]
    # Equal steps in the root of the area, since a rack has far more small pieces than large ones.
    low, *_, high = sorted(stock.area**0.5 for stock in waiting)
    steps = MOST_OFFCUTS - min(bargains, MOST_OFFCUTS // 2)
    for step in range(steps):
        side = high - (high - low) * step / steps
        waiting.remove(min(waiting, key=lambda stock: abs(stock.area**0.5 - side)))
    return waiting
