"""What the page says is what cgpack means, and what cgpack doubts is on the page."""

import json
import re

from playwright.sync_api import expect

from cgpack.files.job_keys import ITEM, STOCK
from cgpack.files.tables.headers import MEANINGS, interpret
from cgpack.files.tables.store import _meaning
from cgpack.web.order_view import NOT_CELLS
from tests.support import ROOT
from tests.web.test_journeys import enter, paste, solve
from tests.web.test_server import until

WORDS = (ROOT / "cgpack/web/static/words.js").read_text("utf-8")


def test_every_column_s_label_is_a_header_of_its_key():
    own = dict(re.findall(r'(\w+): "(.*?)"', WORDS.partition("const COLUMNS = {")[2].partition("};")[0]))
    labels = {key: own.get(key, key.replace("_", " ")) for key in (*ITEM, *MEANINGS) if key not in NOT_CELLS}
    assert labels["saggars"] == "Saggars on hand" and own.keys() <= labels.keys()
    assert {key: interpret([label])[0].key for key, label in labels.items()} == {key: key for key in labels}


def test_every_label_of_stock_is_a_header_of_the_store():
    fields = re.findall(r'key: "(\w+)", words: "(.*?)"', WORDS.partition("const STOCK")[2].partition("const POSTS")[0])
    columns = [(key, interpret([label])[0]) for key, label in fields]
    assert len(columns) > 10 and {key for key, _ in columns} <= {*STOCK, "weight"}
    assert [_meaning(column) for _, column in columns] == [key.replace("available", "quantity") for key, _ in columns]


def test_warnings_are_beside_the_order_and_in_the_plan(server):
    server.request("PUT", "/upload?name=order.csv", "Länge,Termin\n900,2027-01-08\n".encode("cp1252"))
    server.ask("open", names=["order.csv"])
    server.ask("settle", settings={"stock": [{"length": 6000}]})
    causes = [doubt["cause"] for doubt in server.ask("order")["doubts"]]
    assert len(causes) == 2 and "cp1252" in causes[0] and "no calendar" in causes[1]
    server.ask("solve", seconds=1, goes_on=False)
    assert "cp1252" in until(lambda: server.ask("plan")["plan"])["notes"][0]


def test_a_job_s_own_code_page_and_a_list_in_its_cell(server):
    text = 'kind = "shapes"\nitems = [{ name = "Tür", length = 90, width = 40 }]'
    server.request("PUT", "/upload?name=job.toml", text.encode("cp1252"))
    server.ask("open", names=["job.toml"])
    server.ask("edit", row=1, column="angles", text="22,5; 45")
    order = server.ask("order")
    assert "cp1252" in order["doubts"][0]["cause"] and order["rows"][0]["cells"]["angles"] == "22.5, 45"


def test_a_comma_parts_the_posts_unless_something_else_does(page):
    paste(page, "Name\tDiameter\tHeight\nmug\t120\t40\n")
    enter(page, **{"Length (mm)": "500", "Width (mm)": "400"})
    page.get_by_text("More about this stock").click()
    enter(page, **{"Height, to load in layers": "600"})
    for typed, shown in (("50,75", "50; 75"), ("50,5;75", "50.5; 75"), ("50, 62.5", "50; 62.5")):
        enter(page, **{"Posts on hand": typed})
        expect(page.get_by_label("Posts on hand")).to_have_value(shown)


def test_a_fault_is_shown_at_its_key_whatever_the_names(server):
    stock = {"name": "a): b, row 9", "length": -1, "width": 5, "keep_out": [{"x": "left", "y": 0, "diameter": 1}]}
    items = [{"diameter": 1}, {"name": "c, stock 1: d"}]
    job = {"kind": "circles", "handling": "hand", "stock": [stock], "items": items, "rules": {"gap": -2}}
    doubts = server.open("job.json", json.dumps(job))["doubts"]
    places = [doubt.get("field") or (doubt["rows"], doubt["column"]) for doubt in doubts]
    assert places == ["handling", "stock.0.length", "stock.0.keep_out.0.x", ([2], "diameter"), "rules.gap"]
    assert doubts[-1]["short"] == "must not be negative, and is -2"
    assert doubts[-1]["cause"] == "rules, gap: must not be negative, and is -2"


def test_a_table_s_fault_is_shown_in_its_cell(server):
    server.open("rings.csv", "Rings\nName,Diameter,Bore,Quantity\nring,50,40,1\nband,50,60,1\n")
    server.ask("settle", settings={"stock": [{"length": 100, "width": 100}], "rules": {"nesting": "single"}})
    order = server.ask("order")
    assert [(doubt["rows"], doubt["column"]) for doubt in order["doubts"]] == [([4], "3")]
    roles = [(row["isHeader"], row["isLeftOut"]) for row in order["rows"]]
    assert roles == [(False, True), (True, True), (False, False), (False, False)]


def test_handling_is_chosen_on_the_page_and_saved_with_the_settings(page, server):
    paste(page, "Name\tDiameter\tQuantity\nmug\t40\t1\n")
    enter(page, **{"Length (mm)": "100", "Width (mm)": "40"})
    page.get_by_label("Loaded or cut").select_option("cut")
    solve(page)
    expect(page.get_by_text("cut, as given")).to_be_visible()
    expect(page.locator(".tiles")).to_contain_text("Proved bound1")
    server.ask("save_plant", name="Laser")
    server.ask("settle", settings={"handling": None})
    server.ask("use_plant", name="Laser")
    assert server.ask("order")["settings"]["handling"] == "cut"
    server.open("bars.csv", "Length,Quantity\n30,1\n")
    server.ask("settle", settings={"stock": [{"length": 100}], "handling": "loaded"})
    expect(page.locator("label.faulty")).to_contain_text("bars are always cut")


def test_the_page_says_when_cgpack_is_gone(page):
    page.route("**/api/state", lambda route: route.abort())
    expect(page.get_by_role("alert")).to_contain_text("does not answer. Start it again")
