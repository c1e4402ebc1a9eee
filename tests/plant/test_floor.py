"""A load is planned, released, and then done or cancelled."""

from datetime import date, timedelta

import pytest

import cgpack
from tests.plant.support import MONDAY, by_day, kiln, lines, loads, plan, saw, store, table
from tests.support import mapping


def test_stock_is_reserved_and_then_used_up_and_leaves_remnants(tmp_path):
    plan(plant := saw(tmp_path))
    plant.release([1, 2])
    assert (lines(plant), store(plant)) == ({"p0": (6, 0, 0, 4, 2)}, {"bar": (8, 2)})
    assert "2 × remnant 2" in plant.done([1, 3])
    assert (lines(plant), store(plant)) == ({"p0": (6, 4, 0, 2, 0)}, {"bar": (6, 1), "remnant 2": (2, 0)})
    plant.cancel([2])
    assert (lines(plant), store(plant)) == ({"p0": (6, 4, 0, 0, 2)}, {"bar": (6, 0), "remnant 2": (2, 0)})
    assert list(loads(plant, "cancelled")) == [2]


def test_a_remnant_is_offered_to_the_next_plan_and_used_only_once(tmp_path):
    plan(plant := saw(tmp_path, [(4, 2)]))
    plant.done([1])
    plant.orders({"items": [{"name": "peg", "length": 2, "quantity": 1}]})
    assert [pattern.stock for pattern in plan(plant).patterns] == ["remnant 2"]
    plant.release([2])
    plant.orders({"items": [{"name": "pin", "length": 2, "quantity": 1}]})
    assert [pattern.stock for pattern in plan(plant).patterns] == ["bar"]
    plant.done([2, 3], remnants=False)
    assert store(plant) == {"bar": (6, 0), "remnant 2": (0, 0)}


def test_a_sheet_that_is_cut_to_a_calendar_leaves_a_remnant_too(tmp_path):
    sheet = {"name": "sheet", "length": 100, "width": 50, "available": 2}
    job = mapping("rectangles", sheet, [(30, 50, 1)], {"start": MONDAY, "per_day": 1})
    plan(plant := cgpack.Plant.new(tmp_path / "shear.plant", job))
    plant.done(through=MONDAY)
    assert store(plant) == {"sheet": (1, 0), "remnant 70x50": (1, 0)}


def test_wagons_come_back_and_a_free_end_is_no_stock(tmp_path):
    for name, left in (("wagon", 3), ("thing", 2)):
        job = mapping("circles", {"name": name, "length": 100, "width": 20, "available": 3}, [(10, 1)], gap=1)
        plan(plant := cgpack.Plant.new(tmp_path / name, job))
        plant.done([1])
        assert store(plant) == {name: (left, 0)}


def test_what_is_short_or_scrapped_is_open_again(tmp_path):
    plan(plant := kiln(tmp_path))
    plant.done([1], short={"plate": 4}, scrap={"Plate": 1})
    assert lines(plant) == {"plate": (48, 3, 1, 0, 45)}
    plant.done([1], scrap={"plate": 3})
    assert lines(plant) == {"plate": (48, 0, 4, 0, 48)}
    assert [loads(plant, "done")[1][key] for key in ("pieces", "short", "scrap")] == [{"plate": n} for n in (8, 4, 4)]
    assert plan(plant).job.named["plate"].quantity == 48


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plant: plant.done([3], short={"plate": 5}, scrap={"plate": 4}), "load 3 has only 3 good ones"),
        (lambda plant: plant.done([3], scrap={"plates": 1}), "has no 'plates'; did you mean 'plate'"),
        (lambda plant: plant.done([3], scrap={"plate": -1}), "a whole number from 0 up"),
        (lambda plant: plant.done([3, 4], scrap={"plate": 1}), "name just one"),
        (lambda plant: plant.done([3, 1]), "load 1: done, and only"),
        (lambda plant: plant.done([3, 70]), "load 70: there is no such load"),
        (lambda plant: plant.done([2**70]), "a whole number from 1 up"),
        (lambda plant: plant.done([3], on="2127-01-05"), "far ahead"),
        (lambda plant: plant.release([1]), "load 1: done, and only"),
        (lambda plant: plant.cancel([3]), "load 3: planned, and only a load that is released"),
        (lambda plant: plant.release(), "name the loads"),
        (lambda plant: plant.release(through="soon"), "'soon' is not a whole date"),
        (lambda plant: plant.close(["plat"]), "did you mean 'plate'"),
    ],
)
def test_a_booking_that_cannot_be_right_changes_nothing(tmp_path, call, message):
    plan(plant := kiln(tmp_path))
    plant.done([1])
    before = plant.path.read_bytes()
    with pytest.raises(cgpack.InputError, match=message):
        call(plant)
    assert plant.path.read_bytes() == before


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda plant, t: plant.orders(t("name,diameter,quantity", "plate,90,48")), "plate has changed"),
        (lambda plant, t: plant.orders(t("name,quantity", "plate,9")), "less of plate is open"),
        (lambda plant, t: plant.orders(t("name,quantity,per_day", "plate,48,3")), "too few saggars of plate"),
        (lambda plant, t: plant.orders(t("name,quantity,ready", "plate,48,2077-01-05")), "plate is not ready"),
        (lambda plant, t: plant.close("plate"), "no more of plate is open"),
        (lambda plant, t: plant.rules({"rules": {"gap": 1}}), "the rules have changed"),
        (lambda plant, t: plant.rules({"schedule": {"days_off": [MONDAY]}}), "now a day off"),
        (lambda plant, t: plant.rules({"schedule": {"per_day": 1}}), "less room now"),
        (lambda plant, t: plant.rules({"schedule": None}), "the calendar has changed"),
        (lambda plant, t: plant.stock(t("name,length,width", "wagon,250,100")), "the stock wagon has changed"),
        (lambda plant, t: plant.stock(t("name,length,width,available", "wagon,200,100,1")), "too little of wagon"),
    ],
)
def test_a_load_that_was_planned_before_a_change_never_reaches_the_floor(tmp_path, change, cause):
    plan(plant := kiln(tmp_path))
    change(plant, lambda *rows: table(tmp_path, *rows))
    for action in (plant.release, plant.sheets):
        with pytest.raises(cgpack.InputError, match=f"out of date, since .*{cause}"):
            action([1, 2])
    assert cause in plant.status()["needs_plan"] or "plate is open" in cause


def test_what_is_done_or_released_is_history(tmp_path):
    plan(plant := kiln(tmp_path))
    first = plant.release(through=MONDAY)
    plant.done([1])
    changes = plant.orders(table(tmp_path, "name,diameter,quantity,per_day", "plate,95,48,1"))
    assert "it is released as it was before, in load 2" in changes.summary()
    plant.rules({"rules": {"gap": 20}, "schedule": {"per_day": 1}})
    assert plan(plant).stock_used == 8 and by_day(plant) == dict.fromkeys(range(5, 13), 1)
    again = plant.sheets([1, 2])
    assert (again.patterns, again.job.items) == (first.patterns, first.job.items) and cgpack.check_plan(again) == []
    assert "planned before a change to plate" in again.notes[0]
    with pytest.raises(cgpack.InputError, match="write their sheets separately"):
        plant.sheets([2, min(loads(plant))])
    plant.done([2])
    assert lines(plant) == {"plate": (48, 16, 0, 0, 32)}


def test_a_second_release_prints_only_what_is_new(tmp_path):
    plan(plant := kiln(tmp_path))
    plant.release(through=MONDAY)
    assert plant.release(through="2077-01-05").numbering.loads == ((3, 4),)
    assert plant.release(through=MONDAY).numbering.loads == ((1, 2),)


def test_a_load_is_booked_on_the_day_that_it_was_made(tmp_path):
    plan(plant := kiln(tmp_path))
    plant.done([6], on=MONDAY)
    plan(plant)
    assert (by_day(plant, "done"), by_day(plant)) == ({4: 1}, {4: 1, 5: 2, 6: 2})
    plant.done([6], on="2077-01-03")
    assert by_day(plant, "done") == {3: 1} and lines(plant, "good") == {"plate": (8,)}


def test_by_the_clock_no_load_is_done_on_a_day_that_is_still_to_come(tmp_path):
    plant = saw(tmp_path, schedule={"start": date.today() - timedelta(9), "per_day": 1})
    plan(plant, today=None)
    last = max(loads(plant).values(), key=lambda load: load["date"])
    plant.done([last["number"]])
    assert last["date"] > loads(plant, "done")[last["number"]]["date"] >= str(date.today() - timedelta(1))


def test_a_run_of_a_die_is_one_load(tmp_path):
    job = mapping("circles", {"name": "coil", "coil": True, "width": 10}, [(10, 5000)])
    plant = cgpack.Plant.new(tmp_path / "press.plant", job)
    plan(plant, plugins=[])
    assert [load["pieces"] for load in loads(plant).values()] == [{"p0": 5000}]
    plant.done([1], short={"p0": 1200})
    assert plan(plant, plugins=[]).stock_used == 1200 and loads(plant)[2]["layout"] == 1
