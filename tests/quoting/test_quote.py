"""Quotes against figures worked by hand."""

import json
import random

import openpyxl
import pypdfium2
import pytest
from attrs import evolve
from pytest import approx

import cgpack
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.model.plan import Pattern, Placement
from tests import shop
from tests.support import DATA, job, mapping, run

TIMES = {"cut_speed": 3000, "pierce_seconds": 2}
SHEET = {"length": 2000, "width": 1000, "thickness": 2, "density": 8, "cost": 100, **TIMES}
RATES = {"rates": {"per_hour": 90, "scrap_credit": 0.2, "markup": 0.25}}
PLATE = {
    "outline": [[0, 0], [500, 0], [500, 200], [0, 200]],
    "holes": [[[50, 50], [150, 50], [150, 150], [50, 150]]],
    "quantity": 10,
}


def plates(stock=SHEET, rates=RATES, **rules):
    """The example of the manual: two columns of five, on one half of the sheet."""
    order = cgpack.read_job(mapping("shapes", stock, [PLATE], **rules) | rates)
    parts = tuple(Placement("p0", x, y) for x in (0, 500) for y in range(0, 1000, 200))
    return evolve(cgpack.solve(order, rounds=1), patterns=(with_cuts_and_remnant(order, Pattern("s0", 1, parts)),))


def test_the_example_of_the_manual():
    quote = cgpack.quote(plates())
    figures = {"mass": 1.44, "cut_length": 1800, "pierces": 2, "seconds": 40, "material_cost": 4.9, "cutting_cost": 1}
    assert quote["items"] == [approx({"name": "p0", "quantity": 10, "price": 7.375, **figures})]
    assert (quote["total"], quote["cut_length"]) == approx((73.75, 18000))


def test_common_lines_are_cut_once_and_their_time_is_shared():
    quote = cgpack.quote(plates(common_lines=True))
    assert quote["cut_length"] == approx(18000 - 8 * 500 - 5 * 200)
    assert (quote["items"][0]["cut_length"], quote["items"][0]["seconds"]) == approx((1800, 1300 / 50 + 4))


def test_stock_by_the_kilogram():
    stock = {key: value for key, value in SHEET.items() if key != "cost"} | {"cost_per_kg": 2}
    assert cgpack.quote(plates(stock))["metal"][0]["bought"] == approx(2 * 32)
    coil = job("circles", {"coil": True, "width": 500, "thickness": 2, "density": 8, "cost_per_kg": 2}, [(100, 1)])
    assert coil.stock[0].cost == approx(0.016)


def test_every_missing_rate_is_named():
    with pytest.raises(cgpack.InputError) as error:
        cgpack.quote(plates({"length": 2000, "width": 1000}, {}))
    assert [fault.partition(" is missing")[0] for fault in error.value.faults] == [
        "rates: per_hour",
        *(f"stock 's0': {key}" for key in ("cost", "cut_speed", "pierce_seconds")),
    ]


def test_each_thickness_has_its_own_account():
    stock = [{"length": 1000, "thickness": n, "cost": 10 * n, "pierce_seconds": 0} for n in (1, 3)]
    items = [{"length": 500, "thickness": 1, "quantity": 2}, {"length": 475, "thickness": 3, "quantity": 2}]
    order = cgpack.read_job(mapping("bars", stock, items) | {"rates": {"per_hour": 60}})
    assert [item["price"] for item in cgpack.quote(cgpack.solve(order, rounds=5))["items"]] == approx([5, 15])


def test_a_slitter_s_time_and_surplus_are_charged_by_the_metre():
    master = {"width": 1000, "run": 600, "cost": 6000, "cut_speed": 60_000, "pierce_seconds": 150}
    order = mapping("slitting", master, [{"width": 500, "run": 1000}]) | {"rates": {"per_hour": 400}}
    (line,) = cgpack.quote(cgpack.solve(cgpack.read_job(order), rounds=5))["items"]
    assert (line["material_cost"], line["seconds"], line["price"]) == approx((6, 0.9, 6.1))


@pytest.mark.parametrize("seed", range(3))
def test_the_amounts_on_paper_add_up_to_the_total(seed, tmp_path):
    order = shop.order(seed, 7, 1, 9, min_remnant=[300, 200]) | RATES
    order["stock"] = [shop.SHEET | TIMES | {"cost": random.Random(seed).uniform(50, 90)}]
    cgpack.write_plan(cgpack.solve(cgpack.read_job(order), rounds=1, improvers=[]), tmp_path / "plan.json")
    outputs = "-o", tmp_path / "q.xlsx", "-o", tmp_path / "q.pdf"
    quote = json.loads(run("quote", tmp_path / "plan.json", "--at", "none", "--json", *outputs).stdout)
    assert sum(item["quantity"] * item["price"] for item in quote["items"]) == approx(quote["total"])
    *amounts, total = (row[-1] for row in list(openpyxl.load_workbook(tmp_path / "q.xlsx")["Prices"].values)[1:])
    assert sum(amounts) == approx(total, abs=1e-9) and total == round(quote["total"], 2)
    offer, costs = (page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(tmp_path / "q.pdf"))
    assert f"{total:.2f}" in offer and "markup" not in offer and "markup 25%" in costs


def test_other_quantities_are_planned_and_may_buy_more_stock():
    stock = {"length": 1000, "cost": 30, "available": 1, "pierce_seconds": 0}
    order = cgpack.read_job(mapping("bars", stock, [(460, 2)]) | {"rates": {"per_hour": 60}})
    quote = cgpack.quote(cgpack.solve(order, rounds=5), at=[1, "x2.5"], rounds=5)
    assert [(other["items"][0]["quantity"], other["total"]) for other in quote["other_quantities"]] == [
        (1, approx(13.8)),
        (5, approx(73.8)),
    ]
    with pytest.raises(cgpack.InputError, match="write 50 for so many"):
        cgpack.quote(cgpack.solve(order, rounds=5), at=["lots"])


def test_flags_change_the_prices_of_a_saved_plan_and_nothing_else(tmp_path):
    (path,) = cgpack.write_plan(plates(), tmp_path / "plan.json")
    quote = json.loads(run("quote", path, "--json", "--at", "none", "--markup", 0, "--cost", 200).stdout)
    assert quote["total"] == approx(98 + 10)
    assert "flags can only change the prices" in run("quote", path, "--gap", 3).stderr


def test_a_plant_quotes_its_loads_and_an_enquiry_and_stays_as_it_is(tmp_path):
    stock = {"length": 1000, "cost": 30, "pierce_seconds": 36}
    plant = cgpack.Plant.new(tmp_path / "saw.plant", mapping("bars", stock, [(500, 4)]) | {"rates": {"per_hour": 100}})
    plant.plan(rounds=5)
    (tmp_path / "enquiry.csv").write_text("Name,Length,Quantity\nrail,250,4\n")
    before, flags = plant.status(), ("--json", "--at", "none", "--rounds", 5)
    assert json.loads(run("quote", plant.path, *flags).stdout)["total"] == approx(64)
    assert json.loads(run("quote", plant.path, "--load", 1, *flags).stdout)["total"] == approx(32)
    assert json.loads(run("plant", "quote", plant.path, tmp_path / "enquiry.csv", *flags).stdout)["total"] == approx(34)
    assert plant.status() == before


def test_a_kiln_has_no_quote():
    assert "these are loaded" in run("quote", DATA / "kiln.toml").stderr


def test_the_lanes_of_a_press_share_a_stroke():
    coil = {"coil": True, "width": 300, "cost": 0.03, "pierce_seconds": 6}
    order = cgpack.read_job(mapping("rectangles", coil, [(100, 100, 30)]) | {"rates": {"per_hour": 180}})
    quote = cgpack.quote(cgpack.solve(order, rounds=5))
    assert (quote["seconds"], quote["total"]) == approx((60, 33)) and "feed a press" in quote["notes"][-1]


def test_rates_in_the_wrong_unit_are_noticed():
    assert "very low" in cgpack.quote(plates(SHEET | {"cut_speed": 3}))["notes"][0]
    with pytest.raises(cgpack.InputError, match=r"for 25%, give 0\.25"):
        plates(rates={"rates": {"markup": 25}})
    inches = mapping("rectangles", SHEET | {"density": 0.284}, [(5, 5, 1)]) | {"units": "in"}
    assert "multiply it by 27.68" in cgpack.read_job(inches).warnings[0]
