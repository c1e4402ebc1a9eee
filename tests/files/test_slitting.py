"""Slitting: from weights and runs to a plan."""

import itertools
import math
import random

import pytest

import cgpack
from tests.support import DATA, job, run, solved

STEEL = {"thickness": 2, "density": 8}  # a metre of a strip that is 100 wide weighs 1.6 kg


def test_weights_become_runs():
    items = [{"width": 100, "weight": 1601}, {"width": 50, "run": 200, "quantity": 3}]
    order = job("slitting", {"width": 1000, "weight": 8010, **STEEL}, items)
    assert (order.stock[0].run, [item.quantity for item in order.items]) == (500, [1001, 600])


@pytest.mark.parametrize(
    ("rules", "coils"), [({}, 2), ({"margin": 5}, 3), ({"knives": 5}, 4), ({"knives": 5, "margin": 5}, 5)]
)
def test_trim_and_knives(rules, coils):
    plan = solved("slitting", {"width": 1000, "run": 500}, [{"width": 100, "run": 9600}], **rules)
    assert (plan.stock_used, plan.status) == (coils, "optimal")


@pytest.mark.parametrize("seed", range(8))
def test_two_masters_against_brute_force(seed):
    draw = random.Random(seed)
    masters = [{"width": draw.randint(9, 14), "run": draw.randint(5, 9), "cost": draw.randint(5, 9)} for _ in "ab"]
    strips = [{"width": draw.randint(3, 7), "run": draw.randint(5, 16)} for _ in "ab"]
    settings = [
        (master["cost"], a * master["run"], b * master["run"])
        for master, a, b in itertools.product(masters, range(4), range(4))
        if 0 < a + b <= 3 and a * strips[0]["width"] + b * strips[1]["width"] <= master["width"]
    ]
    least = {(0, 0): 0}
    for a, b in list(itertools.product(range(17), repeat=2))[1:]:
        rests = ((cost, (max(a - x, 0), max(b - y, 0))) for cost, x, y in settings)
        least[a, b] = min(cost + least.get(rest, math.inf) for cost, rest in rests)
    plan = solved("slitting", masters, strips, knives=3)
    assert plan.bound <= plan.objective == least[strips[0]["run"], strips[1]["run"]]


@pytest.mark.parametrize(
    ("master", "strip", "cause"),
    [
        ({"width": 1000}, {"width": 100, "run": 5}, "a master coil needs its weight"),
        ({"width": 1000, "weight": 900}, {"width": 100, "run": 5}, "needs the thickness and the density"),
        ({"width": 1000, "weight": 900, "run": 500, **STEEL}, {"width": 100, "run": 5}, "that run weighs 8000"),
        ({"width": 1000, "run": 500}, {"width": 100, "quantity": 5}, "a strip needs its weight"),
        ({"width": 1000, "run": 500, **STEEL}, {"width": 100, "run": 5, "weight": 8}, "both a run and a weight"),
        ({"width": 1000, "run": 500}, {"width": 100, "length": 5000}, "give the length along the coil as run"),
    ],
)
def test_what_is_not_clear_is_refused(master, strip, cause):
    with pytest.raises(cgpack.InputError, match=cause):
        job("slitting", master, [strip])


@pytest.mark.parametrize(
    "column", ["Weight (kg),1600", "Weight (t),1.6", "Length (m),1000", "Qty (kg),1600", "Run,1000"]
)
def test_an_order_and_a_store_as_tables(column, tmp_path):
    header, cell = column.split(",")
    (tmp_path / "strips.csv").write_text(f"Name,Width,{header}\nstrap,100,{cell}\n")
    (tmp_path / "store.csv").write_text(
        "Name,Width,Coil weight,Thickness,Density,Qty,€/t\nDC01,1000,8000,2,8,3,850\n", "utf-8"
    )
    files = "-o", tmp_path / "plan.json", "-o", tmp_path / "left.stock.csv"
    run("solve", tmp_path / "strips.csv", "--stock", tmp_path / "store.csv", "--rounds", 5, *files)
    plan = cgpack.read_plan(tmp_path / "plan.json")
    assert (plan.job.items[0].quantity, plan.objective, cgpack.check_plan(plan)) == (1000, 6800, [])
    left = cgpack.read_job({"kind": "slitting", "stock": str(tmp_path / "left.stock.csv")}).stock
    assert [(coil.length, coil.run, coil.available, coil.cost) for coil in left] == [
        (1000, 500, 2, 6800),
        (800, 500, 1, 5440),
    ]


def test_a_plant_slits_its_coils_and_takes_a_further_order_by_weight(tmp_path):
    plant = cgpack.Plant.new(tmp_path / "slitter.plant", DATA / "slitter.toml")
    plant.plan(rounds=5)
    plant.done(load["number"] for load in plant.status()["loads"])
    assert {line["open"] for line in plant.status()["lines"]} == {0}
    plant.orders({"items": [{"name": "band", "width": 100, "weight": 1177.5}]})
    plan = plant.plan(rounds=5)
    assert ([item.quantity for item in plan.job.items], plan.stock_used) == ([1000], 1)


def test_a_plant_sees_a_changed_weight_and_books_whole_strips(tmp_path):
    (order := tmp_path / "strips.csv").write_text("Name,Width,Weight\nstrap,500,4800\n")
    plant = cgpack.Plant.new(tmp_path / "s.plant", order, {"stock": [{"width": 1000, "run": 500, **STEEL}]})
    order.write_text("Name,Width,Weight\nstrap,500,6400\n")
    assert list(plant.orders(order).changed) == ["strap"] and plant.status()["lines"][0]["quantity"] == 800
    plant.plan(rounds=5)
    assert cgpack.check_plan(plant.release([1])) == []
    plant.done([1], scrap={"strap": 150})
    assert (plant.status()["lines"][0]["good"], plant.plan(rounds=5).stock_used) == (850, 0)


def test_a_delivery_does_not_change_the_coils_in_store(tmp_path):
    coil = {"name": "C1", "width": 1000, "run": 500, "available": 3}
    plant = cgpack.Plant.new(tmp_path / "s.plant", {"kind": "slitting", "stock": [coil]})
    with pytest.raises(cgpack.InputError, match="its run is not that of the 3 in store"):
        plant.stock([coil | {"run": 300}], add=True)


@pytest.mark.parametrize("seed", range(6))
def test_coils_of_unequal_runs_by_days_or_in_few_settings(seed):
    draw = random.Random(seed)
    masters = [{"width": draw.choice([1000, 1250]), "run": draw.randint(400, 700)} for _ in "abc"]
    strips = [{"width": draw.randint(48, 312), "run": draw.randint(900, 5000)} for _ in "abcd"]
    if seed % 3:
        dated = [strip | {"due": f"2027-01-0{draw.randint(4, 8)}"} for strip in strips]
        plan = solved("slitting", masters, dated, {"start": "2027-01-04", "per_day": 1}, rounds=8, knives=10)
    else:
        plan = solved("slitting", masters, strips, rounds=8, max_patterns=2)
    assert plan.found and cgpack.check_plan(plan) == [] and not any("fault" in note for note in plan.notes)


def test_numbered_coils_in_a_store_and_strips_that_are_taken_for_bars(tmp_path):
    (tmp_path / "store.csv").write_text("Coil,Width,Run\nC101,1000,500\n")
    (tmp_path / "strips.csv").write_text("Name,Width,Weight\nstrap,100,1600\n")
    (coil,) = cgpack.read_job({"kind": "slitting", "stock": str(tmp_path / "store.csv")}).stock
    assert (coil.name, coil.run) == ("C101", 500)
    assert "the kind is slitting" in cgpack.read_job(tmp_path / "strips.csv", {"stock": [{"length": 1250}]}).warnings[0]
