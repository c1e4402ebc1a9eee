"""Circles in very many sizes: each is planned as the largest of a narrow band of sizes, which keeps the LP small."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from attrs import evolve

from cgpack.kinds.claims import short_load_faults
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.model.job import Item, Job
from cgpack.model.plan import Plan
from cgpack.planning.formulate.lots import Lot, has_inner_spaces, independent_jobs, lots_of
from cgpack.planning.reductions.version import Version

BANDS = 80  # shared among the groups of lots that differ in more than their sizes
FEWEST_IN_A_GROUP = 20
FEWEST_SIZES = 130  # below this, the LP is quick enough without


def needs_bands(job: Job) -> bool:
    return _suits_bands(job) and any(map(_suits_bands, independent_jobs(job)))


class Bands(Version):
    """A part may always take the place of a larger one, so its plans are legal. Its bounds are too high."""

    def __init__(self, parent: Version) -> None:
        items: list[Item] = []
        for component in independent_jobs(parent.job):
            items += _banded_items(component) if _suits_bands(component) else component.items
        super().__init__(evolve(parent.job, items=tuple(items)), parent.start, parent, keeps_bounds=False)

    def restore(self, plan: Plan, job: Job) -> Plan:
        """The true sizes leave a little more of a sheet; and a part in another's place makes a layout of its own."""
        plan = evolve(plan, job=job)
        true = (evolve(each, short_of=None) if any(short_load_faults(plan, each)) else each for each in plan.patterns)
        return evolve(plan, patterns=tuple(with_cuts_and_remnant(job, pattern) for pattern in true))


def _suits_bands(job: Job) -> bool:
    """Limited stock is left out, because wider parts could make a job that has a plan look as if it had none."""
    if job.kind != "circles" or job.schedule or job.rules.items_per_pattern or has_inner_spaces(job):
        return False
    unlimited = all(stock.available is None for stock in job.stock)
    return unlimited and len({item.diameter for item in job.items}) >= FEWEST_SIZES


def _banded_items(job: Job) -> Iterator[Item]:
    """Those of one band then differ only in name, note and quantity, and so make one lot."""
    lots, groups = lots_of(job, "solve"), defaultdict(list)
    for lot in sorted(lots, key=lambda lot: -lot.item.diameter):
        sizeless = evolve(lot.item, name="", note=None, quantity=None, diameter=0, inner_diameter=0, height=0, weight=0)
        groups[lot if lot.item.per_stack > 1 else sizeless].append(lot)
    for group in groups.values():
        count = max(BANDS * len(group) / len(lots), min(len(group), FEWEST_IN_A_GROUP))
        for band in _bands(group, count):
            for item in (item for lot in band for item in lot.items):
                yield evolve(band[0].item, name=item.name, note=item.note, quantity=item.quantity)


def _bands(lots: list[Lot], count: float) -> Iterator[list[Lot]]:
    """About so many, from the largest lot down. They are narrowest where the most area is at stake."""
    diameters, quantities = np.array([(lot.item.diameter, lot.quantity) for lot in lots]).T
    steps = -np.diff(diameters, prepend=diameters[0])
    stakes = np.sqrt(quantities * diameters * steps).cumsum()
    numbers = (stakes / (stakes[-1] or 1) * count).astype(int)
    for _, run in groupby(zip(numbers.tolist(), lots), lambda pair: pair[0]):
        band: list[Lot] = []
        for _, lot in run:
            # The first part stands for its band, so no other may be heavier.
            if band and lot.item.weight > band[0].item.weight:
                yield band
                band = []
            band.append(lot)
        yield band
