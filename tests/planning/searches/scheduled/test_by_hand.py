"""A schedule's periods, bounds, bookings and hand rule, on calendars of a few days. The first day is Monday the 4th."""

from itertools import count

import pytest

from cgpack.engine.master.program import Row
from cgpack.model.space import Zone
from cgpack.planning.formulate.lots import lots_of
from cgpack.planning.searches.scheduled.bounds import cost_by_saggars, lateness_bound
from cgpack.planning.searches.scheduled.daily.bookings import Bookings
from cgpack.planning.searches.scheduled.daily.hand_rule import _covers_any, complete_by_hand
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.periods import CalendarConstraints, period_starts
from cgpack.planning.searches.scheduled.short_stacks import full_stack, with_short_stacks
from cgpack.plugin import Stop
from tests.planning.support import context
from tests.support import job


def order(*items, stock=(30,), per_day=1, kind="bars", **rules):
    """A bar holds three pieces. Dates are days of the month."""
    dated = [{k: f"2027-01-{v:02}" if k in ("due", "ready") else v for k, v in item.items()} for item in items]
    return job(
        kind, stock, [{"length": 10} | item for item in dated], {"start": "2027-01-04", "per_day": per_day}, **rules
    )


@pytest.mark.parametrize(
    ("items", "keys", "late"),
    [
        ([{"quantity": 9, "due": 4}], {}, 9),  # three are a day late, and three two days
        ([{"quantity": 9, "due": 4}], {"per_day": 2}, 3),
        ([{"quantity": 9, "due": 6}], {}, 0),
        ([{"quantity": 12, "due": 4, "per_stack": 2}], {}, 6),
        ([{"quantity": 6, "due": 4, "per_stack": 3}, {"quantity": 4, "due": 4}], {}, 3),  # the stacks go first
        ([{"quantity": 3, "due": 4, "ready": 6}], {}, 6),
        ([{"quantity": 3, "due": 6, "ready": 6}, {"quantity": 3, "due": 6, "ready": 6, "length": 9.9}], {}, 3),
        ([{"quantity": 3, "due": 4, "per_day": 1}], {}, 3),
        ([{"quantity": 4, "due": 4, "saggars": 2, "saggar_days": 3}], {}, 6),
        ([{"quantity": 4, "due": 4, "weight": 5}], {"stock": {"length": 30, "max_weight": 10}}, 2),
    ],
)
def test_the_bound_on_lateness_and_the_hand_rule_meet(items, keys, late):
    kiln = Kiln(order(*items, **keys), context())
    assert lateness_bound(kiln, 6, Stop()) == late
    assert (
        complete_by_hand(bookings := Bookings(kiln), Stop()) and bookings.lateness == bookings.plan().lateness == late
    )


def test_past_the_horizon_the_bound_knows_no_limits():
    assert lateness_bound(Kiln(order({"quantity": 9, "due": 4}), context()), 1, Stop()) == 6


def test_scarce_saggars_bound_the_cost():
    stock = [{"length": 99, "cost": 2}, {"length": 999, "cost": 3}]
    shared = [{"quantity": 4, "saggars": 3, "saggar": "a"}, {"quantity": 3, "saggar": "a"}]
    assert cost_by_saggars(order(*shared, stock=stock)) == 6 and cost_by_saggars(order({"per_day": 1})) == 0


@pytest.mark.parametrize(
    ("items", "on_time", "starts"),
    [
        ([{}], False, [0]),
        ([{"due": 5}, {"due": 8}], True, [0, 2, 5]),
        ([{"due": 5}, {"due": 8}], False, [0, 2, 3, 4, 5, 6]),
        ([{"due": 8, "ready": 6}, {"due": 4, "quantity": 0}], True, [0, 2, 5]),
        ([{"due": 6, "saggars": 1}], True, [0, 1, 2, 3]),
        ([{"due": 20}], True, [0, 6]),
    ],
)
def test_days_on_which_all_costs_the_same_are_one_period(items, on_time, starts):
    assert period_starts(order(*items), 6, on_time) == starts


def calendar(item, allowance, starts=(0, 2, 3), **keys):
    dated = order(item, **keys)
    rows = CalendarConstraints(dated, lots_of(dated, "solve"), starts, allowance)
    return rows, rows.lots[0]


def test_a_period_has_rows_for_the_kiln_for_what_is_not_ready_and_for_lateness():
    rows, lot = calendar({"quantity": 4, "per_stack": 2, "ready": 6, "due": 5}, 7, per_day=5)
    assert rows.rows[1:] == [Row(-10), Row(-5), Row(0), Row(-7)]
    assert [rows.unit_entries(rows.job.stock[0], period) for period in range(3)] == [{1: -1}, {2: -1}, {}]
    assert [rows.piece_entries(lot, 2, period) for period in range(3)] == [{0: 1, 3: -1}, {0: 1, 4: -2}, {0: 1, 4: -4}]


def test_with_no_allowance_one_piece_day_costs_more_than_all_the_stock():
    rows, _ = calendar({"quantity": 4, "due": 5}, None, stock=[{"length": 30, "cost": 2}, {"length": 40, "cost": 3}])
    assert (rows.most_cost, rows.rows[-1]) == (12, Row(0, slack=17, slack_cost=13))


def test_saggars_are_counted_in_stacks_and_rounded_up():
    rows, lot = calendar({"quantity": 20, "per_stack": 3, "saggars": 7, "due": 9}, 0, starts=(0, 1, 2))
    assert rows.stack_sizes(lot) == [3, 2] and rows.rows[3:5] == [Row(-3), Row(-3)] and rows.most_footprints(lot) == 3
    assert [rows.piece_entries(lot, 3, period) for period in range(3)] == [{0: 3, 3: -1}, {0: 3, 4: -1}, {0: 3}]
    item = {"quantity": 20, "per_stack": 3, "saggars": 7, "weight": 1}
    rows, lot = calendar(item, 0, stock={"length": 30, "max_weight": 9})
    assert rows.stack_sizes(lot) == [3, 2, 1] and rows.most_footprints(lot) == 7


@pytest.mark.parametrize(("due", "stacks"), [(5, [(12, 24), (8, 16)]), (7, [(12, 40)])])
def test_a_short_stack_is_made_only_where_full_ones_would_be_late(due, stacks):
    dated = order({"quantity": 40, "per_stack": 12, "saggars": 20, "due": due}, {"quantity": 30, "length": 9})
    lots = with_short_stacks(dated, lots_of(dated, "solve"))
    assert [(lot.item.per_stack, lot.quantity) for lot in lots] == [*stacks, (1, 30)]


def test_a_full_stack_is_what_the_strongest_usable_stock_bears():
    stock = [{"length": 30, "max_weight": 7}, {"length": 5}, {"length": 30, "available": 0}]
    dated = order({"quantity": 9, "per_stack": 5, "weight": 2}, stock=stock)
    assert full_stack(dated, lots_of(dated, "solve")[0]) == 3


def test_a_booking_takes_the_kiln_the_stock_and_the_saggars_until_it_is_taken_back():
    item = {"quantity": 9, "due": 4, "saggars": 5, "saggar_days": 2}
    kiln = Kiln(order(item, stock={"length": 30, "available": 4}, per_day=3), context())
    (source,), bookings = kiln.sources, Bookings(kiln)
    pair = source.column(source.pool.grid(0, 2))
    assert bookings.affords(pair, 1) == 2
    bookings.book(pair, [1], 2)
    assert (bookings.left.tolist(), bookings.lateness, bookings.stock_left, bookings.free_units(1)) == ([5], 4, [2], 1)
    assert [int(bookings.caps(day)[0]) for day in range(4)] == [1, 1, 1, 5]
    bookings.book(pair, [1], -2)
    assert (bookings.loads, bookings.lateness, bookings.free_supplies(range(2)).min()) == ({}, 0, 2)


def by_hand(dated):
    bookings = Bookings(Kiln(dated, context()))
    return bookings.plan() if complete_by_hand(bookings, Stop()) else None


def test_the_hand_rule_takes_the_cheapest_room_and_gives_up_when_the_stock_ends():
    stock = [{"length": 30, "cost": 3}, {"length": 60, "cost": 5, "available": 1}]
    assert sorted(p.stock for p in by_hand(order({"quantity": 9}, stock=stock)).patterns) == ["s0", "s1"]
    assert by_hand(order({"quantity": 9}, stock=stock[1:])) is None


def places(plan):
    return sorted((part.z, part.x, part.y) for part in plan.patterns[plan.days[0].loads[0].pattern].placements)


def test_the_hand_rule_sets_straight_rows_and_skips_a_post():
    stock = {"length": 23, "width": 23, "keep_out": [{"x": 13, "y": 13, "length": 2, "width": 2}]}
    items = [{"width": 10, "quantity": 2, "due": due} for due in (4, 5)]  # two, so that no grid can stand in
    plan = by_hand(order(*items, stock=stock, kind="rectangles", gap=1, margin=1))
    assert places(plan) == [(0, 1, 1), (0, 1, 12), (0, 12, 1)]


def test_the_hand_rule_ends_a_row_when_shared_saggars_run_out():
    """Monday's three are back on Wednesday, so Tuesday has one saggar for the two articles that wait."""
    first = {"quantity": 3, "saggar": "a", "saggars": 4, "saggar_days": 2, "due": 4}
    others = [{"quantity": 1, "saggar": "a", "due": due} for due in (5, 6)]
    bookings, asked = Bookings(Kiln(order(first, *others), context())), count()
    assert complete_by_hand(bookings, lambda: next(asked) > 9)
    assert [(day, bookings.kiln.contents(column).sum()) for day, column in bookings.loads] == [(0, 3), (1, 1), (2, 1)]


def test_an_urgent_box_goes_alone_when_the_one_under_it_has_no_saggar():
    """Monday's saggar is back on Wednesday, so Tuesday has only the other."""
    first = {"width": 10, "height": 15, "saggars": 2, "saggar_days": 2, "due": 4}
    urgent, bearer = {"length": 8, "width": 8, "height": 5, "due": 5}, {"width": 10, "height": 10, "due": 9}
    items = [{"quantity": 1, "saggar": "a"} | item for item in (first, urgent, bearer)]
    bookings = Bookings(kiln := Kiln(order(*items, stock=(10, 10, 15), kind="boxes"), context()))
    assert complete_by_hand(bookings, Stop())
    assert [kiln.contents(column).tolist() for _, column in bookings.loads] == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]


def test_a_tower_that_passes_its_saggars_keeps_its_floor_and_is_never_empty():
    top, bearer = {"length": 8, "width": 8, "height": 5, "saggars": 1}, {"width": 10, "height": 10}
    items = [{"quantity": 1, "saggar": "a"} | item for item in (top, bearer)]
    pool = Kiln(order(*items, stock=(10, 10, 15), kind="boxes"), context()).sources[0].pool
    tower, _ = next(pool.geometry.in_strips([1, 1]))
    assert len(tower.spots) == 2 and pool.row(pool.add(tower)).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("limit", "floors"), [({}, [0, 7, 14]), ({"max_layers": 2}, [0, 7]), ({"max_weight": 5}, [0, 7])]
)
def test_the_hand_rule_adds_shelves_while_the_height_and_the_weight_last(limit, floors):
    item, stock = {"width": 10, "height": 5, "weight": 2, "quantity": 6}, {"length": 10, "width": 10, "height": 19}
    plan = by_hand(order(item, stock=stock | limit, kind="rectangles", spacer=2, spacer_weight=1))
    assert places(plan) == [(z, 0, 0) for z in floors]


def test_the_hand_rule_keeps_the_gap_between_rows_and_the_margin_at_every_edge():
    """A fourth row would fit but for the last margin, and so would a third piece in each."""
    item, stock = {"width": 10, "quantity": 9}, {"length": 44.5, "width": 33.5}
    plan = by_hand(order(item, stock=stock, kind="rectangles", gap=1, margin=1))
    assert places(plan) == [(0, x, y) for x in (1, 12, 23) for y in (1, 12)]


@pytest.mark.parametrize(("heights", "spots"), [("equal", [(0, 0, 0), (5, 0, 0)]), ("mixed", [(0, 0, 0), (0, 10, 0)])])
def test_the_hand_rule_sets_lower_ware_beside_the_most_urgent_where_that_is_allowed(heights, spots):
    items = {"width": 10, "height": 5, "due": 4}, {"width": 10, "height": 3, "due": 9}
    stock = {"length": 20, "width": 10, "height": 9}
    assert places(by_hand(order(*items, stock=stock, kind="rectangles", layer_heights=heights))) == spots


@pytest.mark.parametrize(
    ("zone", "covers"),
    [
        (Zone(x=15, y=9, diameter=4), True),  # its centre is outside the part, which spans 10 to 20 both ways
        (Zone(x=21, y=15, diameter=4), True),
        (Zone(x=15, y=7, diameter=4), False),
        (Zone(x=0, y=0, length=11, width=11), True),
        (Zone(x=0, y=0, length=11, width=10), False),
    ],
)
def test_the_hand_rule_sees_a_zone_that_reaches_into_a_place(zone, covers):
    assert _covers_any((zone,), 10, 10, (10, 10)) == covers
