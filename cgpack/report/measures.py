"""Fill, saving and mass."""

import math
from collections.abc import Iterable

import numpy as np
from attrs import frozen

from cgpack.kinds.common.stacks import without_headroom
from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.cutting import kept_share
from cgpack.kinds.geometry import Geometry
from cgpack.kinds.registry import kind_of
from cgpack.kinds.sheets.outlines import at_origin
from cgpack.kinds.worth import priced
from cgpack.model.job import KILOGRAMS, Item, Job, Stock, area_bought, kilograms_per_area, weight_unit
from cgpack.model.plan import Pattern, Plan
from cgpack.model.space import Problem


@frozen
class Mass:
    """In kilograms. Scrap is what is neither parts nor remnant."""

    bought: float
    used: float
    remnant: float

    @property
    def scrapped(self) -> float:
        return self.bought - self.used - self.remnant


class Measures:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._job, self._kind = plan, plan.job, kind_of(plan.job)
        self._stocks = plan.stocks

    def fill(self, *patterns: Pattern) -> float:
        """The share of the stock's length, area or volume that the parts' material takes."""
        room = sum(pattern.count * self._room(pattern) for pattern in patterns)
        return sum(pattern.count * self._taken(pattern) for pattern in patterns) / room if room else 0

    def mass(self) -> Mass | None:
        """None unless all the stock used is flat, and has a density and a thickness."""
        bought = used = remnant = 0.0
        for pattern in self._plan.patterns:
            stock = self._stocks[pattern.stock]
            items = (self._job.named[part.item] for part in pattern.placements)
            per_area = pattern.count * mass_per_area(self._job, stock, items)
            if not per_area:
                return None
            bought += per_area * self._room(pattern)
            used += per_area * self._taken(pattern)
            remnant += per_area * self._room(pattern) * kept_share(stock, pattern)
        return Mass(bought, used, remnant) if bought else None

    def grid_cost(self) -> float | None:
        """The cost of one size to a unit in a square grid, each on its cheapest stock that is still to be had.

        None if that runs out; and for mostly small lots, of which nobody would give each a unit of its own.
        """
        job = priced(with_grown_zones(without_headroom(self._job)))
        left = {stock.name: math.inf if stock.available is None else stock.available for stock in job.stock}
        items, total, small_lots = [item for item in job.items if item.wanted("solve")], 0.0, 0
        if any(item.stack_step for item in items) or job.is_slitting or job.rules.knives:
            return None  # a grid does not say how tall its stacks are, nor how long its strips
        for item in sorted(items, key=lambda item: -self._kind.size(item)):
            waiting = math.ceil(item.wanted("solve") / item.per_stack)
            grids = _grids(job, item, waiting + 1)
            if all(held > waiting for _, held, _ in grids):
                small_lots += 1
            while waiting > 0:
                if not (grids := [grid for grid in grids if left[grid[0]]]):
                    return None
                name, held, cost = min(grids, key=lambda grid: math.ceil(waiting / grid[1]) * grid[2])
                units = int(min(math.ceil(waiting / held), left[name]))
                waiting, total, left[name] = waiting - units * held, total + units * cost, left[name] - units
        return total if total and 2 * small_lots <= len(items) else None

    def _room(self, pattern: Pattern) -> float:
        stock = self._stocks[pattern.stock]
        if stock.coil:
            return (stock.width or pattern.coil_width) * pattern.pitch
        if stock.run:
            return area_bought(stock, self._job.units)
        return self._kind.size(stock) * (stock.height if self._kind.in_layers(stock) else 1)

    def _taken(self, pattern: Pattern) -> float:
        stock = self._stocks[pattern.stock]
        if stock.run:  # a strip is as long as its coil, however little of it is ordered
            return self._room(pattern) * sum(self._job.named[p.item].length for p in pattern.placements) / stock.length
        layered = self._kind.in_layers(stock)
        stacks = ((self._job.named[part.item], part.holds) for part in pattern.placements)
        return math.fsum(self._kind.solid(item) * (item.height_of(holds) if layered else 1) for item, holds in stacks)


def mass_per_area(job: Job, stock: Stock, items: Iterable[Item]) -> float:
    """In kilograms; 0 unless the stock is flat, and has a density and a thickness."""
    if stock.height or (kind_of(job).axes == 1 and not stock.run):
        return 0
    thickness = stock.thickness or max((item.thickness for item in items), default=0)
    return kilograms_per_area(job.units, thickness, stock.density)


def strip_weight(job: Job, master: Stock, item: Item) -> float:
    """In the job's unit of weight; 0 if the coil lacks a thickness or a density."""
    area = area_bought(master, job.units) * item.length / master.length
    return area * mass_per_area(job, master, [item]) / KILOGRAMS[weight_unit(job.units)]


def load_figures(job: Job, pattern: Pattern) -> tuple[float, list[float]]:
    """The height of a load, and its centre of gravity: by size, if the parts have no weights."""
    kind, weights, middles, top = kind_of(job), [], [], 0.0
    for part in pattern.placements:
        item = job.named[part.item]
        (left, bottom, right, back, _), height = kind.outline(item, part), part.height or item.height_of(part.holds)
        weights.append((item.weight * part.holds, kind.solid(item) * (height if kind.axes == 2 else 1)))
        middles.append(((left + right) / 2, (bottom + back) / 2, part.z + height / 2))
        top = max(top, part.z + height)
    by_weight, by_size = np.array(weights).T
    return top, np.average(middles, axis=0, weights=by_weight if by_weight.any() else by_size).tolist()


def _grids(job: Job, item: Item, most: int) -> list[tuple[str, int, float]]:
    """For each stock that takes the item: its name, how many one unit holds, and what that costs."""
    grids = []
    for stock in (stock for stock in job.stock if item.suits(stock)):
        geometry = Geometry(Problem(job.kind, at_origin(stock), (item,), job.rules))
        layout = geometry.grid(0, min(most, job.rules.lanes or most) if stock.coil else most)
        if layout.spots:
            grids.append((stock.name, len(layout.spots), stock.cost * layout.feed))
    return grids
