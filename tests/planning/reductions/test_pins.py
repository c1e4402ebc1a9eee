"""What is pinned stays, and the rest is planned around it."""

import json
from datetime import date

import pytest
from attrs import evolve

import cgpack
from cgpack.model import tally
from cgpack.model.plan import EDITED, Day, Load, Pattern, Placement
from cgpack.planning.finish.calendar import dated_units
from cgpack.plans import Plan
from tests.support import job, mapping, run

MONDAY, TUESDAY, WEDNESDAY = (date(2027, 1, day) for day in (4, 5, 6))
SQUARE = {"name": "sq", "length": 10, "width": 10}
ELL = [[0, 0], [20, 0], [20, 10], [10, 10], [10, 20], [0, 20]]


def square(x, y, z=0, **more):
    return Placement("sq", x, y, z, 10, 10, **{"pinned": True} | more)


def start(given, *patterns, days=(), goal="solve"):
    """A plan as a planner leaves it, with parts that are still to be planned."""
    days = tuple(Day(day, (Load(index, patterns[index].count),)) for index, day in enumerate(days))
    return Plan(goal=goal, status="feasible", objective=0, bound=0, patterns=patterns, days=days, job=given)


def around(given, *patterns, days=(), **options):
    plan = cgpack.solve(given, rounds=20, start_from=start(given, *patterns, days=days), **options)
    assert cgpack.check_plan(plan) == [] and not [note for note in plan.notes if "fault" in note]
    for pattern in patterns:
        pins = {part for part in pattern.placements if part.pinned or pattern.pinned}
        assert sum(own.count for own in plan.patterns if pins <= set(own.placements)) >= pattern.count
    return plan


def test_a_pinned_load_stays_whole_and_the_bound_says_what_it_is_for():
    lonely = Pattern("s0", 2, (square(0, 0, pinned=False),), pinned=True)
    plan = around(job("rectangles", (30, 30), [SQUARE | {"quantity": 18}]), lonely)
    assert (plan.objective, plan.bound, plan.status) == (4, 2, "feasible")
    assert [(len(own.placements), own.count) for own in plan.patterns if own.pinned] == [(1, 2)]
    assert "2 loads are held by pins. Given the pins, this plan is the best possible." in plan.notes


@pytest.mark.parametrize(("x", "sheets"), [(10, 2), (5, 3)])
def test_the_rest_is_laid_around_a_pinned_part(x, sheets):
    """In the middle it leaves room for eight. Five further left, it spoils a place."""
    plan = around(job("rectangles", (30, 30), [SQUARE | {"quantity": 18}]), Pattern("s0", 2, (square(x, 10),)))
    assert plan.objective == sheets and plan.bound == 2


@pytest.mark.parametrize(
    ("kind", "stock", "item", "part", "rules"),
    [
        ("circles", (32, 10), {"diameter": 10, "quantity": 3}, Placement("p", 16, 5), {"gap": 1}),
        ("bars", (34,), {"length": 10, "quantity": 3}, Placement("p", 12, length=10), {"gap": 1, "margin": 1}),
        ("shapes", (31, 21), {"outline": ELL, "quantity": 2, "angles": [0, 180]}, Placement("p", 0), {}),
        ("boxes", (30, 10, 10), SQUARE | {"height": 10, "quantity": 3}, square(10, 0, height=10), {}),
        ("rectangles", (32, 32), SQUARE | {"quantity": 9}, square(11, 11), {"gap": 1}),
        (
            "rectangles",
            (34, 34),
            SQUARE | {"quantity": 9},
            square(12, 12),
            {"gap": 1, "margin": 1, "cuts": "guillotine"},
        ),
        ("rectangles", (30, 30), SQUARE | {"quantity": 9}, square(10, 10), {"cuts": "two-stage"}),
        ("rectangles", (20, 10, 17), SQUARE | {"height": 5, "quantity": 6}, square(10, 0, height=5), {"spacer": 1}),
    ],
)
def test_one_unit_still_takes_them_all(kind, stock, item, part, rules):
    given = job(kind, stock, [item | {"name": "p"}], **rules)
    assert around(given, Pattern("s0", 1, (evolve(part, item="p", pinned=True),))).objective == 1


@pytest.mark.parametrize(
    ("own", "other", "stock", "rules"),
    [
        ({"recipe": 1}, {"recipe": 3}, {}, {"recipe_span": 1}),
        ({"material": "steel"}, {"material": "brass"}, {}, {}),
        ({}, {}, {}, {"items_per_pattern": 1}),
        ({"weight": 6}, {"weight": 5}, {"max_weight": 10}, {}),
    ],
)
def test_no_part_joins_a_pinned_one_that_may_not_share_its_load(own, other, stock, rules):
    items = [SQUARE | own, SQUARE | {"name": "other"} | other]
    given = job("rectangles", {"length": 30, "width": 30} | stock, items, **rules)
    assert around(given, Pattern("s0", 1, (square(0, 0),))).objective == 2


def test_a_frame_is_not_laid_around_a_pinned_part_unless_parts_may_nest():
    frame = {
        "name": "frame",
        "outline": [[0, 0], [30, 0], [30, 30], [0, 30]],
        "holes": [[[4, 4], [26, 4], [26, 26], [4, 26]]],
    }
    given = job("shapes", (32, 32), [{"name": "disc", "diameter": 6}, frame])
    assert around(given, Pattern("s0", 1, (Placement("disc", 16, 16, pinned=True),))).objective == 2


def test_loose_parts_give_way_to_a_pinned_one_and_to_a_smaller_order():
    parts = square(5, 0), square(0, 0, pinned=False), square(20, 0, pinned=False), square(20, 10, pinned=False)
    assert around(job("rectangles", (30, 20), [SQUARE | {"quantity": 2}]), Pattern("s0", 1, parts)).objective == 1


def test_what_was_taken_off_by_hand_goes_into_a_gap_before_it_begins_a_sheet():
    """With no plug-in, nothing else could complete the pinwheel."""
    given = job("rectangles", (50, 50), [(30, 20, 4)])
    parts = tuple(
        Placement("p0", x, y, 0, *size) for x, y, *size in [(0, 0, 30, 20), (30, 0, 20, 30), (20, 30, 30, 20)]
    )
    edited = evolve(start(given, Pattern("s0", 1, parts)), notes=(EDITED,))
    plan = cgpack.solve(given, rounds=3, start_from=edited, plugins=[], improvers=[])
    assert plan.objective == 1 and not plan.has_pins


def test_a_pinned_load_keeps_its_day_and_is_topped_up():
    items = [SQUARE | {"quantity": 8}, SQUARE | {"name": "later", "ready": WEDNESDAY}]
    given = job("rectangles", (20, 20), items, {"start": MONDAY, "per_day": 1})
    plan = around(given, Pattern("s0", 1, (square(10, 10),)), days=[TUESDAY])
    loads = [(day, len(unit.placements), unit.has_pins) for unit, day in dated_units(plan)]
    assert loads == [(MONDAY, 4, False), (TUESDAY, 4, True), (WEDNESDAY, 1, False)]


def test_a_pinned_load_takes_no_ware_that_would_be_late_on_it_or_is_not_ready():
    large = {"length": 20, "width": 10}
    items = [
        SQUARE | {"quantity": 4},
        large | {"name": "early", "due": MONDAY},
        large | {"name": "later", "ready": WEDNESDAY},
    ]
    given = job("rectangles", (20, 20), items, {"start": MONDAY, "per_day": 1})
    plan = around(given, Pattern("s0", 1, (square(10, 10),)), days=[TUESDAY])
    assert [set(tally.footprints([unit])) for unit, _ in dated_units(plan)] == [{"early"}, {"sq"}, {"later"}]


def test_discs_keep_the_gap_from_a_pinned_one():
    given = job("circles", (31, 10), [(10, 3)], gap=1)
    assert around(given, Pattern("s0", 1, (Placement("p0", 15.5, 5, pinned=True),))).objective == 2


def test_a_pinned_load_whose_day_has_passed_takes_the_next():
    given = job("rectangles", (20, 20), [SQUARE], {"start": WEDNESDAY, "per_day": 1})
    plan = around(given, Pattern("s0", 1, (square(0, 0),)), days=[MONDAY])
    assert [day.date for day in plan.days] == [WEDNESDAY] and "could not keep their days" in " ".join(plan.notes)


def test_a_pinned_second_firing_holds_its_first():
    items = [SQUARE | {"after": "raw"}, SQUARE | {"name": "raw"}, SQUARE | {"name": "rush", "due": MONDAY}]
    given = job("rectangles", (10, 10), items, {"start": MONDAY, "per_day": 1})
    raw = Pattern("s0", 1, (evolve(square(0, 0, pinned=False), item="raw"),))
    plan = around(given, raw, Pattern("s0", 1, (square(0, 0),)), days=[MONDAY, TUESDAY])
    assert [unit.placements[0].item for unit, _ in dated_units(plan)] == ["raw", "sq", "rush"]
    assert "2 loads are held by pins." in plan.notes  # with no bound, which would rest on too few fired pieces


def test_fill_keeps_pins():
    given = job("rectangles", (30, 30), [SQUARE])
    earlier = start(given, Pattern("s0", 1, (square(5, 10),)), goal="fill")
    plan = cgpack.fill(given, rounds=20, count=2, start_from=earlier)
    assert (tally.footprints(plan.patterns)["sq"], plan.bound, plan.stock_limit) == (8 + 9, 1800, 2)
    assert any(square(5, 10) in pattern.placements for pattern in plan.patterns) and cgpack.check_plan(plan) == []
    with pytest.raises(cgpack.InputError, match="3 units have pins, and only 2"):
        cgpack.fill(given, count=2, start_from=start(given, Pattern("s0", 3, (square(0, 0),))))


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        (Pattern("s0", 1, (square(25, 0),)), r"pattern 1: it is pinned, but sq at \(25, 0\) crosses the edge"),
        (Pattern("s0", 2, (square(0, 0), square(10, 0))), "item 'sq': 4 are pinned, and 3 ordered"),
        (Pattern("s0", 3, (square(0, 0),)), "stock 's0': 3 have pins, and 2 are available"),
        (Pattern("gone", 1, (square(0, 0),)), "the job has no stock 'gone'"),
    ],
)
def test_a_pin_that_cannot_be_kept_is_refused(pattern, words):
    given = job("rectangles", {"length": 30, "width": 30, "available": 2}, [SQUARE | {"quantity": 3}])
    with pytest.raises(cgpack.InputError, match=words):
        around(given, pattern)


def test_pins_in_a_plan_s_file_hold_on_the_command_line(tmp_path):
    order, path = tmp_path / "job.json", tmp_path / "plan.json"
    order.write_text(json.dumps(mapping("circles", (30, 10), [{"name": "disc", "diameter": 10, "quantity": 3}])))
    run("solve", order, "--rounds", 5, "-o", path)
    saved = json.loads(path.read_text())
    saved["patterns"][0]["placements"] = [{"item": "disc", "x": 9, "y": 5, "pinned": True}]
    path.write_text(json.dumps(saved))
    assert "Given the pins" in run("solve", order, "--rounds", 5, "--start-from", path, "-o", path).output
    plan = cgpack.read_plan(path)
    assert plan.stock_used == 2 and any(Placement("disc", 9, 5, pinned=True) in own.placements for own in plan.patterns)


def test_ware_that_has_no_headroom_on_a_pinned_shelf_goes_elsewhere():
    """The pinned shelf is 4 + 1 high, which is just the tall part's height without its air."""
    items = [
        SQUARE | {"height": 4, "quantity": 1, "due": MONDAY},
        {"length": 10, "width": 10, "height": 5, "quantity": 1},
    ]
    stock = [{"length": 20, "width": 10, "height": 6}]
    given = job("rectangles", stock, items, {"start": MONDAY, "per_day": 2}, headroom=1)
    assert around(given, Pattern("s0", 1, (square(0, 0),)), days=[MONDAY]).found
