"""From units to a plan: the listing, the calendar, and the causes of lateness. Bars are 10 long."""

from datetime import date

import pytest
from attrs import evolve

import cgpack
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.finish.assembly import Queue, closed_up
from cgpack.planning.finish.calendar import (
    dated_plan,
    days_spanned,
    earliest_days,
    in_an_endless_kiln,
    with_days_of,
    within_saggars,
)
from cgpack.planning.finish.causes import causes_of_lateness
from cgpack.planning.finish.goals import finish_fill
from cgpack.planning.finish.listing import list_patterns
from cgpack.planning.finish.ranking import rank
from tests.planning.support import bar, plan_of
from tests.support import job


def jan(day):
    return date(2027, 1, day)


def dated(*items, per_day=2, **more):
    items = [{"length": 5, "quantity": 4} | item for item in items]
    return job("bars", (10,), items, {"start": jan(4), "per_day": per_day} | more)


def test_a_queue_hands_out_runs():
    queue = Queue()
    queue.put("a", 7)
    queue.put("b", 1)
    assert queue.repeats(2) == 3
    assert [queue.take(5), queue.take(5), queue.take(5), queue.take(5)] == [("a", 5), ("a", 2), ("b", 1), (None, 0)]


def test_a_layer_that_lost_its_tallest_part_sinks_the_ones_above():
    items = [{"length": 5, "width": 5, "height": height} for height in (2, 3)]
    order = job("rectangles", (10, 10, 20), items, spacer=1)
    parts = Placement("p0", 0, 0, 4, 5, 5), Placement("p1", 0, 0, 12, 5, 5)
    assert [(part.z, part.height) for part in closed_up(order, parts, order.stock[0])] == [(0, 2), (3, 3)]


DISCS = job("circles", (30, 10), [(10, 9), (8, 9)])


def wagon(*places, count=1):
    return Pattern("s0", count, tuple(Placement(name, x, 5) for name, x in places))


def test_units_with_the_same_parts_are_one_line_unless_their_drawings_must_stay():
    units = [wagon(("p0", 5), ("p1", 15)), wagon(("p1", 5), ("p0", 15), count=2)]
    patterns, lines = list_patterns(DISCS, units)
    assert (patterns, lines) == ((evolve(units[0], count=3),), [0, 0])
    assert list_patterns(DISCS, units, redraw=False) == ((units[1], units[0]), [1, 0])  # the most used comes first


@pytest.mark.parametrize(("redraw", "short_of", "x"), [(True, 0, 15), (False, None, 25)])
def test_a_unit_with_fewer_parts_is_redrawn_as_a_short_load(redraw, short_of, x):
    (_, short), _ = list_patterns(DISCS, [wagon(("p0", 5), ("p1", 15)), wagon(("p1", 25))], redraw)
    assert (short.short_of, short.placements[0].x) == (short_of, x)


def test_a_box_is_never_redrawn_since_it_may_rest_on_one_that_is_left_out():
    order = job("boxes", (1, 1, 2), [(1, 1, 1, 1), {"length": 1, "width": 1, "height": 0.5, "quantity": 2}])
    lid = Placement("p1", 0, 0, 1, 1, 1, 0.5)
    units = [Pattern("s0", 1, (Placement("p0", 0, 0, 0, 1, 1, 1), lid)), Pattern("s0", 1, (evolve(lid, z=0),))]
    assert list_patterns(order, units)[0] == tuple(units)


def test_lower_stacks_in_the_same_places_are_a_short_load():
    order = job("bars", (10,), [{"length": 10, "quantity": 5, "per_stack": 3}])
    low, high = (Pattern("s0", 1, (Placement("p0", 0, length=10, holds=holds),)) for holds in (2, 3))
    assert list_patterns(order, [low, high])[0] == (high, evolve(low, short_of=0))


def days_of(order, *units):
    dated_units = earliest_days(order, [(unit, 0) for unit in units])
    return [(unit.placements[0].item, unit.count, day.day) for unit, day in dated_units]


def test_units_fill_the_days_by_due_date_and_wait_until_they_are_ready():
    order = dated({"due": jan(9)}, {"due": jan(8)}, {"due": jan(7), "ready": jan(5)}, per_day=3)
    units = bar(order, "p0", count=4), bar(order, "p1"), bar(order, "p2", count=2)
    assert days_of(order, *units) == [("p2", 2, 5), ("p1", 1, 4), ("p0", 2, 4), ("p0", 1, 5), ("p0", 1, 6)]


def test_of_two_units_with_one_due_date_that_with_more_such_pieces_goes_first():
    order = dated({"due": jan(4)}, {"due": jan(9)}, per_day=1)
    assert earliest_days(order, [(bar(order, "p0", "p1"), 0), (both := bar(order, "p0", "p0"), 0)])[0] == (both, jan(4))


def test_units_wait_for_their_saggars():
    order = dated({"saggars": 4, "saggar_days": 2, "quantity": 8}, per_day=9)
    assert days_of(order, bar(order, "p0", "p0", count=3), bar(order, "p0")) == [
        ("p0", 2, 4),
        ("p0", 1, 6),
        ("p0", 1, 6),
    ]
    order = dated({"per_day": 4, "quantity": 8}, per_day=9)
    assert days_of(order, bar(order, "p0", "p0", count=2), bar(order, "p0")) == [("p0", 2, 4), ("p0", 1, 5)]


@pytest.mark.parametrize(("saggars", "enough"), [(2, True), (1, False)])
def test_one_unit_needs_saggars_for_its_own_pieces_only(saggars, enough):
    order = dated({"saggars": saggars})
    assert within_saggars(order, bar(order, "p0", "p0", count=2)) == enough


def test_a_plan_spans_its_firing_days_used_or_not_and_adds_up_a_day_s_loads():
    order = dated({}, days_off=[jan(5)])
    plan = dated_plan(order, [(bar(order, "p0", "p0"), jan(7))] * 2)
    assert days_spanned(plan) == 3 and plan.days[0].loads[0].count == 2 and cgpack.check_plan(plan) == []
    assert rank(dated_plan(order, [(bar(order, "p0", "p0", count=2), jan(6))])) < rank(plan)


@pytest.mark.parametrize(("day", "status"), [(4, "optimal"), (5, "feasible")])
def test_a_late_calendar_makes_no_plan_optimal(day, status):
    order = dated({"due": jan(4)})
    plan = evolve(plan_of(order, unit := bar(order, "p0"), goal="fill"), status="optimal")
    assert with_days_of(plan, dated_plan(order, [(unit, jan(day))])).status == status


@pytest.mark.parametrize(
    ("item", "short_stacks", "firings"),
    [
        ({"saggars": 5}, True, [(4, 5), (5, 5), (6, 1)]),
        ({"saggars": 5}, False, [(4, 3), (5, 3), (6, 3), (7, 2)]),
        ({"per_day": 2, "ready": jan(6)}, True, [(6, 6), (7, 5)]),
        ({"saggars": 11}, False, [(4, 9), (5, 2)]),  # the last two take the saggars of a full stack
        ({}, False, [(4, 11)]),
    ],
)
def test_an_endless_kiln_is_held_up_only_by_dates_and_saggars(item, short_stacks, firings):
    order = dated({"quantity": 11, "per_stack": 3} | item)
    assert [(day.day, n) for _, day, n in in_an_endless_kiln(order, order.items, lambda _: 3, short_stacks)] == firings


def test_in_an_endless_kiln_the_earlier_due_date_gets_shared_saggars_first():
    order = dated(*({"saggar": "S", "per_day": 2, "quantity": 2, "due": jan(due)} for due in (9, 8)))
    firings = in_an_endless_kiln(order, order.items, lambda _: 1)
    assert [(item.name, day.day) for item, day, _ in firings] == [("p1", 4), ("p0", 5)]


def causes(order, lateness_bound=0):
    """Of the plan that fires everything on the 20th."""
    plan = dated_plan(order, [(bar(order, item.name, count=item.quantity), jan(20)) for item in order.items])
    return " ".join(causes_of_lateness(evolve(plan, lateness_bound=lateness_bound)))


@pytest.mark.parametrize(
    ("item", "words"),
    [
        ({"due": jan(3)}, "before the first firing day: p0."),
        ({"due": jan(5), "ready": jan(6)}, "not ready in time"),
        ({"due": jan(5), "per_day": 2}, "No cause is proved"),
        ({"due": jan(5), "per_day": 2, "quantity": 5}, "too few: p0 (2 a day)."),
        ({"due": jan(5), "per_day": 2, "quantity": 8, "per_stack": 2}, "No cause is proved"),
        ({"due": jan(5), "saggars": 2}, "No cause is proved"),
        ({"due": jan(5), "saggars": 1}, "too few: p0 (1 saggars)."),
        ({"due": jan(5), "saggars": 3, "saggar_days": 2}, "too few: p0 (3 saggars, free again after 2 days)."),
    ],
)
def test_a_cause_is_stated_only_where_it_holds_for_every_plan(item, words):
    assert words in causes(dated(item))


@pytest.mark.parametrize(
    ("first", "second", "named"),
    [
        ({}, {}, "p0 (3 a day), p1 (3 a day)."),  # eight stacks, and two days of three
        ({}, {"due": jan(6)}, None),
        ({"due": jan(6), "ready": jan(5)}, {"due": jan(6), "ready": jan(5)}, "p0 (3 a day), p1 (3 a day)."),
        ({"due": jan(6), "ready": jan(5)}, {"due": jan(6)}, None),
    ],
)
def test_items_that_share_saggars_can_be_too_many_together(first, second, named):
    shared = {"saggar": "S", "per_day": 3, "due": jan(5)}
    words = causes(dated(shared | first, shared | second))
    assert f"here it is: {named}" in words if named else "too few" not in words


def test_what_the_bound_has_beyond_an_endless_kiln_is_the_kiln_s():
    # There, each of the four would be one day late.
    assert "at least 3 piece-days of the lateness come from the kiln's capacity" in causes(dated({"due": jan(3)}), 7)
    assert "capacity" not in causes(dated({"due": jan(3)}), 4)


@pytest.mark.parametrize(("count", "notes"), [(1, []), (3, ["2 of the 3 units stay empty"])])
def test_fill_says_how_many_units_stay_empty(count, notes):
    order = job("bars", (10,), [(5, 2)])
    plan = evolve(plan_of(order, bar(order, "p0", "p0"), goal="fill"), stock_limit=count)
    assert [note.partition(":")[0] for note in finish_fill(plan, order).notes] == notes


@pytest.mark.parametrize(("holds", "finished"), [((1, 1), [2, 2]), ((2, 1), [2, 1])])
def test_the_stacks_of_an_earlier_fill_stay_as_they_are(holds, finished):
    order = job("bars", (10,), [{"length": 5, "per_stack": 2}])
    parts = tuple(Placement("p0", 5 * n, length=5, holds=each) for n, each in enumerate(holds))
    plan = evolve(plan_of(order, Pattern("s0", 1, parts), goal="fill"), stock_limit=1)
    assert [part.holds for part in finish_fill(plan, order).patterns[0].placements] == finished
