"""What must hold for every job."""

import pytest
from attrs import evolve

import cgpack
from cgpack.files.plans import plan_json
from cgpack.model import tally
from cgpack.planning.finish.ranking import standing
from tests.random_jobs import random_job, random_kiln
from tests.support import filled, solved


@pytest.mark.parametrize("seed", range(80))
def test_random_jobs(seed, tmp_path):
    goal, table = random_job(seed)
    order, search = cgpack.read_job(table), getattr(cgpack, goal)
    try:
        plan = search(order, rounds=4)
    except cgpack.InputError as error:
        assert "fits no stock" in str(error)
        return
    other = search(order, seed=1, rounds=5)
    assert seed % 3 or plan_json(plan) == plan_json(search(order, rounds=4))
    assert not any(plugin.set_aside for plugin in plan.plugins)
    if not plan.found:
        assert all("available" in stock for stock in table["stock"][:1]) or len(table["stock"]) > 1
        assert plan.status == "unknown" or not other.found
        return
    assert cgpack.check_plan(cgpack.read_plan(cgpack.write_plan(plan, tmp_path / "plan.json")[0])) == []
    if goal == "solve":
        assert tally.pieces_placed(plan.patterns) == {item.name: item.quantity for item in order.items}
    again = search(order, 0, start_from=plan)
    if goal == "solve":
        assert (again.lateness, again.objective) <= (plan.lateness, plan.objective)
    else:
        assert again.objective >= plan.objective
    assert not other.found or plan.lateness_bound <= other.lateness
    if other.found and other.lateness == plan.lateness:
        # Each search's bound must hold for the other's plan too.
        assert cgpack.check_plan(evolve(other, bound=plan.bound, status="feasible")) == []
        assert cgpack.check_plan(evolve(plan, bound=other.bound, status="feasible")) == []


@pytest.mark.parametrize("seed", range(24))
def test_random_kilns(seed):
    order = cgpack.read_job(random_kiln(seed))
    plan = cgpack.solve(order, rounds=3)
    again = cgpack.solve(order, rounds=2, seed=1, start_from=plan, keep_through=plan.days[0].date)
    assert cgpack.check_plan(plan) == cgpack.check_plan(again) == []
    assert plan.layouts <= (order.rules.max_patterns or plan.layouts) and plan.lateness_bound <= again.lateness
    assert plan.status != "optimal" or standing(plan) <= standing(again)


@pytest.mark.parametrize(
    ("kind", "sides", "items"),
    [
        ("circles", (400, 270), [(100,)]),
        ("rectangles", (114, 120), [(24, 18)]),
        ("boxes", (120, 80, 30), [(35, 25, 15)]),
    ],
)
def test_the_axes_do_not_matter(kind, sides, items):
    turned = sides[1], sides[0], *sides[2:]
    assert filled(kind, sides, items, rounds=8).objective == filled(kind, turned, items, rounds=8).objective


def test_a_thousand_times_the_quantities_takes_no_more_calls():
    small, large = (solved("bars", (100,), [(45, 97 * n), (36, 610 * n), (31, 395 * n)]) for n in (1000, 1_000_000))
    assert large.status == "optimal" and large.plugins[0].calls <= 2 * small.plugins[0].calls
