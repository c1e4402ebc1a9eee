"""Loads of boxes as a loader would stow them."""

import random

import pytest
from attrs import evolve

import cgpack
from cgpack.plugin import Pattern, Placement, is_vehicle
from cgpack.report.measures import load_figures
from cgpack_stow import create
from tests.planning.support import first_plan, improved, plan_of
from tests.support import ROOT, job, run


def box(sides, quantity, weight=0, **more):
    return dict(zip(("length", "width", "height"), sides)) | {"quantity": quantity, "weight": weight} | more


def load(*parts):
    return Pattern("s0", 1, tuple(Placement(name, x, y, z, 40, 40, 30) for name, x, y, z in parts))


def test_a_wall_along_one_edge_becomes_one_layer_in_the_middle():
    order = job("boxes", (120, 100, 150), [box((40, 40, 30), 6, 5)])
    wall = load(*(("p0", x, 0, z) for x in (0, 40) for z in (0, 30, 60)))
    (pattern,) = improved(plan_of(order, wall), create).patterns
    assert load_figures(order, pattern) == (30, [60, 50, 15])


def test_heavy_goes_below_light():
    order = job("boxes", (40, 40, 90), [box((40, 40, 30), 1, weight) for weight in (4, 10, 7)])
    (pattern,) = improved(plan_of(order, load(("p0", 0, 0, 0), ("p1", 0, 0, 30), ("p2", 0, 0, 60))), create).patterns
    assert [part.item for part in sorted(pattern.placements, key=lambda part: part.z)] == ["p1", "p2", "p0"]


@pytest.mark.parametrize("limit", [{"max_load": 3}, {"stackable": False}])
def test_but_not_a_heavy_box_that_cannot_bear_it(limit):
    order = job("boxes", (40, 40, 60), [box((40, 40, 30), 1, 4), box((40, 40, 30), 1, 10, **limit)])
    given = load(("p0", 0, 0, 0), ("p1", 0, 0, 30))
    assert improved(plan_of(order, given), create).patterns[0].placements == given.placements


def test_odd_loads_trade_boxes_so_that_both_have_a_heavy_one_below():
    stock = {"length": 40, "width": 40, "height": 60}
    order = job("boxes", stock, [box((40, 40, 30), 2, 2), box((40, 40, 30), 2, 9)])
    plan = improved(plan_of(order, *(load((name, 0, 0, 0), (name, 0, 0, 30)) for name in ("p0", "p1"))), create)
    assert [part.item for each in plan.patterns for part in each.placements * each.count if part.z] == ["p0", "p0"]


def test_a_truck_is_packed_from_its_front_wall(tmp_path):
    table = ROOT / "tests" / "faulty_jobs" / "truck.csv"
    result = run("solve", table, "--stock", "13600x2450x2700", "--rounds", 20, "-o", tmp_path / "plan.html")
    assert "loading metres: 9.6 m of 13.6 m" in result.stdout
    assert "9.6 m loaded from the front wall" in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "sides", "expected"),
    [
        ("stock", (5900, 2350, 2390), True),
        ("stock", (1200, 800, 400), False),
        ("Van", (2000, 1700, 1800), True),
        ("long pallet", (2400, 800, 900), False),
        ("container pallet", (2400, 800, 900), False),
        ("trailer for pallets", (3000, 2400, 2700), True),
    ],
)
def test_a_vehicle_is_known_by_its_name_or_else_by_its_length(name, sides, expected):
    order = job("boxes", dict(zip(("length", "width", "height"), sides), name=name), [(100, 100, 100, 1)])
    assert is_vehicle(order, order.stock[0]) == expected


@pytest.mark.parametrize("seed", range(10))
def test_random_loads_stay_legal_and_get_no_higher_in_sum(seed):
    draw = random.Random(seed)
    extras = {}, {"max_load": 12}, {"stackable": False}, {"upright": ["length", "height"]}, {"rotate": False}
    items = [
        box([draw.randint(15, 45) for _ in range(3)], draw.randint(1, 5), draw.randint(1, 9), **more) for more in extras
    ]
    stock = {
        "length": 120,
        "width": 100,
        "height": 110,
        "max_weight": 60,
        "keep_out": [{"x": 60, "y": 9, "diameter": 7}][: seed % 2],
    }
    order = job(
        "boxes", stock, items, gap=draw.choice((0, 1.5)), margin=draw.choice((0, 2)), support=draw.choice((0, 0.7, 1))
    )
    before = first_plan(order)
    after = improved(before, create)

    def tops(plan):
        return sum(pattern.count * load_figures(order, pattern)[0] for pattern in plan.patterns)

    assert tops(after) < tops(before) and after.stock_used <= before.stock_used


def test_a_short_load_does_not_follow_the_full_one_up_into_the_air():
    order = job("boxes", (80, 80, 90), [box((40, 40, 30), 16, 5)])
    full = load(*(("p0", x, y, z) for x in (0, 40) for y in (0, 40) for z in (0, 30, 60)))
    given = plan_of(order, full, evolve(full, placements=full.placements[:4]))
    given = evolve(given, patterns=(given.patterns[0], evolve(given.patterns[1], short_of=0)))
    assert sorted(load_figures(order, each)[0] for each in improved(given, create).patterns)[0] <= 60


def test_a_limit_on_layouts_keeps_a_short_load_in_its_places():
    order = job("boxes", (80, 80, 60), [box((40, 40, 30), 11, 5)])
    assert cgpack.solve(order, rounds=5, max_patterns=1).layouts == 1


def test_the_spare_floor_of_two_trucks_is_left_in_one():
    order = job("boxes", (400, 40, 30), [box((40, 40, 30), 12)])
    plan = improved(plan_of(order, evolve(load(*(("p0", 40 * n, 0, 0) for n in range(6))), count=2)), create)
    assert sorted(len(pattern.placements) for pattern in plan.patterns) == [2, 10]
