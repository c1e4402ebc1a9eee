"""Osman, Ram and Samanlioglu's three steps, one after another: nesting, the fewest layers, the fewest baskets."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.master.lp import LinearProgram
from cgpack.model.job import Item, Job, Stock
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.formulate.heights import rounded_heights
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.searches.columns import ColumnPlanner, order_constraints, solve_step
from cgpack.planning.searches.planner import Context
from cgpack.planning.searches.stacking import stack
from cgpack.time_shares import SequentialShares

Nest = tuple[Item, ...]  # from the outside in; an item's `per_stack` is what this footprint holds


class SequentialPlanner(ColumnPlanner):
    """The paper's method alone. The master only holds its plan, and the bound that geometry gives for any method."""

    def __init__(self, job: Job, context: Context) -> None:
        super().__init__(Spaces(()).whole(order_constraints(job), ()), context)
        self._done = False

    def improve(self, budget: Budget) -> None:
        if self._done:
            return
        self._done = True
        rounded = rounded_heights(self.job)
        linked = Spaces(()).linked(order_constraints(self.job), rounded.down if rounded else None)
        self.take_bound(linked.ceiling_bound(budget.fraction(SequentialShares.BOUND).stop))
        self.offer(sequential_units(self.job, self.context, budget.fraction(SequentialShares.SEARCH)))


def applies(job: Job) -> bool:
    if job.rules.items_per_pattern or any(item.stack_step for item in job.items):
        return False
    return job.kind == "circles" and len(job.stock) == 1 and not job.stock[0].coil


def sequential_units(job: Job, context: Context, budget: Budget) -> list[Pattern]:
    stock, units = job.stock[0], []
    groups = list(batches(job))
    for done, batch in enumerate(groups):
        share = budget.fraction(1 / (len(groups) - done))
        heights = [list(alike) for _, alike in groupby(sorted(batch, key=_height), _height)]
        layers = []
        for place, items in enumerate(heights):
            footprints = _footprints(items, stock)
            nests = build_nests(footprints, best_nestings(job, footprints), stock.max_weight)
            turns_left = len(heights) - place + SequentialShares.STACKING
            layers += _fewest_layers(job, nests, context, share.fraction(1 / turns_left))
        units += stack(job, stock, layers, context, share)
    return units


def best_nestings(job: Job, counts: Mapping[Item, int]) -> dict[tuple[Item, Item], int]:
    """Step 1, a transportation problem: how many of each (inner, outer) pair, for the tightest fits in sum."""
    items, room = list(counts), 2 * job.rules.clearance - 1e-9
    pairs = [
        (i, k)
        for i, inner in enumerate(items if job.rules.nesting != "none" else ())
        for k, outer in enumerate(items)
        if inner.diameter + room <= outer.inner_diameter
    ]
    if not pairs:
        return {}
    lp = LinearProgram([-count for count in counts.values()] * 2)
    profits = [items[i].diameter / items[k].inner_diameter for i, k in pairs]
    lp.add_columns([[(i, -1), (len(items) + k, -1)] for i, k in pairs], [-profit for profit in profits])
    answer = lp.solve(60)  # its vertices are whole
    return {(items[i], items[k]): round(n) for (i, k), n in zip(pairs, answer[1] if answer else ()) if round(n)}


def build_nests(counts: Mapping[Item, int], nestings: Mapping[tuple[Item, Item], int], limit: float) -> Counter[Nest]:
    """Chain the pairs from the smallest ring outward. A ring that would make a nest too heavy starts its own."""
    nests: Counter[Nest] = Counter()
    for outer in sorted(counts, key=lambda item: item.diameter):
        empty = counts[outer]
        guests = {guest: pieces for (guest, host), pieces in nestings.items() if host == outer}
        for inner, wanted in guests.items():
            for nest in sorted((nest for nest in nests if nest[0] == inner), key=len, reverse=True):
                taken = min(wanted, nests[nest]) if _weight((outer, *nest)) <= limit else 0
                nests[nest] -= taken
                nests[outer, *nest] += taken
                wanted, empty = wanted - taken, empty - taken
        nests[(outer,)] += empty
    return +nests


def batches(job: Job) -> Iterator[list[Item]]:
    """Sorted by material, and then cut into recipe windows from the lowest recipe up."""
    materials = defaultdict(list)
    for item in job.items:
        if item.wanted("solve"):
            materials[item.material, item.thickness].append(item)
    for items in materials.values():
        while items:
            top = min((item.recipe for item in items if item.recipe is not None), default=0) + job.rules.recipe_span
            yield [item for item in items if item.recipe is None or item.recipe <= top]
            items = [item for item in items if item.recipe is not None and item.recipe > top]


def _footprints(items: Sequence[Item], stock: Stock) -> Counter[Item]:
    counts: Counter[Item] = Counter()
    for item in items:
        full = int(min(item.per_stack, (stock.max_weight + 1e-9) / item.weight)) if item.weight else item.per_stack
        stacks, rest = divmod(int(item.wanted("solve")), full)
        counts[evolve(item, per_stack=full)] += stacks
        if rest:
            counts[evolve(item, per_stack=rest)] += 1
    return +counts


def _fewest_layers(job: Job, nests: Counter[Nest], context: Context, budget: Budget) -> list[Pattern]:
    """Step 2, with each outer ring as its bounding square, where the stock is rectangular."""
    floor, listed = evolve(job.stock[0], height=0, max_layers=math.inf, available=None, cost=1), list(nests)
    outers = tuple(
        Item(name=str(index), diameter=nest[0].diameter, weight=_weight(nest), quantity=nests[nest])
        for index, nest in enumerate(listed)
    )
    rules = evolve(job.rules, nesting="none", layout=job.rules.layout if floor.diameter else "squares")
    return [
        evolve(layer, placements=tuple(ring for at in layer.placements for ring in _rings(listed[int(at.item)], at)))
        for layer in solve_step(Job(kind="circles", stock=(floor,), items=outers, rules=rules), context, budget)
    ]


def _rings(nest: Nest, at: Placement) -> Iterator[Placement]:
    return (evolve(at, item=item.name, holds=item.per_stack) for item in nest)


def _weight(nest: Nest) -> float:
    return round(sum(item.weight * item.per_stack for item in nest), 9)


def _height(item: Item) -> float:
    return item.height
