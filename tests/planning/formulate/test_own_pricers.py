"""The three pricers that planning brings itself: for posts, for a single guest, and for whole units."""

import random
from itertools import product

import numpy as np
import pytest

from cgpack.kinds.common.stacks import stack_height
from cgpack.kinds.geometry import Geometry
from cgpack.model.job import Stock
from cgpack.model.space import Piece, Problem, Rules, Space
from cgpack.planning.formulate.posts import stack_pool
from cgpack.planning.formulate.single_guest import BestGuest
from cgpack.planning.formulate.whole_units import WholeUnitPricer
from tests.planning.support import context
from tests.support import request


@pytest.mark.parametrize("seed", range(30))
def test_the_best_stack_on_posts_is_that_of_brute_force(seed):
    draw = random.Random(seed)
    rules, heights = Rules(spacer=1, post_heights=(4, 7)), draw.sample(range(1, 10), 4)
    stock = Stock(name="kiln", height=draw.randint(9, 30), max_layers=draw.choice([2, 3, np.inf]))
    asked = request([draw.randint(0, 20) for _ in heights], [draw.randint(0, 2) for _ in heights])
    best = 0
    for counts in product(*(range(cap + 1) for cap in asked.caps)):
        layers = [height for height, count in zip(heights, counts) for _ in range(count)]
        orders = ([*layers[:top], *layers[top + 1 :], layers[top]] for top in range(len(layers)))
        if len(layers) <= stock.max_layers and any(stack_height(rules, each) <= stock.height for each in orders):
            best = max(best, asked.values @ counts)
    pool = stack_pool(rules, stock, heights, asked.caps, ())
    reply = pool.plugins[0].factory(pool.geometry.problem).price(asked)
    assert reply.bound == max(map(asked.worth, reply.patterns), default=0) == best
    assert all(asked.allows(layout.counts()) and not pool.geometry.fault(layout) for layout in reply.patterns)


def test_a_single_bore_takes_the_best_guests_that_are_neither_capped_nor_skipped():
    pricer = BestGuest(Problem("circles", Space(diameter=10), (Piece(diameter=5),) * 5))
    reply = pricer.price(request([9, 8, 3, 4, 5], [0, 1, 1, 1, 1], beat=3, skip=np.array([[0, 1, 0, 0, 0]])))
    assert ([layout.spots[0][:3] for layout in reply.patterns], reply.bound) == ([(4, 5, 5), (3, 5, 5)], 5)


def loaded(space, pieces, values, caps, **rules):
    """The counts in the best whole unit, and the bound."""
    problem, shared = Problem("circles", space, tuple(pieces), Rules(**rules)), context()
    reply = WholeUnitPricer(problem, shared.plugins, shared.dispatcher, 3).price(asked := request(values, caps))
    assert not any(Geometry(problem).fault(layout) for layout in reply.patterns)
    return dict(max(reply.patterns, key=asked.worth).counts()), reply.bound


def test_weight_bounds_a_unit_and_weightless_parts_ride_free():
    pieces = [Piece(diameter=10, weight=weight) for weight in (60, 30, 0)]
    space = Space(length=100, width=10, max_weight=100)
    assert loaded(space, pieces, [7, 3, 1], [3, 3, 2]) == ({0: 1, 1: 1, 2: 2}, 12)


@pytest.mark.parametrize(("nesting", "guests"), [("single", 2), ("multiple", 3)])
def test_guests_go_into_the_bores_of_a_whole_unit(nesting, guests):
    pieces = [Piece(diameter=30, inner_diameter=22), Piece(diameter=10)]
    counts, bound = loaded(Space(length=60, width=30), pieces, [100, 1], [2, 3], nesting=nesting, nest_clearance=1)
    assert (counts, bound) == ({0: 2, 1: guests}, None)


@pytest.mark.parametrize(
    ("limits", "rules", "counts"),
    [
        ({}, {}, {0: 1, 1: 5}),
        ({}, {"layer_heights": "equal"}, {0: 1, 1: 4}),
        ({"max_layers": 1}, {}, {0: 1, 1: 1}),
        ({"max_weight": 7}, {"spacer_weight": 3}, {0: 1, 1: 3}),
    ],
)
def test_layers_go_in_while_there_is_height_and_weight(limits, rules, counts):
    # A floor holds two discs. Three low layers and two shelves take 14 of the 15; a tall one in their place takes 15.
    pieces = [Piece(diameter=10, height=5, weight=1), Piece(diameter=10, height=4, weight=1)]
    found, _ = loaded(Space(length=20, width=10, height=15, **limits), pieces, [9, 5], [1, 5], spacer=1, **rules)
    assert found == counts
