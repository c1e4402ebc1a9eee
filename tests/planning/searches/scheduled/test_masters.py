"""A schedule's exact masters, and the MIP that chooses the heights of stacks. The first day is Monday the 4th."""

from datetime import date

import pytest

from cgpack.engine.budget import Budget
from cgpack.planning.finish.calendar import dated_plan
from cgpack.planning.searches.scheduled.restacking import restacked
from cgpack.planning.searches.scheduled.stages import Stages
from cgpack.plugin import Stop
from tests.planning.searches.scheduled.test_by_hand import order
from tests.planning.support import bar, context


def one_a_day(dated, *bars):
    return dated_plan(dated, [(bar(dated, *names), date(2027, 1, day)) for day, names in enumerate(bars, 4)])


def test_a_master_s_bound_holds_only_for_plans_that_are_no_later_than_it_allows():
    """On time, the two pieces need a bar each. With one of them a day late, they share a bar."""
    dated = order({"quantity": 1, "due": 4}, {"quantity": 1, "ready": 5, "due": 5}, stock={"length": 30, "cost": 2})
    stages = Stages(dated, context())
    stages.undated.improve(Budget(Stop(), 20))
    stages.add(one_a_day(dated, ["p0"], ["p1"]), 0).improve(Budget(Stop(), 20))
    assert [stages.bounds(lateness) for lateness in (0, 1)] == [(4, 0), (2, 0)]


def test_the_master_that_weighs_lateness_bounds_it_and_the_cost_at_it():
    """Two pieces are ready a day after the other two are due, and one piece is late whatever is done."""
    items = {"quantity": 4, "due": 4}, {"quantity": 2, "ready": 6, "due": 6}
    dated = order(*items, stock={"length": 30, "cost": 2})
    stages = Stages(dated, context())
    stages.undated.improve(Budget(Stop(), 20))
    stages.add(one_a_day(dated, ["p0"] * 3, ["p0"], ["p1"] * 2), None).improve(Budget(Stop(), 50))
    assert [stages.bounds(lateness) for lateness in (1, 2)] == [(6, 1), (4, 1)]


@pytest.mark.parametrize(
    ("keys", "bars", "late"),
    [
        ({}, 2, 0),
        ({"saggars": 4}, 3, 2),  # a stack of three and one of one, and then the last two
        ({"per_day": 1}, 2, 3),
        ({"ready": 5}, 2, 6),
    ],
)
def test_stacks_are_made_as_tall_as_the_saggars_allow(keys, bars, late):
    dated = order({"quantity": 6, "per_stack": 3, "due": 4} | keys, stock=(10,), per_day=2)
    slow = dated_plan(dated, [(bar(dated, "p0"), date(2027, 1, day)) for day in range(5, 11)])
    plan = restacked(slow, [], Budget(Stop(), 5))
    assert (plan.stock_used, plan.lateness) == (bars, late)


def test_restacking_takes_no_more_of_a_stock_than_there_is():
    stock = [{"length": 10, "cost": 3}, {"length": 10, "cost": 1, "available": 1}]
    dated = order({"quantity": 6, "per_stack": 3, "due": 9}, stock=stock)
    slow = one_a_day(dated, *[["p0"]] * 6)
    assert restacked(slow, [bar(dated, "p0", stock="s1")], Budget(Stop(), 5)).objective == 4
