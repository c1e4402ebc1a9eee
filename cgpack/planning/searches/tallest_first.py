"""Layers for parts of very many heights: each is filled from the tallest that are left, and then all are stacked.

The linked LP has a kind of layer for each height. With one or two of each part it gets nowhere in the time.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import Item, Job
from cgpack.model.plan import Pattern
from cgpack.planning.formulate.constraints import FillConstraints, tallest_stack
from cgpack.planning.formulate.lots import Lot, lots_of
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.searches.columns import ColumnPlanner
from cgpack.planning.searches.planner import Context
from cgpack.planning.searches.sequential import batches
from cgpack.planning.searches.stacking import stack
from cgpack.plugin.aids.batches import FEW_COPIES, mean_copies
from cgpack.time_shares import LayerShares

FEWEST_HEIGHTS = 10
OFFERED = 1.5  # floors' worth of parts, from which one layer is filled
USUAL_FILL = 0.7  # of a layer, to share out the time
HASTE = 0.3  # the share of its size that the tallest part on offer is worth beyond it; the lowest gets none


class Stacks(NamedTuple):
    item: Item
    holds: int
    many: int


def applies(job: Job) -> bool:
    is_mixed = job.rules.layer_heights == "mixed" and len({item.height for item in job.items}) >= FEWEST_HEIGHTS
    is_one_stock = len(job.stock) == 1 and kind_of(job).in_layers(job.stock[0])
    return is_mixed and is_one_stock and not job.rules.items_per_pattern and mean_copies(job) <= FEW_COPIES


def tallest_first(job: Job, context: Context, budget: Budget) -> list[Pattern]:
    """Whole units. If the time runs out, they hold only a part of the order."""
    units, groups = [], list(batches(job))
    for done, items in enumerate(groups):
        share = budget.fraction(1 / (len(groups) - done))
        # A single piece keeps its name, so that what the pricers have worked out about its shape is found again.
        listed = (own for item in items for own in _stacks(job, item))
        stacks = {(own.item.name if own.holds == 1 else f"{own.item.name}\n{own.holds}"): own for own in listed}
        pieces = [_as_one_piece(name, *own) for name, own in stacks.items()]
        layers = []
        for layer in _layers(job, pieces, context, share.fraction(LayerShares.BEFORE_STACKING)):
            named = ((part, stacks[part.item]) for part in layer.placements)
            parts = tuple(evolve(part, item=own.item.name, holds=own.holds) for part, own in named)
            layers.append(evolve(layer, placements=parts))
        units += stack(job, job.stock[0], layers, context, share) if layers else []
    return units


def _stacks(job: Job, item: Item) -> list[Stacks]:
    """Full ones, and one for the rest."""
    quantity = int(item.wanted("solve"))
    tallest = tallest_stack(job, Lot((item,), quantity))
    full, rest = divmod(quantity, tallest)
    return [Stacks(item, tallest, full), *([Stacks(item, rest, 1)] if rest else [])]


def _as_one_piece(name: str, item: Item, holds: int, count: int) -> Item:
    return evolve(item.as_stack(holds), name=name, quantity=count, per_stack=1, stack_step=0)


def _layers(job: Job, items: list[Item], context: Context, budget: Budget) -> Iterator[Pattern]:
    floor, size = evolve(job.stock[0], height=0, max_layers=math.inf, available=None), kind_of(job).size
    waiting = sorted(items, key=lambda item: -item.height)
    while waiting and not budget.stop():
        floors = list(accumulate(size(item) * item.wanted("solve") / size(floor) for item in waiting))
        offered = waiting[: bisect_left(floors, OFFERED) + 1]
        flat, share = evolve(job, stock=(floor,), items=tuple(offered)), min(USUAL_FILL / floors[-1], 1)
        if not (layers := _fullest_layer(flat, context, budget, share)):
            return
        yield from layers
        placed = tally.pieces_placed(layers)
        left = (evolve(item, quantity=int(item.wanted("solve")) - placed[item.name]) for item in offered)
        waiting[: len(offered)] = [item for item in left if item.quantity]


def _fullest_layer(flat: Job, context: Context, budget: Budget, share: float) -> list[Pattern] | None:
    items = []
    for place, item in enumerate(flat.items):
        value = kind_of(flat).size(item) * (1 + HASTE * (1 - place / len(flat.items)))
        items.append(evolve(item, quantity=int(item.wanted("solve")), share=None, value=value))
    flat = evolve(flat, items=tuple(items))
    with context.dispatcher.for_one_question():
        formulation = Spaces(context.plugins).linked(FillConstraints(flat, lots_of(flat, "fill"), 1))
        planner = ColumnPlanner(formulation, evolve(context, start_from=None, reserves={}))
        own = budget.fraction(share)
        planner.search.start(budget)  # whatever that takes: with no search at all, a layer would hold one size
        planner.improve(own)
    return planner.units()
