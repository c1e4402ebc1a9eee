"""Stock of any outline."""

import math

import ezdxf
import pytest
import shapely
from attrs import evolve
from pytest import approx

import cgpack
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.reductions.shortlist import with_few_offcuts
from cgpack.planning.reductions.version import Version
from tests import shop
from tests.support import filled, job, mapping, placed, run, solved

L = [[0, 0], [300, 0], [300, 100], [100, 100], [100, 300], [0, 300]]
SQUARE = {"length": 100, "width": 100}


@pytest.mark.parametrize(
    ("kind", "part"),
    [
        ("rectangles", SQUARE),
        ("circles", {"diameter": 100}),
        ("shapes", {"outline": [[0, 0], [100, 0], [99, 100], [0, 100]]}),
    ],
)
def test_an_l_holds_five_and_no_bound_says_fewer(kind, part):
    plan = solved(kind, {"outline": L}, [part | {"quantity": 10}], rounds=20)
    assert (plan.stock_used, cgpack.check_plan(plan)) == (2, []) and plan.bound <= 2


def test_the_bound_counts_only_the_metal_that_is_there():
    assert solved("shapes", {"outline": L}, [{"outline": L[:2] + L[2:3], "quantity": 11}], rounds=2).bound >= 4


def test_a_typed_outline_keeps_its_coordinates():
    plan = filled("shapes", {"outline": [[x + 500, y - 70] for x, y in L]}, [{"outline": L}], rounds=3)
    assert [(part.x, part.y) for part in plan.patterns[0].placements] == [approx((500, -70), abs=1e-3)]


@pytest.mark.parametrize(
    ("x", "y", "is_legal"),
    [(10, 10, True), (9, 10, False), (41, 50, False), (150, 150, False), (171, 10, False), (170, 10, True)],
)
def test_the_margin_holds_at_every_edge_and_around_a_hole(x, y, is_legal):
    stock = {"outline": L, "holes": [[[230, 20], [260, 20], [260, 80], [230, 80]]]}
    plan = solved("shapes", stock, [{"length": 50, "width": 50}], rounds=1, margin=10)
    moved = evolve(plan, patterns=(Pattern("s0", 1, (Placement("p0", x, y),)),))
    assert (cgpack.check_plan(moved) == []) == is_legal


def test_a_part_that_fits_only_the_missing_corner_is_refused():
    with pytest.raises(cgpack.InputError, match="the outline of 's0' leaves no room"):
        solved("shapes", {"outline": L}, [{"outline": [[0, 0], [200, 0], [200, 199], [0, 200]], "angles": [0]}])


def test_zone_gap_is_not_owed_to_the_outline():
    assert placed(filled("circles", {"outline": L}, [(100, 9)], zone_gap=5, rounds=10)) == 5


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"outline": [[0, 0], [9, 9], [9, 0], [0, 9]]}, "self-intersection"),
        ({"outline": L, "holes": [[[200, 200], [220, 200], [220, 220]]]}, "hole lies outside"),
        ({"outline": L, "length": 400}, "the outline's is 300"),
        ({"outline": L, "coil": True}, "a coil has none"),
    ],
)
def test_an_outline_that_cannot_be_is_refused(keys, cause):
    with pytest.raises(cgpack.InputError, match=cause):
        job("shapes", keys, [SQUARE])


def test_a_drawn_sheet_lies_within_its_curves_and_its_plan_needs_no_file(tmp_path):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_circle((0, 0), 200)
    drawing.modelspace().add_circle((0, 0), 50)
    drawing.saveas(tmp_path / "ring.dxf")
    (stock,) = cgpack.read_job(mapping("shapes", {"file": str(tmp_path / "ring.dxf")}, [SQUARE])).stock
    middle = shapely.Polygon(stock.outline).centroid
    assert shapely.distance(middle, shapely.points(stock.outline)).max() <= 200.001
    assert middle.distance(shapely.LinearRing(stock.holes[0])) >= 49.999
    assert stock.area == approx(math.pi * (200**2 - 50**2), rel=0.01)
    (tmp_path / "parts.csv").write_text("Name,Length,Width,Quantity\ntag,60,40,3\n")
    run("solve", tmp_path / "parts.csv", "--stock", tmp_path / "ring.dxf", "--rounds", 2, "-o", tmp_path / "plan.json")
    (tmp_path / "ring.dxf").unlink()
    assert run("check", tmp_path / "plan.json").exit_code == 0


@pytest.mark.parametrize("offcuts", [1, 31])
def test_a_hole_in_the_sheet_may_lie_in_a_part_s_hole(offcuts):
    def square(low, high):
        return [[low, low], [high, low], [high, high], [low, high]]

    stock = [{"outline": square(0, 100 + n / 100), "holes": [square(30, 70)]} for n in range(offcuts)]
    frame = {"outline": square(0, 100), "holes": [square(20, 80)]}
    plan = solved("shapes", [*stock, {"length": 100, "width": 100, "cost": 9}], [frame], rounds=3)
    assert (plan.objective, plan.bound) == (1, 1)


def test_the_first_plan_takes_the_cheapest_offcut_that_holds_the_order():
    offcuts = [{"outline": [[x * n, y * n] for x, y in L], "cost": 2 * n * n, "available": 1} for n in (0.5, 2, 3)]
    order = job(
        "shapes",
        [{"length": 2000, "width": 2000, "cost": 20}, *offcuts],
        [shop.bracket(150, 120, 40) | {"quantity": 3}],
    )
    assert cgpack.solve(order, 0).objective == 8


def test_a_long_rack_is_shortened_but_keeps_its_largest_and_its_bargains():
    rack = [{"outline": [[x * n / 20, y * n / 20] for x, y in L], "cost": 100, "available": 1} for n in range(20, 60)]
    rack[1]["cost"] = 1
    order = job("shapes", rack, [shop.bracket(150, 120, 40) | {"quantity": 1}])
    kept = [stock.name for stock in with_few_offcuts(Version(order, None)).job.stock]
    assert len(kept) == 13 and "s39" in kept
    plan = cgpack.solve(order, rounds=2)
    assert plan.job == order and plan.objective == 1
