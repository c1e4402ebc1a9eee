"""The steps that search again, and the bounds that need no search."""

from datetime import date

import pytest
from attrs import evolve

import cgpack
from cgpack.engine.budget import Budget
from cgpack.planning.finish.plans import Bounds
from cgpack.planning.reductions.components import Components
from cgpack.planning.searches.geometric import GeometricBounds
from cgpack.planning.searches.planner import SearchState
from cgpack.planning.searches.scheduled.bounds import cost_by_saggars, lateness_bound
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.steps import proportions
from cgpack.planning.steps.in_turn import search_in_turn
from cgpack.planning.steps.least_material import has_ties, shaded
from cgpack.plugin import Stop
from tests.planning.support import context
from tests.support import job

MONDAY = {"start": "2027-01-04", "per_day": 1}


class Recording:
    """It uses half of the rounds that it is given."""

    def __init__(self, order, log, ended=False):
        self.job, self._log, self._ended = order, log, ended

    def state(self):
        return SearchState(1, ended=self._ended)

    def improve(self, budget):
        self._log.append((len(self.job.items), budget.rounds))
        for _ in range(budget.rounds // 2):
            budget.spend_round()


def test_components_get_time_by_their_items_and_then_what_is_left():
    log, components = [], Components(job("bars", (10,), []), context())
    orders = [job("bars", (10,), [(n + 1, 1) for n in range(items)]) for items in (1, 2, 3)]
    components.planners = [Recording(order, log, ended=len(order.items) == 2) for order in orders]
    search_in_turn(components, Budget(Stop(), 80))
    # A quarter of 80; the 70 that are left; a quarter of 35, rounded up; and the 31 that are left.
    assert log == [(1, 20), (3, 70), (1, 9), (3, 31)]


@pytest.mark.parametrize(
    ("stock", "schedule", "ties"),
    [
        ([(10,), (12,)], None, True),
        ([(10,), (12,)], MONDAY, False),
        ([(10,), (10,)], None, False),
        ([(10,), {"length": 12, "cost": 2}], None, False),
    ],
)
def test_only_stocks_of_one_cost_and_two_sizes_tie(stock, schedule, ties):
    assert has_ties(job("bars", stock, [(4, 1)], schedule)) == ties


def test_shades_add_up_to_less_than_one_step_of_cost():
    # Costs go in steps of 2. With up to 99 units, the longest bar gains a hundredth of that.
    order = job("bars", [{"length": 5, "cost": 4}, {"length": 10, "cost": 4}, {"length": 8, "cost": 6}], [(4, 1)])
    assert [stock.cost for stock in shaded(order, 99).stock] == [4.01, 4.02, 6.016]
    assert [stock.cost for stock in shaded(order, 100).stock] == [4.001, 4.002, 6.0016]


def test_the_shorter_of_two_bars_of_one_cost_is_taken():
    plan = cgpack.solve(job("bars", [(12,), (9,)], [(4, 5)]), rounds=20)
    assert sorted((pattern.stock, len(pattern.placements)) for pattern in plan.patterns) == [("s0", 3), ("s1", 2)]


HALVES = job("bars", (12,), [{"length": 1, "share": 0.5}, {"length": 3, "share": 0.5}])


def test_shares_are_caps_for_an_assumed_total():
    assert [item.quantity for item in proportions.capped(HALVES, 7).items] == [4, 4]
    free = evolve(HALVES, items=(evolve(HALVES.items[0], quantity=2), evolve(HALVES.items[1], share=None)))
    assert [item.quantity for item in proportions.capped(free, 7).items] == [2, None]


def test_the_largest_total_is_what_the_room_could_take_under_its_own_caps():
    # The rooms are 12 + 1 and 4 + 1. From 13, the totals that fit fall to 9, 8 and 7: four small ones, and 3.46 large.
    assert proportions.largest_total(HALVES, 1) == 7


def test_fill_in_proportion():
    plan = cgpack.fill(HALVES, rounds=30)
    assert (plan.objective, plan.status) == (12, "optimal")  # three of each
    assert 0 < cgpack.fill(HALVES, 0).objective <= 1 + 3  # with no search, at most one of each


@pytest.mark.parametrize("share", [{}, {"share": 0.4}])
def test_fill_has_a_plan_with_no_search_though_more_layers_are_wanted_than_go_in(share):
    """The basket takes one layer of one part."""
    items = [{"length": 10, "width": 10, "height": height, "quantity": 3} | share for height in (5, 6)]
    plan = cgpack.fill(job("rectangles", {"length": 10, "width": 10, "height": 9}, items), 0)
    assert [len(pattern.placements) for pattern in plan.patterns] == [1] and cgpack.check_plan(plan) == []


def test_shares_from_quantities():
    order = proportions.with_shares_from_quantities(job("bars", (12,), [(1, 3), (3, 1)]))
    assert [item.share for item in order.items] == [0.75, 0.25]


def test_geometry_bounds_each_component_by_itself():
    # By length alone, 24 and 12 need three bars and two. But no two sixes share a bar.
    items = [{"length": 6, "quantity": 4, "material": "a"}, {"length": 4, "quantity": 3, "material": "b"}]
    geometry = GeometricBounds(job("bars", (10,), items), context())
    assert geometry.bounds(0).objective >= 3 + 2
    geometry.tighten(1, Stop())
    assert geometry.bounds(0) == Bounds(4 + 2)


def dated(**item):
    return job("bars", (10,), [{"length": 5, "quantity": 6, "due": date(2027, 1, 4)} | item], MONDAY)


def test_geometry_bounds_a_schedule_too():
    # Two a day: two are a day late, and two are two days late.
    geometry = GeometricBounds(dated(), context())
    geometry.tighten(3, Stop())
    assert geometry.bounds(0) == Bounds(3, lateness=2 + 4)


@pytest.mark.parametrize(
    ("item", "horizon", "lateness"),
    [
        ({}, 3, 2 + 4),
        ({}, 1, 4),  # from the second day on, nothing limits them
        ({"due": date(2027, 1, 6)}, 3, 0),
        ({"ready": date(2027, 1, 5)}, 4, 2 + 4 + 6),
        ({"per_day": 1}, 6, 1 + 2 + 3 + 4 + 5),
        ({"saggars": 2, "saggar_days": 2}, 6, 2 * 2 + 2 * 4),
    ],
)
def test_the_bound_on_lateness(item, horizon, lateness):
    assert lateness_bound(Kiln(dated(**item), context()), horizon, Stop()) == lateness


def test_weight_can_be_what_makes_ware_late():
    item = {"length": 1, "weight": 5, "quantity": 4, "due": "2027-01-04"}
    order = job("bars", {"length": 10, "max_weight": 10}, [item], MONDAY)
    assert lateness_bound(Kiln(order, context()), 2, Stop()) == 2


def test_no_unit_holds_more_than_there_are_saggars():
    stock = [{"length": 100, "cost": 3}, {"length": 200, "cost": 5}]
    assert cost_by_saggars(job("bars", stock, [{"length": 1, "quantity": 9, "saggars": 4}], MONDAY)) == 3 * 3
    assert cost_by_saggars(job("bars", stock, [{"length": 1, "quantity": 9, "per_day": 4}], MONDAY)) == 0
