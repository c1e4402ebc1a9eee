import math

import pytest

import cgpack
from cgpack.files.plans import plan_json
from cgpack.model import tally
from cgpack.plugin import Stop
from tests.support import DATA, filled, job, placed, solved


def test_quantities_are_exact_and_equal_patterns_are_one_line():
    plan = solved("circles", (200, 200), [(100, 10)])
    assert [(pattern.count, len(pattern.placements), pattern.short_of) for pattern in plan.patterns] == [
        (2, 4, None),
        (1, 2, 0),
    ]
    assert (plan.objective, plan.bound, plan.status) == (3, 3, "optimal")


def test_cheap_stock_is_used_up_first():
    # Four to a large wagon at 3, of which there are two; then one to a small wagon at 1.
    stock = [{"length": 200, "width": 200, "cost": 3, "available": 2}, {"length": 100, "width": 100}]
    plan = solved("circles", stock, [(100, 11)])
    assert (plan.objective, plan.status, tally.stock_counts(plan.patterns)) == (9, "optimal", {"s0": 2, "s1": 3})


@pytest.mark.parametrize("items", [[], [(100, 0)]])
@pytest.mark.parametrize("goal", [solved, filled])
def test_an_empty_order_gives_an_empty_plan_and_a_warning(goal, items, caplog):
    plan = goal("circles", (200, 200), items)
    assert (plan.status, plan.objective, plan.patterns) == ("optimal", 0, ())
    assert "empty" in caplog.text


def test_fill_keeps_the_caps_and_takes_the_most_value():
    items = [{"diameter": 100, "value": 5, "quantity": 3}, {"diameter": 100, "value": 2}]
    plan = filled("circles", (200, 200), items, count=2)
    assert (plan.objective, plan.status, plan.stock_limit, placed(plan)) == (3 * 5 + 5 * 2, "optimal", 2, 8)


@pytest.mark.parametrize(
    ("stock", "item", "count", "holds"),
    [
        ({}, {"quantity": 14}, 1, [4, 4, 3, 3]),
        ({}, {"quantity": 27}, 2, [4, 4, 3, 2]),  # both units are loaded alike, so one piece stays out
        ({}, {}, 1, [5, 5, 5, 5]),
        ({"max_weight": 21}, {"weight": 2}, 1, [5, 3, 1, 1]),
    ],
)
def test_fill_stacks_as_high_as_the_order_and_the_weight_allow(stock, item, count, holds):
    plan = filled("bars", {"length": 4} | stock, [{"length": 1, "per_stack": 5} | item], count=count)
    assert [part.holds for part in plan.patterns[0].placements] == holds


def test_the_default_value_is_area():
    assert filled("circles", (200, 200), [(100,)]).objective == pytest.approx(4 * math.pi * 50**2)


def test_a_seed_repeats_its_plan_on_any_number_of_cores():
    order = cgpack.read_job(DATA / "kiln.toml")
    first, again = (plan_json(cgpack.solve(order, seed=7, rounds=25, workers=workers)) for workers in (1, 3))
    assert first == again != plan_json(cgpack.solve(order, seed=8, rounds=25))


def test_there_is_a_plan_even_with_no_time():
    stop = Stop()
    stop.interrupt()
    plan = cgpack.solve(cgpack.read_job(DATA / "kiln.toml"), stop=stop)
    assert placed(plan) == 980 and not cgpack.check_plan(plan)


def test_ctrl_c_returns_the_best_plan_so_far():
    def interrupt(progress):
        raise KeyboardInterrupt

    assert cgpack.solve(cgpack.read_job(DATA / "kiln.toml"), 3600, progress=interrupt).status == "feasible"


@pytest.mark.parametrize("option", [{"time_limit": -1}, {"time_limit": math.nan}, {"seed": -1}, {"plugins": ["x"]}])
def test_bad_options(option):
    with pytest.raises(cgpack.InputError):
        cgpack.solve(job("circles", (200, 200), [(100, 1)]), **option)


@pytest.mark.parametrize(
    ("kind", "stock", "items"),
    [
        ("bars", (100,), [(40, 1), (30, 1), (20, 1), (10, 1)]),
        ("circles", (100, 100), [(60, 1), (40, 1), (30, 2)]),
        ("rectangles", (100, 100), [(60, 50, 1), (40, 30, 1), (50, 45, 2)]),
        ("boxes", (100, 100, 50), [(60, 50, 20, 2), (40, 30, 50, 1)]),
    ],
)
def test_the_plan_that_needs_no_time_mixes_sizes_and_has_a_bound(kind, stock, items):
    plan = cgpack.solve(job(kind, stock, items), time_limit=0)
    assert (plan.stock_used, plan.bound) == (1, 1)


def test_a_weight_limit_without_weights_is_pointed_out(caplog):
    solved("bars", {"length": 10, "max_weight": 5}, [(5, 1)])
    assert "no item has a weight" in caplog.text


def test_very_many_diameters_are_planned_in_bands():
    order = job("circles", (900, 600), [(100 + n, 3) for n in range(150)])
    plan, squares = cgpack.solve(order, rounds=14), cgpack.solve(order, time_limit=0)
    assert placed(plan) == 450 and plan.bound <= plan.objective < squares.objective
