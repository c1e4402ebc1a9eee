"""A saggar holds one piece, and may take days to come back. The first day is a Monday."""

from datetime import date

import pytest
from attrs import evolve

import cgpack
from cgpack.model import tally
from tests.support import job

START = date(2027, 1, 4)


def kiln(*items, places=5, per_day=3, rules=None, **schedule):
    """A wagon is one row of places."""
    plates = [{"diameter": 100, "per_stack": 12, "due": START} | item for item in items]
    return job("circles", (100 * places, 100), plates, {"start": START, "per_day": per_day} | schedule, **rules or {})


def fired(plan):
    assert cgpack.check_plan(plan) == [] and not any("fault" in note for note in plan.notes)
    return {day.date.day: tally.pieces_placed(tally.fired_on(plan.patterns, day)).total() for day in plan.days}


@pytest.mark.parametrize("rounds", [0, 10])
@pytest.mark.parametrize(
    ("item", "days", "lateness"),
    [
        ({"quantity": 60, "saggars": 24}, {4: 24, 5: 24, 6: 12}, 48),
        ({"quantity": 60, "saggars": 20}, {4: 20, 5: 20, 6: 20}, 60),  # a stack of 12, and one of 8
        ({"quantity": 12, "saggars": 5}, {4: 5, 5: 5, 6: 2}, 9),
        ({"quantity": 30, "saggars": 30}, {4: 30}, 0),
        ({"quantity": 30, "saggars": 30, "per_day": 2}, {4: 24, 5: 6}, 6),
        ({"quantity": 80, "saggars": 20, "saggar_days": 2}, {4: 20, 6: 20, 8: 20, 11: 20}, 260),
        ({"quantity": 60, "saggars": 20, "saggar_days": 3}, {4: 20, 7: 20, 11: 20}, 200),
    ],
)
def test_every_saggar_is_fired_as_soon_as_it_is_free(item, days, lateness, rounds):
    order = kiln(item, weekdays_off=["sat", "sun"])
    plan = cgpack.solve(order, rounds=rounds) if rounds else cgpack.solve(order, 0)
    assert (fired(plan), plan.lateness) == (days, lateness)
    assert not rounds or (plan.status, plan.objective) == ("optimal", len(days))


def test_shared_saggars_count_the_pieces_of_stacks_of_any_height():
    order = kiln({"quantity": 30, "saggar": "s", "saggars": 20}, {"quantity": 10, "per_stack": 4, "saggar": "s"})
    plan = cgpack.solve(order, rounds=10)
    assert fired(plan) == {4: 20, 5: 20} and (plan.objective, plan.status) == (2, "optimal")
    with pytest.raises(cgpack.InputError, match="differ in saggar_days: 1 for 'p0' and 2 for 'p1'"):
        kiln({"saggar": "s", "saggar_days": 1}, {"saggar": "s", "saggar_days": 2})


def test_stacks_are_cut_to_the_saggars_that_the_kiln_leaves_free():
    """With 13 saggars, 153 pieces need 12 days. A day has only two places, so its stacks must pair up well."""
    shared = {"saggar": "s", "saggars": 13, "due": None}
    urgent = {"quantity": 46, "ready": date(2027, 1, 6), "due": date(2027, 1, 10)}
    order = kiln(
        shared | {"quantity": 49, "per_stack": 6}, shared | {"quantity": 58}, shared | urgent, places=2, per_day=1
    )
    assert len(fired(cgpack.solve(order, rounds=20))) == 12


def test_the_bounds_hold_for_plans_with_short_stacks():
    """In full stacks of 12, two days would fire 24 of these 26, and a third wagon would be late."""
    plan = cgpack.solve(kiln({"quantity": 26, "saggars": 13, "due": date(2027, 1, 5)}), rounds=10)
    assert fired(plan) == {4: 13, 5: 13} and (plan.bound, plan.lateness_bound) == (2, 0)


def test_the_checker_counts_saggars_that_are_not_back():
    plan = cgpack.solve(kiln({"quantity": 40, "saggars": 20}), rounds=5)
    slower = kiln({"quantity": 40, "saggars": 39, "saggar_days": 2})
    assert cgpack.check_plan(plan, slower) == ["2027-01-05: 40 saggars of p0 are in use, and 39 are owned"]
    assert fired(cgpack.solve(slower, rounds=5, start_from=plan, keep_through="2027-01-05")) == {4: 20, 5: 20}
    assert fired(cgpack.solve(slower, rounds=5, start_from=plan)) == {4: 39, 6: 1}


def test_the_cause_of_lateness_names_the_saggars():
    plan = cgpack.solve(kiln({"quantity": 41, "saggars": 20, "saggar_days": 2, "due": date(2027, 1, 7)}), rounds=5)
    assert plan.notes == ("Late because the saggars on hand are too few: p0 (20 saggars, free again after 2 days).",)


def test_kept_days_still_hold_their_saggars():
    order = kiln({"quantity": 14, "saggars": 20, "saggar_days": 3})
    old, more = cgpack.solve(order, rounds=5), evolve(order, items=(evolve(order.items[0], quantity=40),))
    assert fired(cgpack.solve(more, rounds=10, start_from=old, keep_through=START)) == {4: 14, 5: 6, 7: 14, 8: 6}


def test_few_layouts_and_few_articles_leave_no_saggar_idle():
    plates = {"quantity": 60, "saggars": 20}
    assert fired(cgpack.solve(kiln(plates), rounds=10, max_patterns=1)) == {4: 20, 5: 20, 6: 20}
    assert cgpack.solve(kiln(plates, plates, rules={"items_per_pattern": 1}), 0).objective == 6


def test_a_filled_wagon_holds_no_more_than_there_are_saggars():
    assert fired(cgpack.fill(kiln({"saggars": 20}), rounds=3, count=2)) == {4: 20, 5: 20}


def test_boxes_may_be_stacks_on_a_calendar():
    """Surplus cannot simply be taken from under a box, and a stack of the height that is left need not exist."""
    sizes = [(50, 50, 50, 17), (30, 50, 60, 24)]
    boxes = [dict(zip(("length", "width", "height", "quantity"), size), per_stack=7, due=START) for size in sizes]
    order = job("boxes", (100, 100, 100), boxes, {"start": START, "per_day": 1})
    plan = cgpack.solve(order, rounds=8)
    assert sum(fired(plan).values()) == 41
    other = evolve(order, items=(evolve(order.items[0], name="new"),))
    assert fired(cgpack.solve(other, rounds=2, start_from=plan)) == {4: 17}
