"""The steps of a pass through the days, on bars that hold three pieces. The first day is Monday the 4th."""

import math

import numpy as np
import pytest

from cgpack.engine.budget import Budget
from cgpack.planning.searches.scheduled.daily import passes
from cgpack.planning.searches.scheduled.daily.adapting import surviving_loads
from cgpack.planning.searches.scheduled.daily.bookings import Bookings
from cgpack.planning.searches.scheduled.daily.flow import FlowProgram
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.daily.loosening import has_few_late, loosened, without_emptiest
from cgpack.planning.searches.scheduled.daily.one_pass import DayByDay
from cgpack.planning.searches.scheduled.daily.packing import Packer, _starts
from cgpack.planning.searches.scheduled.daily.passes import Passes
from cgpack.planning.searches.scheduled.daily.runs import choose_run
from cgpack.planning.searches.scheduled.daily.shares import Shares
from cgpack.planning.searches.scheduled.merging import Merger
from cgpack.plugin import Stop
from tests.engine.by_hand import column, word_of
from tests.planning.searches.scheduled.test_by_hand import by_hand, order
from tests.planning.support import context
from tests.support import job


def kiln_of(*items, **keys):
    return Kiln(order(*items, **keys), context())


def loads_of(kiln, *days):
    """A day is its bars, as words with spaces between."""
    loads = {}
    for day, bars in enumerate(days):
        for word in bars.split():
            load = day, column(kiln.sources[0], word)
            loads[load] = loads.get(load, 0) + 1
    return loads


def days_of(loads):
    days = [[] for _ in range(1 + max(day for day, _ in loads))]
    for (day, each), count in loads.items():
        days[day] += [word_of(each.source.pool, each.index)] * count
    return tuple(" ".join(sorted(bars)) for bars in days)


def thirds(kiln):
    return np.full((1, len(kiln.footprints)), 1 / 3)


def flow_of(bookings, today=0):
    return FlowProgram(bookings, thirds(bookings.kiln), today).solve(today, Stop())


@pytest.mark.parametrize(("rush", "material"), [(True, "a"), (False, "b")])
def test_a_day_s_last_unit_goes_to_the_last_piece_of_a_rush_order(rush, material):
    items = {"quantity": 1, "due": 4, "material": "a", "rush": rush}, {"quantity": 9, "due": 4, "material": "b"}
    bookings = Bookings(kiln := kiln_of(*items))
    flow = FlowProgram(bookings, shares := np.array([[0.1, 1 / 3]]), 0).solve(0, Stop())
    run = choose_run(bookings, flow, shares, 0)
    assert [kiln.formulation.lots[lot].item.material for lot in kiln.lots_of[run.source]] == [material]


def test_a_share_is_the_room_or_the_weight_over_the_fill_that_was_last_reached():
    items = {"quantity": 9}, {"quantity": 9, "length": 5, "weight": 4}
    kiln = kiln_of(*items, stock={"length": 30, "max_weight": 10})
    shares = Shares(kiln)
    assert shares.table()[0] == pytest.approx([1 / 3 / 0.85, 0.4 / 0.85])
    shares.observe(column(kiln.sources[0], "AAA"), 1)
    shares.observe(column(kiln.sources[0], "AA"), 3)
    shares.learn()
    assert shares.table()[0, 0] == pytest.approx(1 / 3 / (0.99 * 0.75))
    shares.learn_from(loads_of(kiln, "A", "AAA", "AAA"))
    assert shares.table()[0, 0] == pytest.approx(1 / 3 / 0.99)


def test_the_flow_pours_urgent_ware_first_and_prices_the_day_that_is_full():
    # A day takes 2 - 0.15 bars, which is 5.55 pieces, so 0.45 of the six urgent ones are a day late.
    flow = flow_of(Bookings(kiln_of({"quantity": 6, "due": 4}, {"quantity": 3, "due": 9}, per_day=2)))
    assert flow.footprints[0, :, :3] == pytest.approx(np.array([[5.55, 0.45, 0], [0, 3, 0]]))
    assert (flow.lateness, flow.last_period) == (pytest.approx(0.45), 1)
    assert flow.rents[0, :3] == pytest.approx([31, 1, 1], abs=0.1)  # a bar, and three piece-days at 10 each


@pytest.mark.parametrize(
    ("item", "pieces", "late"),
    [
        ({"ready": 6}, [0, 0, 4, 0], 8),
        ({"per_day": 3}, [3, 1, 0, 0], 1),
        ({"saggars": 2, "saggar_days": 2}, [2, 0, 2, 0], 4),
        ({"quantity": 8, "per_stack": 2, "saggars": 7}, [3, 1, 0, 0], 2),  # only whole stacks are fired
    ],
)
def test_the_flow_waits_for_ware_and_for_saggars(item, pieces, late):
    flow = flow_of(Bookings(kiln_of({"quantity": 4, "due": 4} | item, per_day=5)))
    assert [*flow.footprints[0, 0, :4], flow.lateness] == pytest.approx([*pieces, late])


def test_the_flow_leaves_out_what_is_booked_and_counts_its_lateness():
    kiln = kiln_of({"quantity": 5, "due": 4})
    flow = flow_of(Bookings(kiln, loads_of(kiln, "", "AAA")))
    assert [*flow.footprints[0, 0, :3], flow.lateness] == pytest.approx([2, 0, 0, 3])
    flow = flow_of(Bookings(kiln, loads_of(kiln, "", "AAA")), today=1)
    assert [*flow.footprints[0, 0, :2], flow.lateness] == pytest.approx([0, 2, 7])


@pytest.mark.parametrize(
    ("items", "days", "each_day"),
    [
        ([{"quantity": 90, "due": 30}], 3, 2),
        ([{"quantity": 2, "due": 30}], 1, 1),
        ([{"quantity": 90, "due": 30, "per_day": 5}], 3, 1),
    ],
)
def test_a_layout_runs_for_as_long_as_there_is_ware_to_fill_it(monkeypatch, items, days, each_day):
    monkeypatch.setattr("cgpack.planning.searches.scheduled.daily.runs.LEAST_CHOSEN", 0.9)
    bookings = Bookings(kiln_of(*items, per_day=2))
    run = choose_run(bookings, flow_of(bookings), thirds(bookings.kiln), 0)
    assert (run.days, run.each_day) == (range(days), each_day)


@pytest.mark.parametrize(
    ("dates", "before", "after"),
    [
        ((9, 9), ("AA", "B"), ("AAB",)),
        ((9, 4), ("B", "AA"), None),  # B would be late in the second bar
        ((9, 4), ("AAA B", "AA"), ("AAB", "AAA")),  # so an A makes way for it
        ((4, 4), ("AAA B", "AA"), None),  # unless that would be late too
        ((9, 9), ("AAA", "B"), None),
    ],
)
def test_a_thin_unit_is_merged_into_others_where_nothing_gets_later(dates, before, after):
    items = [{"quantity": "".join(before).count(letter), "due": due} for letter, due in zip("AB", dates)]
    kiln = kiln_of(items[0], items[1] | {"length": 9.9}, per_day=2)
    merged = Merger(kiln, Packer(context(), False), thirds(kiln), Stop()).merged(loads_of(kiln, *before))
    assert (merged and days_of(merged)) == after


@pytest.mark.parametrize(
    ("due", "before", "after"),
    [
        (9, ("AAA", "AA", "AAA"), ("AAA", "", "AAA")),
        (5, ("AAA", "AAA", "AAA"), ("AAA", "AAA")),
    ],
)
def test_loads_that_are_part_filled_or_late_are_packed_again(due, before, after):
    kiln = kiln_of({"quantity": "".join(before).count("A"), "due": due}, per_day=3)
    loads = loads_of(kiln, *before)
    assert has_few_late(kiln, loads) == (due == 5)
    assert days_of(loosened(kiln, loads, thirds(kiln), Stop())) == after


def test_the_eight_emptiest_units_are_given_up():
    kiln = kiln_of({"quantity": 23}, per_day=4)
    loads = loads_of(kiln, "AAA A A A", "AAA AA AA AA", "AAA AA AA")
    assert days_of(without_emptiest(kiln, loads, thirds(kiln), np.random.default_rng(0))) == ("AAA", "AAA", "AAA")


def test_the_last_of_the_time_goes_to_the_best_pass_s_emptiest_units(monkeypatch):
    monkeypatch.setattr(passes, "_is_last", lambda *_: True)
    kiln, plans, given = kiln_of({"quantity": 31, "due": 20}, per_day=20), [], []
    monkeypatch.setattr(passes, "without_emptiest", lambda *all: given.append(all[1]) or without_emptiest(*all))
    Passes(kiln, context(), 0).run({}, Budget(Stop()), plans.append, lambda _: len(plans) >= 3)
    assert [plan.stock_used for plan in plans] == [11] * 3 and [sum(loads.values()) for loads in given] == [11] * 2


def test_a_new_plan_is_not_made_by_mending_the_adapted_one(monkeypatch):
    monkeypatch.setattr(passes, "_is_last", lambda *_: True)
    kiln, plans = kiln_of({"quantity": 27, "due": 20}, per_day=20), []
    planner = Passes(kiln, context(), 0)
    planner.adapt(loads_of(kiln, *["AAA"] * 9), Budget(Stop()), lambda _: None)
    planner.run({}, Budget(Stop()), plans.append, lambda _: bool(plans))
    assert len(plans[0].days) == 1


def test_the_pass_to_mend_is_the_cheapest_with_nothing_late():
    kiln = kiln_of({"quantity": 8, "due": 5}, per_day=4)
    mender = Passes(kiln, context(), 0)
    for days in ("AA AA AA AA",), ("AAA AAA", "AA"), ("AA AA", "AA AA"), ("AAA AAA", "", "AA"):
        mender._pass(loads_of(kiln, *days), Budget(Stop(0)), Budget(Stop()), lambda _: None)
    assert days_of(mender._on_time) == ("AAA AAA", "AA")


@pytest.mark.parametrize(
    ("kind", "part", "starts"),
    [("circles", {"diameter": 10}, [3, 2, 1]), ("shapes", {"outline": [(0, 0), (10, 0), (0, 10)]}, [3])],
)
def test_a_search_gets_the_best_layouts_first_and_for_true_shapes_only_the_best(kind, part, starts):
    given = job(kind, (40, 40), [part | {"quantity": 3}], {"start": "2027-01-04", "per_day": 1})
    pool = Kiln(given, context()).sources[0].pool
    for count in (1, 3, 2):
        pool.grid(0, count)
    assert [len(layout.spots) for layout in _starts(pool, np.array([1]), np.array([3]))] == starts


def test_ware_that_can_wait_makes_room_for_a_rush_order():
    kiln = kiln_of({"quantity": 6, "due": 9}, {"quantity": 2, "due": 4})
    assert days_of(loosened(kiln, loads_of(kiln, "AAA", "AAA"), thirds(kiln), Stop())) == ("", "AAA")


@pytest.mark.parametrize(
    ("item", "per_day", "kept"),
    [
        ({}, 2, ("AAA AAA", "AAA")),
        ({"quantity": 5}, 2, ("AA AAA",)),
        ({}, 1, ("AAA", "AAA")),
        ({"ready": 5}, 2, ("", "AAA")),
        ({"per_day": 4}, 2, ("A AAA", "AAA")),
    ],
)
def test_an_earlier_plan_s_loads_keep_their_days_as_far_as_the_order_allows(item, per_day, kept):
    old = by_hand(order({"quantity": 9}, per_day=2))
    assert days_of(surviving_loads(kiln_of({"quantity": 9} | item, per_day=per_day), old)) == kept


def test_a_pass_that_is_told_to_end_keeps_what_it_has_booked():
    bookings = Bookings(kiln := kiln_of({"quantity": 30, "due": 4}))
    one_pass = DayByDay(bookings, Packer(context(), False), Shares(kiln), Stop())
    assert not one_pass.complete(Budget(Stop(0)), lambda: bool(bookings.loads))
    assert set(days_of(bookings.loads)) == {"AAA"} and bookings.left.any()


@pytest.mark.parametrize(("due", "rounds", "is_brief"), [(4, math.inf, True), (9, math.inf, False), (4, 50, False)])
def test_against_the_clock_merging_is_brief_while_ware_is_late(monkeypatch, due, rounds, is_brief):
    seconds = []
    monkeypatch.setattr(Merger, "merged", lambda merger, _: seconds.append(merger._stop.remaining()))
    passes = Passes(kiln_of({"quantity": 6, "due": due}), context(), 0)
    passes.run({}, Budget(Stop(10_000), rounds), lambda _: None, lambda done: done == 1)
    assert (seconds[0] < 1000) == is_brief


@pytest.mark.parametrize(("hand_pace", "lateness"), [(90, [3 * 1 + 2 * 2]), (110, [])])
def test_the_hand_rule_finishes_a_pass_and_none_begins_that_would_be_all_its_own(monkeypatch, hand_pace, lateness):
    # Five pieces are left, each at twice the pace. The first day keeps its two, and then come three and two.
    monkeypatch.setattr("cgpack.planning.searches.scheduled.daily.passes.OVERTIME", 0)
    monkeypatch.setattr(DayByDay, "complete", lambda *_: False)
    kiln, plans = kiln_of({"quantity": 7, "due": 4}), []
    passes = Passes(kiln, context(), hand_pace)
    passes.run(loads_of(kiln, "AA"), Budget(Stop(1000)), plans.append, lambda done: done == 1)
    assert [plan.lateness for plan in plans[:1]] == lateness
