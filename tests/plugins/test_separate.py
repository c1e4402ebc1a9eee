from itertools import product

import numpy as np
import pytest

from cgpack.plugin import Pattern, Piece, Placement, Problem, Space, Spot, check_improver
from cgpack_separate import create_across, create_square
from cgpack_separate.bench import Bench
from tests.planning.support import improved, one_to_a_unit, plan_of
from tests.support import job


def test_a_separation_that_is_left_less_than_one_unit_of_work_ends():
    triangle = Piece(outline=((0, 0), (10, 0), (0, 10)), angles=(0,))
    bench = Bench(Problem("shapes", Space(length=11, width=11), (triangle,)), places=2)
    bench.seed(np.random.default_rng(0))
    assert bench.crowd([(0, 4, 4, 0), (0, 4, 4, 0)], [], bench.room)
    stops = [True, False, False]
    assert not bench.separate(patience=10**6, most_work=0.5, stop=stops.pop)
    assert stops, "it spun until it was stopped"


def test_a_part_within_another_collides_even_where_they_share_an_edge_and_a_tip():
    outer, inner = ((680, 140), (246, 140), (0, 0)), ((234, 22), (80, 22), (0, 0))
    pieces = tuple(Piece(outline=outline, angles=(0,)) for outline in (outer, inner))
    bench = Bench(Problem("shapes", Space(length=1000, width=1000), pieces), places=2)
    for y, dust, step in product(range(3, 800, 27), (-1e-12, 0, 1e-12), (1, -1)):
        parts = [bench.part_at(Spot(0, 1, y)), bench.part_at(Spot(1, 447, y + 118 + dust))]
        assert bench.crowd(parts[::step], [], bench.room) and bench.losses().all()


@pytest.mark.parametrize(("x", "sheet"), [(-1e-15, 0), (100, 0), (110 - 1e-13, 1), (210, 1)])
def test_a_part_whose_centre_is_on_a_sheet_s_edge_belongs_to_that_sheet(x, sheet):
    """A right triangle's centre is on its longest side."""
    triangle = Piece(outline=((0, 0), (10, 0), (0, 10)))
    bench = Bench(Problem("shapes", Space(length=100, width=50), (triangle,)), places=2)
    assert bench.sheet_of((0, x, 20, 0)) == sheet


def ell(side, **more):
    """Two of them make a rectangle of 2 by 3 sides."""
    return {"outline": [(x * side, y * side) for x, y in ((0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2))], **more}


@pytest.mark.parametrize("stock", [{"length": 64, "width": 44}, {"diameter": 78}])
def test_parts_go_across_to_other_sheets_until_those_are_full(stock):
    order = job("shapes", stock, [ell(10, quantity=8, angles=[0, 90, 180, 270])])
    assert improved(one_to_a_unit(order), create_across, rounds=6).objective <= 2


def test_a_large_part_displaces_small_ones():
    items = [{"length": 28, "width": 19, "quantity": 3}, {"length": 9, "width": 9, "quantity": 6}]
    order = job("shapes", (60, 20), items)
    large = [Pattern("s0", 1, (Placement("p0", 0, 0), *(Placement("p1", 30 + 10 * n, 0) for n in range(2))))] * 3
    assert improved(plan_of(order, *large), create_across, rounds=6).objective == 2


def test_each_sheet_of_a_row_keeps_its_own_zones(monkeypatch):
    monkeypatch.setattr("cgpack_separate.emptying.ROWS", (3,))
    stock = {"length": 33, "width": 11, "keep_out": [{"x": 11, "y": 0, "length": 11, "width": 11}]}
    order = job("shapes", stock, [{"length": 10, "width": 10, "quantity": 8}])
    assert improved(one_to_a_unit(order), create_across, rounds=4).objective == 4


def test_a_rectangle_that_lies_askew_for_nothing_is_squared_and_one_that_must_is_not():
    order = job("shapes", (100, 60), [{"length": 30, "width": 10}, {"length": 108, "width": 2}])
    askew = Pattern("s0", 1, (Placement("p0", 60, 5, angle=2), Placement("p1", 2, 1, angle=30)))
    (pattern,) = improved(plan_of(order, askew), create_square).patterns
    angles = {part.item: part.angle for part in pattern.placements}
    assert angles["p0"] % 90 == 0 and angles["p1"] % 90 > 1


def test_across_conforms():
    assert check_improver(create_across, [job("shapes", (64, 44), [ell(10, quantity=3)])]) == 1


def test_an_offcut_s_parts_go_onto_a_sheet_of_another_stock_that_has_room():
    stock = [{"length": 100, "width": 40, "cost": 10}, {"length": 40, "width": 40, "cost": 3}]
    order = job("shapes", stock, [ell(10, quantity=2)])
    apart = [Pattern(name, 1, (Placement("p0", 0, 0),)) for name in ("s0", "s1")]
    assert improved(plan_of(order, *apart), create_across).stock_used == 1
