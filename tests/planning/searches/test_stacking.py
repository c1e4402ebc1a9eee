"""Finished layers go into units, within height and weight."""

import pytest

from cgpack.engine.budget import Budget
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.searches.choice import order_planner
from cgpack.planning.searches.stacking import stack, within_weight
from cgpack.plugin import Stop
from tests.planning.support import context
from tests.support import job


def basket(limits=(), **rules):
    disc = {"diameter": 10, "height": 10, "weight": 4, "quantity": 6}
    return job("circles", {"length": 30, "width": 10, "height": 34} | dict(limits), [disc], spacer=2, **rules)


def floors(units):
    return sorted(sorted(part.z for part in unit.placements) for unit in units for _ in range(unit.count))


@pytest.mark.parametrize(
    ("order", "units"),
    [
        (basket(), [[0, 12, 24]] * 2),
        (basket({"max_layers": 2}), [[0, 12]] * 3),
        (basket({"max_layers": 9}), [[0, 12, 24]] * 2),
        (basket(post_heights=[11]), [[0, 13]] * 3),
        (basket({"max_weight": 14}, spacer_weight=1), [[0, 12, 24]] * 2),  # the floor needs no shelf
        (basket({"max_weight": 13.9}, spacer_weight=1), [[0, 12]] * 3),
        (basket({"max_weight": 13.9, "max_layers": 9}, spacer_weight=1), [[0, 12]] * 3),
    ],
)
def test_six_layers_of_one_disc(order, units):
    layers = [Pattern("s0", 6, (Placement("p0", 5, 5),))]
    assert floors(stack(order, order.stock[0], layers, context(), Budget(Stop(), 5))) == units


@pytest.mark.parametrize(("limit", "parts"), [(12, [3]), (8, [1, 2]), (7, [1, 1, 1])])
def test_a_layer_that_is_too_heavy_is_dealt_into_several_units(limit, parts):
    heavy = Pattern("s0", 1, tuple(Placement("p0", x, 5) for x in (5, 15, 25)))
    units = within_weight(basket({"max_weight": limit}), [heavy], context(), Budget(Stop(), 5))
    assert list(map(len, floors(units))) == parts


def test_a_stuck_search_starts_again_for_an_improver_s_patterns_and_not_for_its_own():
    planner = order_planner(basket({"max_weight": 9}), context())
    units, planner.search.stuck = planner.units(), True
    planner.offer(units)
    planner.adopt([])
    assert planner.search.stuck
    planner.adopt(units)
    assert not planner.search.stuck
