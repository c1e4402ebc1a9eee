"""The page of a plant, and the order that outlasts a restart."""

import time
from contextlib import closing
from pathlib import Path

import pypdfium2
import pytest
from playwright.sync_api import expect

import cgpack
from cgpack.web.order.last_order import LastOrder
from cgpack.web.workspace import Workspace
from tests.plant.support import MONDAY, by_day, kiln, lines, loads, plan, saw, store, table
from tests.support import DATA
from tests.web.conftest import Server
from tests.web.test_journeys import MARKUP, click, downloaded


@pytest.fixture
def plant(tmp_path):
    plant = kiln(tmp_path, {"name": "plate", "quantity": 48, "due": "2077-01-06", "note": MARKUP})
    plan(plant)
    return plant


@pytest.fixture
def server(tmp_path, plant):
    running = Server(str(tmp_path / "home"), file=plant.path)
    yield running
    running.close()


def test_a_morning_at_a_kiln(page, plant, shoot, tmp_path):
    status = page.locator("#status")
    expect(page.get_by_role("heading", name="Today, Monday 4 January")).to_be_visible()
    expect(page.get_by_text("there is no day left to make up for scrap")).to_be_visible()
    click(page, "Release all")
    expect(page.locator(".tag.released")).to_have_count(2)
    sheets = pypdfium2.PdfDocument(downloaded(page, "Sheets (PDF)", tmp_path))
    assert "(loads 1-2)" in sheets[1].get_textpage().get_text_range()
    page.get_by_label("Load 1", exact=True).click()
    expect(page.locator(".tag.done")).to_have_count(1)
    page.get_by_text("Short or scrap").nth(1).click()
    page.get_by_label("plate: scrap on load 2").fill("3")
    shoot("plant-today")
    click(page, "Done, but for these")
    expect(status).to_have_text("Plan again: there is no load for 3 pieces of 1 line.")
    assert lines(plant) == {"plate": (48, 13, 3, 0, 35)}
    click(page, "Undo")
    expect(status).to_have_text("The plan is up to date.")
    click(page, "Redo")

    export = table(
        tmp_path, "Article,Diameter,Per stack,Qty,Due", "plate,100,4,48,2077-01-06", "rush,100,4,8,2077-01-05"
    )
    page.locator("#files").set_input_files(export)
    expect(page.get_by_text("1 new, 0 changed, 0 gone, 1 unchanged.")).to_be_visible()
    page.get_by_label("Search for").select_option("3")
    click(page, "Try it")
    expect(page.locator(".answer")).to_contain_text("That makes late:")
    shoot("plant-arriving-order")
    assert list(lines(plant)) == ["plate"]
    click(page, "Let it count")
    expect(page.get_by_label("Close rush")).to_be_visible()
    expect(page.get_by_text(MARKUP)).to_be_visible()
    page.locator("#plan").click()
    expect(status).to_have_text("The plan is up to date.")
    assert by_day(plant) == {5: 2, 6: 2, 7: 2}

    click(page, "Weeks ahead")
    expect(page.get_by_role("button", name="7 Jan")).to_contain_text("2 late")
    click(page, "History")
    expect(page.get_by_role("row", name="4 Jan 2 78.5% 16 0 3 18.8%")).to_be_visible()
    shoot("plant-history")
    click(page, "Settings")
    page.get_by_label("Loads in a day").fill("1")
    page.keyboard.press("Tab")
    expect(page.get_by_role("heading", name="Not saved yet")).to_be_visible()
    click(page, "Save")
    expect(status).to_contain_text("that day has less room now")
    click(page, "Store")
    plant.stock([{"name": "spare", "length": 100, "width": 100, "available": 4}])  # as a command would
    page.get_by_label("On the premises: spare").fill("3")
    page.keyboard.press("Enter")
    expect(page.locator("#undo")).to_have_attribute("title", "Counted spare: 3")


def test_what_the_page_has_not_seen_is_neither_undone_nor_overwritten(server, plant, tmp_path):
    seen = server.ask("today")["revision"]
    server.open("order.csv", "name,qty\nplate,50\n")
    assert server.ask("settings")["form"]["settings"]["stock"] == [{"name": "wagon", "length": 200, "width": 100}]
    server.ask("settle", settings={"rules": {"gap": 2}, "stock": [{"name": "wagon", "length": 210, "width": 100}]})
    plant.stock([{"name": "wagon", "length": 200, "width": 100, "available": 7}])
    plant.rules({"rules": {"margin": 1}})
    for action in ("undo", "accept_order"):
        assert "has changed since" in server.ask(action, seen=seen)["faults"][0]
    assert "has changed since" in server.ask("done", loads=[1], names=["1a"])["faults"][0]
    server.ask("save_settings")
    saved = server.ask("settings")["form"]["settings"]
    assert saved["rules"] == {"gap": 2, "margin": 1} and (saved["stock"][0]["length"], store(plant)) == (
        210,
        {"wagon": (7, 0)},
    )

    server.request("PUT", "/upload?name=store.csv", b"name,length,width,Zeta\nwagon,210,100,12\n")
    server.ask("open_stock", names=["store.csv"])
    server.ask("answer_stock", overrides=server.ask("arriving_stock")["doubts"][0]["answers"][0]["overrides"])
    server.ask("accept_stock", seen=server.ask("arriving_stock")["seen"])
    assert store(plant) == {"wagon": (12, 0)}
    assert "no longer there" in server.ask("open_plant", name=str(saw(tmp_path).path))["faults"][0]


def test_an_order_outlasts_a_kill_and_becomes_a_plant_with_its_fired_days(tmp_path):
    home, calendar = str(tmp_path / "home"), {"start": str(MONDAY), "per_day": 1}
    first = Server(home)
    try:
        first.request("PUT", "/upload?name=gusset.svg", (DATA / "drawings" / "gusset.svg").read_bytes())
        first.ask("open", names=["gusset.svg"])
        first.open("order.csv", "name,length,qty,due\nrail,5,2,2077-01-04\nrail,5,2,2077-01-05\n")
        first.ask("settle", settings={"stock": [{"name": "bar", "length": 10}], "schedule": calendar})
        first.ask("edit", row=3, column="3", text="4")
        for goes_on, fired in ((False, {}), (True, {"date": str(MONDAY)})):
            first.ask("solve", seconds=60, goes_on=goes_on, **fired)
            while first.ask("state")["run"]:
                time.sleep(0.05)
        before = first.ask("order"), first.ask("plan")
    finally:
        first.process.kill()
        first.process.communicate()
    again = Server(home)
    try:
        assert (again.ask("order") | {"revision": before[0]["revision"]}, again.ask("plan")) == before
        assert "letters, digits and spaces" in again.ask("make_plant", name="../up")["faults"][0]
        again.ask("make_plant", name="Saw 2")
        assert again.ask("state")["page"] == "plant.html" and b"plant.js" in again.request("GET", "/")[1]
        plant = cgpack.Plant(Path(home, "Saw 2.plant"))
        assert lines(plant) == {"rail": (2, 2, 0, 0, 0), "rail (2)": (4, 0, 0, 0, 4)} and list(loads(plant)) == [2, 3]
        again.ask("single_order")
        assert again.ask("plan") == before[1] and again.ask("plant_files")["recent"] == [str(plant.path.resolve())]
    finally:
        again.close()


def test_fired_days_go_to_the_ware_that_was_fired_when_the_order_changed_after_its_plan(tmp_path):
    with closing(Server(str(tmp_path / "home"))) as server:
        server.open("order.csv", "name,length,qty,due\nrail,5,2,2077-01-04\npost,5,2,2077-01-05\n")
        calendar = {"start": str(MONDAY), "per_day": 1}
        server.ask("settle", settings={"stock": [{"name": "bar", "length": 10}], "schedule": calendar})
        for goes_on, fired in ((False, {}), (True, {"date": str(MONDAY)})):
            server.ask("solve", seconds=60, goes_on=goes_on, **fired)
            while server.ask("state")["run"]:
                time.sleep(0.05)
        server.ask("edit", row=2, column="1", text="brace")
        assert "fired days cannot be carried over" in server.ask("make_plant", name="Changed")["faults"][0]
        for row, name, due in ((2, "post", "2077-01-05"), (3, "rail", "2077-01-04")):
            server.ask("edit", row=row, column="1", text=name)
            server.ask("edit", row=row, column="4", text=due)
        server.ask("make_plant", name="Changed")
        plant = cgpack.Plant(server.ask("plant_files")["recent"][0])
    assert lines(plant) == {"post": (2, 0, 0, 0, 2), "rail": (2, 2, 0, 0, 0)}


def test_a_saved_order_that_is_damaged_is_set_aside(tmp_path):
    (tmp_path / "last-order.zip").write_text("no archive")
    (last := LastOrder(tmp_path)).bring_back(workspace := Workspace(tmp_path), None)
    assert workspace.document == {} and "set aside" in last.trouble and (tmp_path / "last-order.damaged").exists()
