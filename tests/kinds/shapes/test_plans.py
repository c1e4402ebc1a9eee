import math
import random

import pytest
import shapely

import cgpack
from tests.support import filled, job, placed, solved

WEDGE = {"outline": [[0, 0], [40, 0], [0, 30]]}
ELL = {"outline": [[0, 0], [150, 0], [150, 45], [45, 45], [45, 120], [0, 120]], "quantity": 14, "weight": 1}
MIXED = [ELL, {"diameter": 150, "inner_diameter": 120, "quantity": 4}, {"length": 70, "width": 40, "oval": True}]


def test_wedges_tile_the_sheet_in_pairs():
    plan = solved("shapes", (200, 90), [WEDGE | {"quantity": 60, "angles": [0, 180]}], rounds=3)
    assert (plan.stock_used, plan.status) == (2, "optimal")


def test_without_the_half_turn_they_cannot():
    assert placed(filled("shapes", (40, 30), [WEDGE | {"rotate": False}], rounds=3)) == 1


def test_only_a_mirrored_wedge_completes_the_roof():
    left = {"outline": [[0, 0], [40, 30], [80, 0], [80, 30.5], [0, 30.5]], "rotate": False, "quantity": 1, "value": 9}
    for mirror, count in ((False, 2), (True, 3)):
        wedge = WEDGE | {"rotate": False, "mirror": mirror, "value": 1}
        assert placed(filled("shapes", (80, 30.5), [left, wedge], rounds=20)) == count


def test_parts_lie_in_holes_only_where_that_is_allowed():
    items = [{"diameter": 100, "inner_diameter": 70, "quantity": 1}, WEDGE | {"quantity": 1}]
    assert solved("shapes", (100, 100), items, rounds=5, gap=2).stock_used == 2
    assert solved("shapes", (100, 100), items, rounds=5, gap=2, nesting="single").stock_used == 1


def test_a_long_strip_lies_across_the_diagonal():
    plan = solved("shapes", (100, 100), [{"length": 130, "width": 5}], rounds=2)
    assert plan.stock_used == 1 and abs(plan.patterns[0].placements[0].angle % 90 - 45) < 5


def test_a_part_sheet_is_drawn_together():
    plan = solved("shapes", (400, 30), [WEDGE | {"quantity": 4, "angles": [0, 180]}], rounds=40)
    assert plan.patterns[0].remnant == pytest.approx(320, abs=1)


@pytest.mark.parametrize(
    ("kind", "items"),
    [
        ("circles", [{"diameter": 50, "quantity": 33}, {"diameter": 31, "quantity": 20}]),
        ("rectangles", [{"length": 70, "width": 30, "quantity": 21}, {"length": 45, "width": 44, "quantity": 9}]),
    ],
)
def test_plain_forms_do_as_well_as_their_own_kind(kind, items):
    own, drawn = (solved(name, (200, 150), items, rounds=20) for name in (kind, "shapes"))
    assert drawn.stock_used <= own.stock_used and drawn.job.kind == "shapes"
    again = cgpack.solve(drawn.job, 0, start_from=drawn)
    assert again.stock_used == drawn.stock_used


@pytest.mark.parametrize(
    ("stock", "each", "rules"),
    [
        ({"diameter": 450}, {}, {"nesting": "multiple"}),
        ({"length": 500, "width": 400, "keep_out": [{"x": 250, "y": 200, "diameter": 60}]}, {}, {"zone_gap": 5}),
        ({"length": 400, "width": 300, "height": 100, "max_weight": 8}, {"height": 40}, {"spacer": 5}),
        ({"length": 500, "width": 400}, {"due": "2027-01-04"}, {"schedule": {"start": "2027-01-04", "per_day": 1}}),
    ],
)
def test_with_the_other_rules(stock, each, rules, tmp_path):
    plan = solved("shapes", stock, [item | each for item in MIXED], rounds=3, gap=3, margin=2, **rules)
    saved = cgpack.read_plan(cgpack.write_plan(plan, tmp_path / "plan.json")[0])
    assert placed(saved) == 19 and not cgpack.check_plan(saved) and not any(p.set_aside for p in plan.plugins)
    assert plan.bound <= plan.objective <= 4


@pytest.mark.parametrize("seed", range(6))
def test_the_pieces_of_a_cut_up_sheet_are_never_bounded_above_one(seed):
    draw, sheet = random.Random(seed), shapely.box(0, 0, 100, 70)
    points = shapely.MultiPoint([(draw.uniform(0, 100), draw.uniform(0, 70)) for _ in range(draw.randint(2, 6))])
    cells = (cell.intersection(sheet) for cell in shapely.voronoi_polygons(points, extend_to=sheet).geoms)
    items = [{"outline": list(cell.exterior.coords[:-1]), "angles": [0, 90, 180, 270]} for cell in cells]
    plan = solved("shapes", (100, 70), items, rounds=4)
    assert plan.bound == 1 and plan.stock_used <= 2 and not any(plugin.set_aside for plugin in plan.plugins)


def test_the_value_is_the_area_inside_the_outline():
    order = job("shapes", (100, 100), [WEDGE | {"quantity": 1}, MIXED[2] | {"quantity": 1}])
    assert cgpack.fill(order, rounds=3).objective == pytest.approx(600 + math.pi * 700)


def test_a_size_with_long_decimals_keeps_its_whole_value_beside_an_outline():
    tile = {"length": 1 / 3, "width": 1 / 3, "quantity": 9}
    order = job("shapes", (3, 3), [{"outline": [[0, 0], [0.4, 0], [0, 0.3]], "quantity": 1}, tile])
    assert cgpack.fill(order, rounds=3).objective == pytest.approx(1 + 0.06, abs=1e-7)


def test_a_part_never_covers_a_window_that_is_too_small_for_it():
    outline, window = [[0, 0], [200, 0], [200, 100], [0, 100]], [[15, 15], [185, 15], [185, 85], [15, 85]]
    cover = {"outline": [[0, 0], [178, 0], [178, 75], [174, 79], [0, 79]], "quantity": 2}
    items = [{"outline": outline, "holes": [window], "quantity": 2}, cover]
    plan = solved("shapes", (210, 110), items, nesting="multiple", rounds=10)
    assert plan.stock_used == 4 and not any(plugin.set_aside for plugin in plan.plugins)
