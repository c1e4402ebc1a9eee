"""Kept days are history, and `booked` takes room from a schedule."""

import random
from datetime import date, timedelta

import pytest
from attrs import evolve

import cgpack
from cgpack.model import tally
from cgpack.model.firing.second_firings import FeedLedger
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.finish.calendar import dated_plan, dated_units, earliest_day
from cgpack.planning.reductions.past import without_units
from tests.support import job, run

MONDAY = date(2027, 1, 4)
WAGON = "--stock", "1600x1000,name=wagon", "--start", MONDAY, "--rounds", 3, "--plugins", "rows"


def by_day(plan):
    return {day.date.day: tally.pieces_placed(tally.fired_on(plan.patterns, day)).total() for day in plan.days}


def planned(folder, header, row, *flags, status=0):
    """Each call after the first keeps Monday. A wagon takes 15 stacks of 12."""
    order, plan = folder / "order.csv", folder / "plan.json"
    order.write_text(f"Article,Diameter,Per stack,Due,{header}\nDinner plate,320,12,2027-01-15,{row}\n")
    keeping = ("--start-from", plan, "--keep-through", MONDAY) if plan.exists() else ()
    result = run("solve", order, *WAGON, "--per-day", 1, *keeping, *flags, "-o", plan)
    assert result.exit_code == status
    assert cgpack.check_plan(cgpack.read_plan(plan)) == []
    return result.stderr if status else cgpack.read_plan(plan)


def test_fired_ware_is_not_taken_off_an_open_quantity_again(tmp_path):
    planned(tmp_path, "Qty open", 900)
    assert by_day(planned(tmp_path, "Qty open", 720)) == dict.fromkeys(range(4, 9), 180)


def test_the_same_table_of_open_quantities_still_lists_what_is_fired(tmp_path):
    planned(tmp_path, "Qty open", 900)
    assert sum(by_day(planned(tmp_path, "Qty open", 900)).values()) == 900


@pytest.mark.parametrize(("header", "quantity"), [("Qty open", 732), ("Quantity", 720), ("Quantity", 100)])
def test_quantities_in_doubt_are_asked_about(tmp_path, header, quantity):
    planned(tmp_path, header, 900)
    assert "give --quantities open" in planned(tmp_path, header, quantity, status=2)
    assert sum(by_day(planned(tmp_path, header, quantity, "--quantities", "open")).values()) == 180 + quantity
    assert sum(by_day(planned(tmp_path, header, quantity, "--quantities", "ordered")).values()) == max(quantity, 180)


def test_a_new_limit_holds_only_for_the_later_days(tmp_path):
    planned(tmp_path, "Quantity,per_day", "900,15")
    plan = planned(tmp_path, "Quantity,per_day", "900,12")
    assert by_day(plan) == {4: 180} | dict.fromkeys(range(5, 10), 144)
    assert "they are history" in plan.notes[0]


@pytest.mark.parametrize("flags", [("--start", "2027-01-05"), ("--days-off", MONDAY), ("--weekdays-off", "mon")])
def test_a_new_calendar_leaves_the_kept_day(tmp_path, flags):
    planned(tmp_path, "Quantity", 900)
    assert by_day(planned(tmp_path, "Quantity", 900, *flags)) == dict.fromkeys(range(4, 9), 180)


def test_after_a_new_rule_the_fired_ware_is_remembered_from_plan_to_plan(tmp_path):
    planned(tmp_path, "Quantity", 900)
    for _ in range(2):
        days = by_day(planned(tmp_path, "Quantity", 900, "--gap", 30))
        assert sum(days.values()) == 720 and 4 not in days


def bars(booked, **item):
    schedule = {"start": MONDAY, "per_day": 2, "booked": booked}
    return job("bars", (10,), [{"length": 5, "quantity": 6, "due": MONDAY} | item], schedule)


def test_booked_loads_take_their_day_s_room():
    plan = cgpack.solve(bars([{"date": MONDAY, "loads": 1}, {"date": "2027-01-05", "loads": 7}]), rounds=20)
    assert by_day(plan) == {4: 2, 6: 4} and (plan.lateness, plan.lateness_bound) == (8, 8)
    assert "more loads than the kiln takes" in cgpack.check_plan(cgpack.solve(bars([]), rounds=20), plan.job)[0]


def test_booked_saggars_are_needed_back_in_time():
    tuesday = {"date": "2027-01-05", "item": "p0", "stacks": 3, "pieces": 3}
    assert by_day(cgpack.solve(bars([tuesday], saggars=4, saggar_days=2), rounds=20)) == {4: 1, 6: 1, 7: 3, 8: 1}


def test_booked_stacks_count_towards_a_day_s_stacks():
    monday = {"date": MONDAY, "item": "p0", "stacks": 3, "pieces": 3}
    assert by_day(cgpack.solve(bars([monday], per_day=4), rounds=20)) == {4: 1, 5: 4, 6: 1}


@pytest.mark.parametrize(
    ("entry", "cause"),
    [({"item": "p9", "stacks": 1}, "has no item 'p9'"), ({"stacks": 1}, "an item together"), ({"load": 1}, "'loads'")],
)
def test_a_booking_that_means_nothing_is_refused(entry, cause):
    with pytest.raises(cgpack.InputError, match=cause):
        bars([{"date": MONDAY} | entry])


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_made_around_a_part_of_another_is_legal_together_with_it(seed):
    draw = random.Random(seed)
    limits = {"per_day": 3}, {"saggars": 7, "saggar_days": 3, "per_stack": 2}, {}
    items = [
        {"length": draw.randint(2, 6), "quantity": draw.randint(5, 20), "due": MONDAY + timedelta(draw.randint(0, 6))}
        | draw.choice(limits)
        for _ in range(3)
    ]
    whole = job("bars", (12,), items, {"start": MONDAY, "per_day": 3, "weekdays_off": ["wed"]})
    first = cgpack.solve(whole, 0)
    units = dated_units(first)
    fixed = draw.sample(units, len(units) // 2)
    taken = tally.pieces_placed(unit for unit, _ in fixed)
    left = tuple(evolve(item, quantity=item.quantity - taken[item.name]) for item in whole.items)
    around = evolve(whole, items=left, schedule=evolve(whole.schedule, booked=tuple(tally.as_booked(fixed))))
    rest = cgpack.solve(around, rounds=6)
    both = dated_plan(whole, [*fixed, *dated_units(rest)], redraw=False)
    assert cgpack.check_plan(both) == [] and rest.lateness_bound <= first.lateness - dated_plan(whole, fixed).lateness


@pytest.mark.parametrize("kept", [1, 2, 3])
def test_kept_bisque_serves_its_glost_though_more_bisque_is_ordered(kept):
    items = [{"length": 10, "quantity": 4}, {"length": 10, "quantity": 2, "after": "p0", "due": MONDAY + timedelta(3)}]
    order = job("bars", (10,), items, {"start": MONDAY, "per_day": 1})
    first = cgpack.solve(order, rounds=8)
    plan = cgpack.solve(order, rounds=8, start_from=first, keep_through=MONDAY + timedelta(kept - 1))
    assert first.lateness == plan.lateness == 0


def test_a_glaze_that_is_finished_has_taken_its_share_of_the_kept_bisque():
    glazes = [{"length": 10, "quantity": quantity, "after": "p0"} for quantity in (2, 6)]
    order = job("bars", (10,), [{"length": 10, "quantity": 20}, *glazes], {"start": MONDAY, "per_day": 9})
    fired = ("p0", 7, 0), ("p1", 2, 1), ("p2", 1, 1)
    units = [(Pattern("s0", count, (Placement(name, 0),)), MONDAY + timedelta(day)) for name, count, day in fired]
    rest = without_units(order, units, start=MONDAY + timedelta(2))
    assert [feed.on_hand for feed in rest.feeds] == [7 - 1, 7 - 1 - 2]  # for p2 alone, and for both
    assert earliest_day(rest, rest.named["p2"]) == MONDAY + timedelta(2)


@pytest.mark.parametrize("seed", range(20))
def test_kept_days_leave_as_many_fired_pieces_waiting_as_there_are(seed):
    draw = random.Random(seed)
    items = [
        {"length": 10, "quantity": draw.randint(1, 6), "due": MONDAY + timedelta(draw.randint(0, 5))}
        | ({"after": f"p{draw.randrange(number)}", "wait_days": draw.randint(0, 2)} if number else {})
        for number in range(4)
    ]
    order = job("bars", (10,), items, {"start": MONDAY, "per_day": 2})
    first = cgpack.solve(order, 0)
    plan = cgpack.solve(order, rounds=3, start_from=first, keep_through=draw.choice(first.days).date)
    ledger = FeedLedger(order.feeds)  # unlike the checker, it gives no piece to two items
    for pattern, day in dated_units(plan):
        ledger.book(day, tally.pieces_placed([pattern]))
    assert plan.lateness <= first.lateness and not ledger.overdrawn()
