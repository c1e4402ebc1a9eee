"""Schedules too large for brute force."""

from datetime import timedelta

import pytest
from attrs import evolve

import cgpack
from cgpack.model import tally
from cgpack.report.measures import Measures
from tests.months import START, loads, month
from tests.support import DATA, JOBS, job, run

# Wagons and piece-days late under the rule "earliest due date first, in straight rows", by a separate program.
FOREMAN = {"month-80": (214, 23_899), "month-95": (214, 48_143), "month-115": (214, 167_763)}


@pytest.fixture(scope="module")
def order():
    return cgpack.read_job(DATA / "tunnel-kiln.toml")


@pytest.fixture(scope="module")
def signed(order):
    return cgpack.solve(order, rounds=60)


def changed(order, name, /, **keys):
    return evolve(order, items=tuple(evolve(item, **keys) if item.name == name else item for item in order.items))


@pytest.mark.parametrize("name", FOREMAN)
def test_with_no_time_at_all_it_is_the_foreman_s_plan_or_better(name):
    plan = cgpack.solve(cgpack.read_job(JOBS / f"{name}.toml"), 0)
    assert plan.stock_used <= FOREMAN[name][0] and plan.lateness <= FOREMAN[name][1]


def test_a_month_is_far_better_than_the_foreman_s_with_few_layouts():
    plan = cgpack.solve(cgpack.read_job(JOBS / "month-115.toml"), rounds=60)
    assert plan.stock_used <= 180 and 0 < plan.lateness_bound <= plan.lateness < 50_000 and plan.layouts <= 45
    assert "proved that at least" in plan.summary()


def test_a_cause_that_is_not_proved_is_not_stated():
    plan = cgpack.solve(cgpack.read_job(JOBS / "month-80.toml"), 0)
    assert plan.lateness and not plan.lateness_bound
    assert "No cause is proved" in plan.summary() and "because" not in plan.summary()


@pytest.mark.parametrize("extras", ["layers", "materials stocks", "zones ready deliveries"])
def test_generated_months_beat_the_hand_rule(extras):
    order = cgpack.read_job(month(3, articles=16, weeks=3, load=0.8, per_day=5, extras=extras.split()))
    by_hand, plan = cgpack.solve(order, 0), cgpack.solve(order, rounds=8)
    assert plan.lateness < by_hand.lateness and plan.objective < by_hand.objective


def test_the_example_has_nothing_late_and_no_wagon_nearly_empty(signed):
    assert not signed.lateness
    assert min(map(Measures(signed).fill, signed.patterns)) > 0.1


def test_progress_shows_lateness(order):
    stop, seen = cgpack.plugin.Stop(), []
    plan = cgpack.solve(order, 3600, stop=stop, progress=lambda now: (seen.append(now.lateness), stop.interrupt()))
    assert seen[0] >= plan.lateness and plan.interrupted and "was interrupted" in plan.summary()


def test_an_unchanged_order_comes_back_no_worse_even_with_no_time(order, signed):
    assert loads(cgpack.solve(order, 0, start_from=signed)) == loads(signed)


def test_a_small_change_keeps_most_loads_on_their_days(order, signed):
    plan = cgpack.solve(changed(order, "saucer 14", quantity=5400), rounds=30, start_from=signed)
    assert (loads(plan) & loads(signed)).total() > 0.8 * signed.stock_used and not plan.lateness


def test_kept_days_stay_exactly_and_count_towards_the_order(order, signed):
    friday = START + timedelta(4)
    rush = evolve(order.items[4], name="rush", quantity=300, per_day=None, due=START + timedelta(8))
    rushed = evolve(order, items=(*order.items, rush))
    # Rounding, and so the path of a search, differs between processors, and one short search may be unlucky.
    for seed in range(3):
        plan = cgpack.solve(rushed, rounds=30, seed=seed, start_from=signed, keep_through=friday)
        assert loads(plan, friday) == loads(signed, friday)
        assert tally.pieces_placed(plan.patterns)["rush"] == 300
        if "rush" not in plan.late:
            break
    assert "rush" not in plan.late


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"quantity": 100}, "item 'pizza plate 31': the kept days hold 1300, and 100 are now ordered"),
        ({"name": "other"}, "item 'pizza plate 31': the kept days hold 1300, and none are now ordered"),
    ],
)
def test_kept_days_that_hold_more_than_is_ordered_are_asked_about(order, signed, keys, message):
    with pytest.raises(cgpack.InputError, match=message):
        cgpack.solve(changed(order, "pizza plate 31", **keys), 0, start_from=signed, keep_through="2027-01-08")


def test_keep_through_on_the_command_line(signed, tmp_path):
    (old,) = cgpack.write_plan(signed, tmp_path / "plan.json")
    words = "solve", DATA / "tunnel-kiln.toml", "--rounds", 2, "--keep-through"
    assert "give --start-from" in run(*words, "2027-01-08").stderr
    assert "--keep-through: 'soon' is not a whole date" in run(*words, "soon", "--start-from", old).stderr
    assert run(*words, "2028-01-01", "--start-from", old, "-o", old).exit_code == 0
    assert loads(cgpack.read_plan(old)) == loads(signed)


def test_a_kept_day_takes_nothing_more_and_the_bound_is_for_every_plan():
    def order(quantity):
        return job("bars", (10,), [{"length": 5, "quantity": quantity, "due": START}], {"start": START, "per_day": 1})

    plan = cgpack.solve(order(2), rounds=50, start_from=cgpack.solve(order(1), rounds=50), keep_through=START)
    assert (plan.stock_used, plan.lateness, plan.bound, plan.lateness_bound) == (2, 1, 1, 0)


def test_fired_ware_stays_with_its_order_when_rows_move(tmp_path):
    def read(*rows):
        (tmp_path / "order.csv").write_text("\n".join(["article,length,qty,due,customer", *rows]))
        plant = {"stock": [{"length": 10}], "schedule": {"start": START, "per_day": 1}}
        return cgpack.read_job(tmp_path / "order.csv", plant)

    ritz, savoy = "P,5,2,2027-01-04,Ritz", "P,5,2,2027-01-06,Savoy"
    old = cgpack.solve(read(ritz, savoy), rounds=20)
    plan = cgpack.solve(read("P,5,2,2027-01-05,Rush", ritz, savoy), rounds=20, start_from=old, keep_through=START)
    fired = [plan.job.named[plan.patterns[day.loads[0].pattern].placements[0].item].note for day in plan.days]
    assert fired == ["Ritz", "Rush", "Savoy"] and not plan.lateness
    with pytest.raises(cgpack.InputError, match="'P, as it was': the kept days hold 2, and none are now ordered"):
        cgpack.solve(read(savoy), rounds=20, start_from=old, keep_through=START)


def test_a_small_change_keeps_the_plan_however_short_the_search(order, signed):
    plan = cgpack.solve(changed(order, "saucer 14", quantity=5210), rounds=1, plugins=[], start_from=signed)
    assert (loads(plan) & loads(signed)).total() > 0.8 * signed.stock_used


def test_kept_days_that_use_up_the_stock():
    def order(quantity):
        bars = [{"length": 10, "quantity": quantity, "due": START}]
        return job("bars", {"length": 10, "available": 1}, bars, {"start": START, "per_day": 1})

    plan = cgpack.solve(order(2), rounds=20, start_from=cgpack.solve(order(1), rounds=20), keep_through=START)
    assert not plan.found and "too little stock" in plan.summary()


def test_a_month_within_a_limit_on_layouts(order, signed):
    plan = cgpack.solve(order, rounds=12, max_patterns=20)
    assert plan.layouts <= 20 and plan.stock_used < 1.2 * signed.stock_used
