"""Costs and values as whole numbers, so that a bound can be rounded to the next one that a plan can have."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import common_step, exact
from cgpack.model.job import Item, Job, Stock
from cgpack.planning.formulate.solvable import might_fit, room_for

MOST_STEPS = 10**9


def whole_costs(job: Job) -> tuple[list[int], float]:
    """Each stock's cost in steps, and the step. Where they must be rounded, downward keeps a bound true."""
    costs = [exact(stock.cost) for stock in job.stock]
    if max(costs, default=0) > MOST_STEPS * common_step(costs):
        costs = _without_deterrents(job, costs)
    return _in_steps(costs, math.floor)


def _without_deterrents(job: Job, costs: list[Fraction]) -> list[Fraction]:
    """A cost such as 1e10 means "only if need be", and beside it all others would round to 0.

    It deters just as well at more than any plan on the cheaper stock can cost.
    """
    items = [item for item in job.items if item.wanted("solve")]
    pieces = sum(int(item.wanted("solve")) for item in items)
    for cheap in sorted(set(costs) - {Fraction(0)}):
        enough = cheap * (pieces + 1)
        stock = [unit for unit, cost in zip(job.stock, costs) if cost <= cheap and not unit.coil]
        if not any(cheap < cost <= enough for cost in costs) and _may_hold(job, items, stock):
            return [min(cost, enough) for cost in costs]
    return costs


def _may_hold(job: Job, items: list[Item], stock: list[Stock]) -> bool:
    share = 0.0
    for item in items:
        suited = [unit for unit in stock if item.suits(unit) and might_fit(job, item, unit)]
        room = sum(room_for(job, item, unit) * (1e30 if unit.available is None else unit.available) for unit in suited)
        share += item.wanted("solve") / room if room else math.inf
    return share <= 1


def whole_values(job: Job, items: Sequence[Item]) -> tuple[list[int], float]:
    """Each item's value in steps, and the step. Where they must be rounded, upward keeps a bound true."""
    kind = kind_of(job)
    if all(item.value is None for item in items):
        sizes, step = _in_steps([kind.exact_size(item) for item in items], math.ceil)
        return sizes, step * kind.size_factor
    by_size = [item.value is None and kind.size_factor == 1 for item in items]
    values = [kind.exact_size(item) if plain else exact(job.worth(item)) for item, plain in zip(items, by_size)]
    return _in_steps(values, math.ceil)


def _in_steps(numbers: list[Fraction], rounding: Callable[[Fraction], int]) -> tuple[list[int], float]:
    step = max(common_step(numbers), max(numbers, default=Fraction(0)) / MOST_STEPS)
    return [rounding(number / step) for number in numbers], float(step)
