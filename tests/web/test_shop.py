"""The job shop on the page: a quote, stock of any shape, and slitting."""

import json
from contextlib import closing

import openpyxl
from playwright.sync_api import expect

from tests.plant.support import saw
from tests.support import DATA
from tests.web.conftest import Server
from tests.web.test_journeys import click, downloaded, enter, paste, solve
from tests.web.test_server import until


def test_a_quote_names_what_it_lacks_and_follows_the_prices(page, shoot, tmp_path):
    paste(page, "Name\tLength\tWidth\tQuantity\nplate\t500\t200\t10\n")
    enter(page, **{"Length (mm)": "1000", "Width (mm)": "1000", "Cost of one": "100"})
    solve(page)
    expect(page.get_by_text("fill in “The machine's hour”; “Cutting speed” of stock; “Seconds for")).to_be_visible()
    page.get_by_text("More about this stock").click()
    enter(page, **{"Cutting speed (mm/min)": "2800", "Seconds for a pierce": "6", "The machine's hour": "100"})
    enter(page, **{"Other quantities": ""})
    expect(page.get_by_text("have changed since this plan")).to_have_count(0)
    click(page, "Work out the prices")
    expect(page.locator("table", has_text="Price each")).to_contain_text("11.0000110.00")
    shoot("quote")
    assert list(openpyxl.load_workbook(downloaded(page, "Quote (workbook)", tmp_path))["Prices"].values)[-1][-1] == 110
    enter(page, Markup="0.5")
    expect(page.locator("table", has_text="Price each")).to_have_count(0)


def test_a_sheet_s_cost_is_not_a_coil_s(page, server):
    paste(page, "Name\tDiameter\tQuantity\nblank\t100\t10\n")
    enter(page, **{"Length (mm)": "2500", "Width (mm)": "1250", "Cost of one": "160"})
    until(lambda: "160" in str(server.ask("order")["settings"]))
    page.reload()
    page.get_by_label("Its form").select_option("coil")
    expect(page.get_by_label("Cost per length")).to_have_value("")
    assert server.ask("order")["settings"]["stock"] == [{"coil": True}]


def test_an_outline_is_typed_or_drawn_and_outlasts_its_order(page, server, shoot):
    paste(page, "Name\tLength\tWidth\tQuantity\ntag\t20\t10\t3\n")
    page.get_by_label("Its form").select_option("outline")
    enter(page, **{"Outline (mm)": "0 0; 900,0; 0 600,5", "Smallest remnant": "30 x 20"})
    expect(page.get_by_role("img", name="A sketch: within 900 × 600.5 mm")).to_be_visible()
    expect(page.get_by_label("Smallest remnant")).to_have_value("30 x 20")
    shoot("outline")
    page.locator("fieldset input[type=file]").set_input_files(DATA / "drawings/gusset.svg")
    expect(page.get_by_role("img", name="A sketch: within 140 × 100 mm")).to_be_visible()
    server.ask("clear")
    (stock,) = server.ask("order")["settings"]["stock"]
    assert "file" not in stock and len(stock["outline"]) > 5


def test_a_stock_s_drawing_that_is_dropped_again_is_no_part(server):
    gusset = (DATA / "drawings/gusset.svg").read_text("utf-8")
    server.open("job.json", json.dumps({"stock": [{"file": "hide.svg"}], "kind": "shapes", "items": [{"diameter": 9}]}))
    for _ in range(2):
        assert server.open("hide.svg", gusset)["counts"] == {"items": 1, "pieces": 1}


def test_strips_by_weight_from_a_typed_master_coil(page, shoot):
    paste(page, "Name\tWidth\tWeight (kg)\nstrap\t100\t15000\n")
    page.get_by_label("The parts are").select_option("slitting")
    expect(page.get_by_label("Coil weight")).to_be_attached()  # the form is now that of a master coil
    page.get_by_text("More about this stock").click()
    enter(page, **{"Width (mm)": "1000", "Coil weight": "8000", "Thickness (mm)": "2", "Density": "8", "Knives": "5"})
    solve(page)
    expect(page.locator(".tiles")).to_contain_text("Proved bound4")
    shoot("slitting")


def test_a_plant_quotes_its_loads_or_the_order_that_is_arriving(tmp_path):
    plant = saw(tmp_path, stock={"name": "bar", "length": 10, "cost": 10, "pierce_seconds": 0})
    plant.plan(rounds=5)

    def total():
        server.ask("quote", seconds=1, text="")
        until(lambda: not server.ask("state")["run"])
        state = server.ask("state")
        return dict(state["quote"]["figures"])["Total"] if state["quote"] else state["faults"][0]

    with closing(Server(str(tmp_path / "home"), file=plant.path)) as server:
        server.ask("settings")
        server.ask("settle", settings={"rates": {"per_hour": 60, "markup": 0.5}})
        server.ask("save_settings")
        assert total() == "36.00" and server.request("GET", "/download?ending=.quote.pdf")[1].startswith(b"%PDF")
        server.ask("open_rows", text="Name\tLength\tQuantity\nrail\t5\t2\n")
        assert server.request("GET", "/download?ending=.quote.pdf")[0] == 400
        assert total() == "15.00"
