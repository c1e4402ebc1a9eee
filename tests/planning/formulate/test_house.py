"""With no plug-in at all, a pinwheel can only come from the planner."""

import pytest

import cgpack
from tests.support import mapping

PINWHEEL = [(0, 0, 30, 20), (30, 0, 20, 30), (20, 30, 30, 20), (0, 20, 20, 30)]
HOUSE = {"name": "pinwheel", "stock": "s0", "sizes": [["tile", "30 × 20"]]}
HOUSE["placements"] = [dict(zip(("x", "y", "length", "width"), place), item="tile") for place in PINWHEEL]
TILE = {"name": "tile", "length": 30, "width": 20, "height": 5, "quantity": 12}


def solved(stock, items, schedule=None, houses=(HOUSE,), **rules):
    given = mapping("rectangles", stock, items, schedule, **rules) | {"house_patterns": list(houses)}
    return cgpack.solve(cgpack.read_job(given), rounds=20, plugins=[], improvers=[])


def test_the_master_takes_a_house_pattern():
    assert solved((50, 50), [TILE], houses=()).objective > 3
    plan = solved((50, 50), [TILE])
    assert plan.objective == 3 and "Pattern 1 is the house pattern 'pinwheel'." in plan.notes


@pytest.mark.parametrize(
    ("stock", "items", "schedule", "loads"),
    [
        ((50, 50, 15), [TILE], None, 1),
        ((50, 50), [TILE], {"start": "2027-01-04", "per_day": 1}, 3),
        ((50, 50), [TILE | {"name": "red", "recipe": 1}, TILE | {"name": "blue", "recipe": 2}], None, 6),
    ],
    ids=["on each shelf", "day by day", "for other articles of its sizes"],
)
def test_it_serves(stock, items, schedule, loads):
    assert solved(stock, items, schedule).objective == loads


def test_one_that_breaks_the_rules_is_not_used_and_the_plan_says_why():
    plan = solved((50, 50), [TILE], gap=1)
    assert cgpack.check_plan(plan) == [] and "'pinwheel' breaks this job's rules" in " ".join(plan.notes)
