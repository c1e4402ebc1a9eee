"""Nothing is ever lost."""

import random
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import timedelta

import pytest

import cgpack
from cgpack.plant.file import database
from tests.plant.support import MONDAY, kiln, lines, loads, plan, saw, store, table


def sql(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return [connection.execute(statement).fetchall() for statement in statements]


def facts(plant):
    return {key: value for key, value in plant.status().items() if key in ("lines", "loads", "stock")}


def test_undo_goes_back_step_by_step_and_redo_forwards(tmp_path):
    states = [facts(plant := saw(tmp_path))]
    for change in (plan, lambda plant: plant.release([1]), lambda plant: plant.done([1], scrap={"p0": 1})):
        change(plant)
        states.append(facts(plant))
    for step, index in zip("uuururrru", (2, 1, 0, 1, 0, 1, 2, 3, 2)):
        (plant.undo if step == "u" else plant.redo)()
        assert facts(plant) == states[index]
    plant.cancel([1])
    with pytest.raises(cgpack.InputError, match="no undo to take back"):
        plant.redo()
    assert [plant.undo() for _ in range(3)][-1] == "Undone: A plan of 3 loads"
    with pytest.raises(cgpack.InputError, match="no change to undo"):
        plant.undo()
    assert sql(plant.path, "SELECT count(*) FROM changes") == [[(17,)]]  # reversed, and not erased


def test_a_number_that_may_be_on_paper_is_not_given_out_again(tmp_path):
    plan(plant := saw(tmp_path))
    plant.undo()
    plan(plant)
    assert list(loads(plant)) == [4, 5, 6]
    with pytest.raises(cgpack.InputError, match="load 2: no longer in the plan"):
        plant.done([2])


@pytest.mark.parametrize("seed", range(6))
def test_every_piece_is_accounted_for_whatever_happens_and_all_can_be_undone(tmp_path, seed):
    draw, day = random.Random(seed), MONDAY
    schedule = {"start": MONDAY, "per_day": 2} if seed % 2 else None
    plant = saw(tmp_path, [(4, 7), (3, 9)], {"name": "bar", "length": 10, "cost": 10, "available": 60}, schedule)

    def some(*states):
        return draw.sample(own := [n for state in states for n in loads(plant, state)], min(len(own), 1))

    def lose():
        for number in some("planned", "released", "done"):
            name = draw.choice([part.item for part in plant.sheets([number]).patterns[0].placements])
            plant.done([number], **{draw.choice(["short", "scrap"]): {name: 1}})

    def order():
        rows = [f"p{n},{4 - n},{draw.randint(0, 12)}" for n in draw.sample(range(3), 2)]
        plant.orders(table(tmp_path, "name,length,qty", *rows), quantities=draw.choice(["open", "ordered"]))

    actions = [lambda: plant.release(some("planned")), lambda: plant.done(some("planned", "released")), lose, order]
    actions += [lambda: plant.cancel(some("released")), *[lambda: plan(plant, day, rounds=2)] * 2]
    history = {1: facts(plant)}
    for _ in range(20):
        day += timedelta(draw.random() < 0.2)
        with suppress(cgpack.InputError):
            draw.choice(actions)()
        history[sql(plant.path, "SELECT max(number) FROM changes")[0][0][0]] = state = facts(plant)
        for line in state["lines"]:
            done, released = ([x for x in state["loads"] if x["state"] == s] for s in ("done", "released"))
            made, short, scrap = (
                sum(x[key].get(line["name"], 0) for x in done) for key in ("pieces", "short", "scrap")
            )
            assert (line["good"], line["scrap"]) == (made - short - scrap, scrap)
            assert line["released"] == sum(load["pieces"].get(line["name"], 0) for load in released)
            assert line["open"] == max(line["quantity"] - line["good"] - line["released"], 0)
        assert store(plant)["bar"] == (
            60 - sum(x["stock"] == "bar" for x in done),
            sum(x["stock"] == "bar" for x in released),
        )
    assert len(history) > 6
    for number in sorted(history, reverse=True)[1:]:
        plant.undo()
        assert facts(plant) == history[number]


def foreign(path):
    sql(path, "CREATE TABLE lines (name)")


def later(path):
    cgpack.Plant.new(path, {"kind": "bars", "stock": [{"length": 1}]})
    sql(path, "PRAGMA user_version = 2")


def cut_short(path):
    cgpack.Plant.new(path, {"kind": "bars", "stock": [{"length": 1}]})
    path.write_bytes(path.read_bytes()[:9000])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: path.write_text("name,length\n" * 50), "not a plant file"),
        (lambda path: path.touch(), "not a plant file"),
        (foreign, "not a plant file"),
        (later, "it has format 2, and this cgpack reads format 1"),
        (cut_short, "it is damaged"),
    ],
)
def test_any_other_file_is_refused_untouched(tmp_path, make, message):
    make(path := tmp_path / "a #file 100%.plant")
    before = path.read_bytes()
    with pytest.raises(cgpack.InputError, match=message):
        cgpack.Plant(path).close(["x"])
    with pytest.raises(cgpack.InputError, match="it exists already"):
        cgpack.Plant.new(path, {"kind": "bars", "stock": [{"length": 1}]})
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_a_missing_file_is_not_made_and_nor_is_one_from_a_bad_job(tmp_path):
    with pytest.raises(cgpack.InputError, match="no such file"):
        cgpack.Plant(tmp_path / "typo.plant")
    with pytest.raises(cgpack.InputError, match="must be more than 0"):
        saw(tmp_path, [(-4, 1)])
    assert list(tmp_path.iterdir()) == []


def test_text_is_never_taken_for_sql(tmp_path):
    name = "007'); DROP TABLE loads; -- \"%_?"
    plan(plant := saw(tmp_path, [{"name": name, "length": 4, "quantity": 2}], {"name": name, "length": 10}))
    plant.done([1], scrap={name: 1})
    assert lines(plant) == {name: (2, 1, 1, 0, 1)} and name in store(plant)


KILLED = """
import os, sys, cgpack
from cgpack.plant.file import database
connect = database._connect
def dying(path, how):
    connection = connect(path, how)
    if how == "mode=rw":
        connection.execute("PRAGMA cache_size = 1")  # so that half of the change is in the file itself
        connection.set_trace_callback(lambda statement: statement == "COMMIT" and os._exit(9))
    return connection
database._connect = dying
cgpack.Plant(sys.argv[1]).done(range(1, 3001))
"""


def test_a_kill_in_the_middle_of_a_change_leaves_the_file_as_it_was(tmp_path):
    plan(plant := saw(tmp_path, [(10, 3000)], {"length": 10}))
    before = plant.path.read_bytes()
    assert subprocess.run([sys.executable, "-c", KILLED, plant.path]).returncode == 9
    assert plant.path.read_bytes() != before
    assert lines(cgpack.Plant(plant.path)) == {"p0": (3000, 0, 0, 0, 3000)} and plant.path.read_bytes() == before


def test_a_full_disk_leaves_the_file_as_it_was(tmp_path, monkeypatch):
    plant, connect = saw(tmp_path, [(10, 3000)], {"length": 10}), database._connect
    before = plant.path.read_bytes()

    def cramped(path, how):
        (connection := connect(path, how)).execute("PRAGMA max_page_count = 1")  # which means: no more than now
        return connection

    monkeypatch.setattr(database, "_connect", cramped)
    with pytest.raises(cgpack.InputError, match=r"the disk is full\. Nothing was changed"):
        plan(plant)
    assert plant.path.read_bytes() == before


def test_changes_from_several_sides_at_once_all_count(tmp_path):
    plan(plant := kiln(tmp_path))
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda number: cgpack.Plant(plant.path).done([number], scrap={"plate": 1}), range(1, 7)))
    assert lines(plant) == {"plate": (48, 42, 6, 0, 6)}


def test_a_file_that_another_program_holds_is_said_to_be_in_use(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "PATIENCE", 0.01)
    plant = saw(tmp_path)
    with closing(sqlite3.connect(plant.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(cgpack.InputError, match="another program has been using it"):
            plant.close(["p0"])
