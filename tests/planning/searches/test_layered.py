import tomllib

import numpy as np
import pytest

import cgpack
from cgpack.engine.budget import Budget
from cgpack.planning.searches.sequential import best_nestings, build_nests, sequential_units
from cgpack.plugin import Stop
from tests.planning.support import context
from tests.support import DATA, JOBS, filled, job, placed, solved

BASKET = (100, 100, 30)


def ring(diameter, bore=0, quantity=1, height=10, **more):
    return {"diameter": diameter, "inner_diameter": bore, "quantity": quantity, "height": height, **more}


def paper_job(name, divided_by=1):
    table = tomllib.loads((JOBS / f"{name}.toml").read_text())
    return cgpack.read_job(
        table | {"items": [item | {"quantity": round(item["quantity"] / divided_by)} for item in table["items"]]}
    )


def test_table_2_nestings():
    order = paper_job("furnace-502")
    nestings = best_nestings(order, {item: item.quantity for item in order.items})
    assert {(inner.name, outer.name): count for (inner, outer), count in nestings.items()} == {
        ("101", "102"): 82,
        ("101", "108"): 80,
        ("102", "110"): 20,
        ("108", "110"): 80,
    }


def test_table_5_nests():
    order = paper_job("furnace-layers-4", 4)
    counts = {item: item.quantity for item in order.items}
    nests = build_nests(counts, best_nestings(order, counts), np.inf)
    named = {tuple(item.name for item in nest): count for nest, count in nests.items()}
    assert named == {("110", "108", "101"): 3, ("108", "101"): 2, ("102",): 4, ("101",): 10}


@pytest.mark.parametrize(
    ("name", "share", "units"),
    [("furnace-502", 1, 12), ("furnace-stack", 1, 2), ("furnace-layers-4", 4, 1), ("furnace-layers-4", 1, 4)],
)
def test_the_paper_s_jobs_are_proved(name, share, units):
    plan = cgpack.solve(paper_job(name, share), rounds=2000)
    assert (plan.stock_used, plan.status) == (units, "optimal")


def test_the_sequential_method_needs_16_baskets():
    assert cgpack.solve(paper_job("furnace-502"), rounds=200, method="sequential").stock_used == 16


@pytest.mark.parametrize(
    ("items", "rules", "baskets"),
    [
        ([ring(100, material="a"), ring(100, material="b"), ring(100)], {}, 2),
        ([ring(100, 0, 2, recipe=1), ring(100, 0, 2, recipe=2), ring(100, 0, 2, recipe=3)], {}, 3),
        ([ring(100, 0, 2, recipe=1), ring(100, 0, 2, recipe=2), ring(100, 0, 2, recipe=3)], {"recipe_span": 1}, 2),
        ([ring(100, 0, 3)], {"spacer": 1}, 2),
        ([ring(50, 0, 2, 30), ring(50, 0, 2, 20)], {}, 1),
        ([ring(50, 0, 2, 30), ring(50, 0, 2, 20)], {"layer_heights": "equal"}, 2),
        ([ring(100, 90, 3), ring(80, 70, 3), ring(60, 0, 3)], {"nesting": "single", "nest_clearance": 5}, 1),
        ([ring(100, 90, 3), ring(80, 70, 3), ring(60, 0, 3)], {"nesting": "single", "nest_clearance": 5.1}, 2),
        ([ring(100, 90, 3), ring(45, 0, 6)], {"nesting": "single"}, 2),
        ([ring(100, 90, 3), ring(45, 0, 6)], {"nesting": "multiple"}, 1),
        ([ring(100, 10, 3), ring(45, 0, 1)], {"nesting": "multiple"}, 2),
    ],
)
def test_rules(items, rules, baskets):
    plan = solved("circles", BASKET, items, **rules)
    assert (plan.stock_used, plan.status) == (baskets, "optimal")


@pytest.mark.parametrize("height", [{"height": 30}, {}])
def test_three_rings_of_60_under_a_limit_of_100(height):
    stock = {"length": 100, "width": 100, "max_weight": 100} | height
    plan = solved("circles", stock, [ring(d, d - 5, weight=60) for d in (90, 70, 50)], nesting="single")
    assert (plan.stock_used, plan.status) == (3, "optimal")


def test_weight_pairs_heavy_rings_with_light_ones():
    stock = {"length": 100, "width": 100, "height": 30, "max_weight": 100}
    plan = solved("circles", stock, [ring(40, weight=70, quantity=4), ring(30, weight=15, quantity=8)])
    assert (plan.stock_used, plan.status) == (4, "optimal")


def test_fill_uses_layers_and_bores():
    assert placed(filled("circles", BASKET, [ring(100, 90, 9), ring(90, 0, 2)], nesting="single", rounds=100)) == 5


def test_many_heights_are_rounded_without_harm():
    plan = solved("circles", (100, 100, 200), [ring(50, height=10 + n / 2) for n in range(60)], rounds=15)
    # Sorted into fours, the layers add up to 15 × 25.5 = 382.5.
    assert plan.bound == 2 and plan.stock_used <= 3 and placed(plan) == 60


@pytest.mark.parametrize("path", [DATA / "furnace.toml", JOBS / "bearings-30.toml"])
def test_never_worse_than_the_sequential_method(path):
    order = cgpack.read_job(path)
    assert cgpack.solve(order, rounds=30).stock_used <= cgpack.solve(order, rounds=30, method="sequential").stock_used


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        (ring(50, 50), "bore"),
        (ring(50, height=31), "height is 31"),
        (ring(50, weight=11), "weighs 11"),
        ({"diameter": 50}, "height is missing"),
    ],
)
def test_errors_name_the_item(item, cause):
    with pytest.raises(cgpack.InputError, match=f"'p0'.*{cause}"):
        cgpack.solve(job("circles", {"length": 100, "width": 100, "height": 30, "max_weight": 10}, [item]))


@pytest.mark.parametrize(
    ("items", "rules", "units"),
    [
        ([ring(100, 60), ring(58)], {"nest_clearance": 1}, [[1, 1]]),
        ([ring(100, 60), ring(58)], {"nest_clearance": 1.5}, [[1], [1]]),
        ([ring(100, 60), ring(58)], {"nesting": "none"}, [[1], [1]]),
        ([ring(100, 60, weight=6), ring(58, weight=4)], {}, [[1, 1]]),
        ([ring(100, 60, weight=6), ring(58, weight=5)], {}, [[1], [1]]),
        ([ring(100, quantity=7, per_stack=5, weight=3)], {}, [[1], [3], [3]]),
        ([ring(50, recipe=1), ring(50, recipe=3), ring(50, recipe=4)], {"recipe_span": 2}, [[1], [1, 1]]),
    ],
)
def test_the_sequential_method_keeps_the_clearance_the_weight_and_the_recipes(items, rules, units):
    order = job(
        "circles", {"length": 100, "width": 100, "height": 10, "max_weight": 10}, items, **{"nesting": "single"} | rules
    )
    found = sequential_units(order, context(), Budget(Stop(), 20))
    assert sorted([part.holds for part in unit.placements] for unit in found for _ in range(unit.count)) == units
