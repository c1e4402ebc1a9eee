"""What is left of an earlier plan when the job has changed."""

from datetime import date

import pytest
from attrs import evolve

from cgpack.model.plan import Day, Load
from cgpack.planning.finish.calendar import dated_plan
from cgpack.planning.searches.earlier import kept_loads, still_legal
from tests.planning.searches.scheduled.test_by_hand import order
from tests.planning.support import bar, plan_of
from tests.support import job


def on_days(dated, **days):
    """`d4=[3, 2]` is a bar of three pieces and one of two, on the 4th."""
    loads = [(pieces, date(2027, 1, int(day[1:]))) for day, bars in days.items() for pieces in bars]
    return dated_plan(dated, [(bar(dated, *["p0"] * pieces), day) for pieces, day in loads])


@pytest.mark.parametrize(
    ("stock", "item", "cost"),
    [
        ({"length": 30, "cost": 5}, {}, 10),
        ({"length": 29}, {}, None),
        ({"length": 30, "name": "other"}, {}, None),
        ({"length": 30}, {"name": "other"}, None),
        ({"length": 30}, {"quantity": 7}, None),
    ],
)
def test_its_loads_stand_at_today_s_prices_if_they_are_still_legal(stock, item, cost):
    before = job("bars", (30,), [(10, 6)])
    old = plan_of(before, bar(before, "p0", "p0", "p0", count=2))
    plan = still_legal(old, job("bars", stock, [{"length": 10, "quantity": 6} | item]))
    assert (plan and plan.objective) == cost


@pytest.mark.parametrize(("item", "late"), [({"due": 4}, 9), ({"due": 9}, 0), ({"ready": 6}, None)])
def test_it_keeps_its_own_days_and_its_lateness_is_counted_again(item, late):
    plan = still_legal(on_days(order({"quantity": 6}), d5=[3], d6=[3]), order({"quantity": 6} | item))
    assert (plan and plan.lateness) == late


@pytest.mark.parametrize("pattern", [-1, 1])
def test_a_load_that_names_no_pattern_spoils_it(pattern):
    old = on_days(order({"quantity": 3}), d4=[3])
    assert still_legal(evolve(old, days=(Day(date(2027, 1, 4), (Load(pattern, 1),)),)), old.job) is None


def test_a_load_is_kept_if_it_has_the_same_layout_on_the_same_day():
    dated = order({"quantity": 12}, per_day=3)
    old = on_days(dated, d4=[3, 3, 3], d5=[3])
    assert kept_loads(old, on_days(dated, d4=[3, 3], d6=[3, 3])) == 2
    assert kept_loads(old, on_days(dated, d4=[3, 3, 3], d5=[3])) == 4
