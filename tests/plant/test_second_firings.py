"""Glost after bisque, from morning to morning."""

from datetime import timedelta

import pytest

import cgpack
from tests.plant.support import MONDAY, kiln, lines, loads, plan, table

BISQUE = {"name": "bisque", "quantity": 8, "material": "b"}
GLOST = {"name": "glost", "quantity": 8, "material": "g", "after": "bisque", "wait_days": 2}


def days(plant):
    return {name: int(load["date"][-2:]) for load in loads(plant).values() for name in load["pieces"]}


@pytest.fixture
def plant(tmp_path):
    plan(plant := kiln(tmp_path, BISQUE, GLOST))
    assert days(plant) == {"bisque": 4, "glost": 6}
    return plant


@pytest.mark.parametrize("step", ["release", "done"])
def test_glost_still_waits_when_its_bisque_is_no_longer_open(plant, step):
    getattr(plant, step)(through=MONDAY)
    plan(plant, MONDAY + timedelta(1), afresh=True)
    assert days(plant) == {"glost": 6}


def test_a_piece_that_is_scrapped_at_the_glost_needs_its_bisque_again(plant):
    plant.done(through="2077-01-06")
    plant.done([2], scrap={"glost": 3})
    assert lines(plant, "good", "scrap", "open") == {"bisque": (5, 3, 3), "glost": (5, 3, 3)}
    plan(plant, MONDAY + timedelta(3))
    assert days(plant) == {"bisque": 7, "glost": 9}


def test_a_piece_that_is_left_behind_keeps_its_bisque(plant):
    plant.done(through="2077-01-06")
    plant.done([2], short={"glost": 3})
    plan(plant, MONDAY + timedelta(3))
    assert days(plant) == {"glost": 7}


def test_glost_is_not_released_before_its_bisque_is(plant):
    with pytest.raises(cgpack.InputError, match="too few of bisque are fired by then"):
        plant.release([2])
    plant.release([1, 2])
    warning = "Too few of bisque will have been fired in time for glost in load 2."
    assert warning in plant.cancel([1]) and any(warning in note for note in plan(plant).notes)


def test_bisque_that_waits_serves_a_planned_glost_though_more_bisque_is_ordered(tmp_path):
    plant = kiln(
        tmp_path, BISQUE | {"quantity": 40}, GLOST | {"quantity": 16, "wait_days": 1, "due": MONDAY}, per_day=1
    )
    plan(plant)
    assert [list(load["pieces"]) for load in loads(plant).values()][:4] == [["bisque"], ["glost"]] * 2
    plant.done([1])
    plant.release([2])
    with pytest.raises(cgpack.InputError, match="too few of bisque are fired by then"):
        plant.release([4])


@pytest.mark.parametrize(("bisque", "is_told"), [(16, False), (20, True)])
def test_a_plan_says_when_it_cannot_count_the_bisque_that_waits(tmp_path, bisque, is_told):
    plan(plant := kiln(tmp_path, BISQUE | {"quantity": bisque}, GLOST | {"quantity": 16}, per_day=1))
    plant.done([1])
    notes = " ".join(plan(plant, MONDAY + timedelta(1)).notes)
    assert ("does not count all that is already fired of bisque" in notes) == is_told


def test_a_later_table_may_name_a_line_that_the_plant_has(tmp_path):
    plant = kiln(tmp_path, BISQUE)
    plant.orders(table(tmp_path, "name,diameter,qty,after", "glost,100,2,bisque"), add=True)
    assert lines(plant, "after") == {"bisque": (None,), "glost": ("bisque",)}
    with pytest.raises(cgpack.InputError, match="the plant has no such line"):
        plant.orders(table(tmp_path, "name,diameter,qty,after", "decal,100,2,gloss"), add=True)


def test_the_warning_names_the_loads_whose_bisque_comes_too_late(tmp_path):
    plan(plant := kiln(tmp_path, BISQUE | {"quantity": 16}, GLOST | {"quantity": 16}, per_day=1))
    plant.release(through="2077-01-07")
    assert "Too few" not in plant.done([1, 2])
    # Tuesday's bisque is too late for Wednesday's glost, and Thursday's lacks the piece too.
    assert "in time for glost in loads 3-4." in plant.done([1], scrap={"bisque": 1})


def test_to_close_a_bisque_line_says_what_becomes_of_its_glost(plant):
    assert "so 8 of glost are taken to have had it elsewhere" in plant.close("bisque")


EXPORT = ["Article,Firing,Diameter,Qty open,Works order"] + [
    f"cup,{firing},100,8,{order}" for order in (11, 12) for firing in ("bisque", "glost")
]


@pytest.fixture
def exported(tmp_path):
    plant = kiln(tmp_path)
    plant.orders(table(tmp_path, *EXPORT), {"table": {"firings": "bisque,glost"}}, gone="close")
    return plant


@pytest.mark.parametrize("gone", ["keep", "close"])
def test_glost_keeps_its_own_bisque_when_the_export_has_only_another_order_s(tmp_path, exported, gone):
    before = lines(exported, "after", "closed")
    assert before["cup, glost"] == ("cup, bisque", False) and before["cup, glost (12)"][0] == "cup, bisque (12)"
    exported.orders(table(tmp_path, EXPORT[0], *EXPORT[2:]), gone=gone)
    assert lines(exported, "after", "closed") == before


def test_a_new_order_for_glost_alone_follows_no_other_order_s_bisque(tmp_path, exported):
    exported.orders(table(tmp_path, *EXPORT, "cup,glost,100,5,13"))
    assert lines(exported, "after")["cup, glost (13)"] == (None,)
