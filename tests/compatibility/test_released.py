"""What was saved or written against a release must keep working. The files beside this one are never edited."""

import json
import shutil
from pathlib import Path

import ezdxf
import pytest
from attrs import evolve

import cgpack
from cgpack.files.outputs import WRITERS
from cgpack.files.plans import plan_json
from cgpack.plugin import check_plugin
from cgpack.web.order.actions import OrderActions
from cgpack.web.order.saved_settings import SavedSettings
from cgpack.web.workspace import Workspace
from tests.compatibility import plugin_1

FORMAT_1 = Path(__file__).parent / "format_1"
SECOND = Path(__file__).parent / "second_release"
PLANT_1 = Path(__file__).parent / "plant_format_1"
SHOP = Path(__file__).parent / "job_shop"
PLANS = [*sorted(FORMAT_1.glob("*.json")), SECOND / "drawn.json", *sorted(SECOND.glob("kinds/*.json"))]
PLANS += [*sorted(SHOP.glob("*.json")), Path(__file__).parent / "by_hand" / "pinned.json"]


@pytest.mark.parametrize("path", PLANS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_plan_of_format_1_opens_whole(path):
    plan = cgpack.read_plan(path)
    assert cgpack.check_plan(plan) == []
    assert json.loads(plan_json(plan)) == json.loads(path.read_text("utf-8"))


@pytest.mark.parametrize("path", sorted(SECOND.glob("kinds/*.json")), ids=lambda path: path.stem)
def test_a_plan_of_the_second_release_gives_every_output(path, tmp_path):
    plan = cgpack.read_plan(path)
    for ending in WRITERS:
        assert cgpack.write_plan(plan, tmp_path / f"plan{ending}")[0].stat().st_size


@pytest.mark.parametrize("path", sorted(FORMAT_1.glob("*.toml")), ids=lambda path: path.stem)
def test_a_job_of_format_1_means_what_it_did(path):
    assert cgpack.read_job(path) == cgpack.read_plan(path.with_suffix(".json")).job


def test_a_plan_that_kept_no_colours_is_cut_on_the_layers_that_it_was(tmp_path):
    (nest,) = cgpack.write_plan(cgpack.read_plan(SECOND / "drawn.json"), tmp_path / "nest.dxf")
    layers = [entity.dxf.layer for entity in ezdxf.readfile(nest).modelspace() if entity.dxftype() != "TEXT"]
    assert layers == ["STOCK", *["BEND", "HOLES", "HOLES", "HOLES", "CUT"] * 2]


def test_a_stock_table_and_saved_settings_open_whole():
    job = cgpack.read_job({"kind": "rectangles", "stock": str(SECOND / "left.stock.csv")})
    stock = [(unit.length, unit.width, unit.cost, unit.available, unit.material, unit.thickness) for unit in job.stock]
    assert stock == [(900, 400, 40, 2, "S235", 3), (302, 400, 13.42, 1, "S235", 3)] and not job.warnings
    assert SavedSettings(SECOND).all()["Laser"]["stock"] == [{"length": 3000, "width": 1500}]


def test_a_stock_table_with_outlines_and_rates_opens_whole():
    plan = cgpack.read_plan(SHOP / "offcut.json")
    used, kept = cgpack.read_job({"kind": "shapes", "stock": str(SHOP / "offcut.stock.csv")}).stock
    assert used == evolve(plan.job.stock[0], available=0)
    assert kept.area == pytest.approx(plan.patterns[0].remnants[0].area) and kept.cost_per_kg == 0.6


def test_a_stock_table_of_bars_opens_whole():
    job = cgpack.read_job({"kind": "bars", "stock": str(SECOND / "kinds" / "bars.stock.csv")})
    stock = [(unit.length, unit.cost, unit.available, unit.material) for unit in job.stock]
    assert stock == [(6000, 30, 2, "S235"), (1500, 4, 1, "S235"), (2733, 13.66, 1, "S235")] and not job.warnings


@pytest.mark.parametrize(("name", "example"), [("Tunnel kiln", "kiln"), ("Ofen Süd", "furnace"), ("Press", "press")])
def test_saved_settings_still_serve_an_order(name, example, tmp_path):
    saved, workspace = SavedSettings(SECOND / "plants"), Workspace(tmp_path)
    workspace.open_example(example)
    workspace.change_settings({"stock": [{"length": 1, "width": 1}], "rules": {}})
    OrderActions(workspace, None, saved).use_settings(name)
    assert workspace.lasting_settings() == saved.all()[name] and workspace.reading.job


@pytest.mark.parametrize("name", ["kiln", "laser"])
def test_a_plant_file_of_format_1_opens_whole_and_goes_on(name, tmp_path):
    plant = cgpack.Plant(shutil.copy(PLANT_1 / f"{name}.plant", tmp_path))
    frozen = json.loads((PLANT_1 / f"{name}.json").read_text("utf-8"))

    def is_as_frozen():
        state = plant.status()
        return all(
            len(state[key]) == len(entries)
            and all(now.items() >= then.items() for now, then in zip(state[key], entries))
            for key, entries in frozen.items()
        )

    assert is_as_frozen()
    made = [load["number"] for load in frozen["loads"] if load["state"] == "done"]
    assert cgpack.check_plan(sheets := plant.sheets(made)) == [] and cgpack.write_plan(sheets, tmp_path / "x.dxf")
    # The table needs the answers that the file remembers, and has nothing new.
    changes = plant.orders(PLANT_1 / f"{name}.csv", dry_run=True)
    assert not (changes.new or changes.changed or changes.gone)
    plant.undo()
    assert not is_as_frozen()
    plant.redo()
    assert is_as_frozen()
    plant.plan(0, today="2027-01-05")
    planned = {(load["number"], load["pattern"]) for load in frozen["loads"] if load["state"] == "planned"}
    assert planned and planned <= {(load["number"], load["pattern"]) for load in plant.status()["loads"]}


def test_a_plug_in_of_the_first_contract_still_works():
    check_plugin(plugin_1.create)
    plan = cgpack.solve(cgpack.read_job(FORMAT_1 / "bars.toml"), rounds=20, plugins=[plugin_1.create])
    assert plan.found and plan.plugins[0].patterns and not plan.plugins[0].set_aside


def test_a_later_format_is_refused_by_name(tmp_path):
    (tmp_path / "plan.json").write_text('{"format": 2}')
    with pytest.raises(cgpack.InputError, match="format 2"):
        cgpack.read_plan(tmp_path / "plan.json")
