"""Reports take their facts from records, and never from words that were made before."""

import json
from datetime import date

import pytest
from attrs import evolve
from openpyxl import load_workbook

import cgpack
from cgpack.files.plans import plan_json
from cgpack.model.plan import Pattern, Placement
from cgpack.report.paperwork import Paperwork, Remark
from cgpack.web.plan_view import plan_view
from tests.support import solved

MONDAY, TUESDAY = date(2027, 1, 4), date(2027, 1, 5)
WARNING = "lanes has no effect, because no stock is a coil"


@pytest.fixture(scope="module")
def two_days():
    """A wagon takes one part, and both are due on the first day. So one is a day late."""
    item = {"name": "7", "diameter": 90, "quantity": 2, "due": MONDAY}
    return solved("circles", (100, 100), [item], {"start": MONDAY, "per_day": 1}, rounds=2, lanes=1)


@pytest.mark.parametrize("has_key", [True, False], ids=["this release", "an earlier one"])
@pytest.mark.parametrize(("ending", "label"), [(".html", "Warning: "), (".svg", ">")])
def test_a_saved_plan_s_warnings_are_on_a_day_s_sheets(two_days, has_key, ending, label, tmp_path):
    saved = json.loads(plan_json(two_days))
    assert saved["notes"][0] == f"Warning: {WARNING}." and saved["warnings"] == [WARNING]
    if has_key:
        saved["notes"] = []
    else:
        del saved["warnings"]
    saved["notes"].append("Only for the planner.")
    (tmp_path / "plan.json").write_text(json.dumps(saved))
    (sheets,) = cgpack.write_plan(cgpack.read_plan(tmp_path / "plan.json"), tmp_path / f"day{ending}", TUESDAY)
    text = sheets.read_text("utf-8")
    assert f"{label}{WARNING}.<" in text and "Only for the planner" not in text


def test_a_tile_has_the_figure_and_its_sentence_stands_below(two_days):
    view = plan_view(two_days)
    tiles = {"Stock used": "2 × s0", "Proved bound": "2", "Fill": "63.6%", "Piece-days late": "1"}
    assert dict(view["tiles"]) == tiles
    below = dict(view["belowTiles"])
    assert below["Lateness"] == "1 piece-days; no plan can go below 1" and "Bound" in below and "Fill" not in below


def test_a_workbook_s_counts_are_numbers_and_its_names_are_text(two_days, tmp_path):
    (path,) = cgpack.write_plan(two_days, tmp_path / "plan.xlsx")
    row = dict(zip(*load_workbook(path)["Items"].values))
    assert [row[title] for title in ("Item", "Ordered", "Placed", "Late", "By days")] == ["7", 2, 2, 1, 1]


def test_only_a_short_load_stands_out():
    plan = solved("bars", (100,), [(50, 3)])
    first, second = Placement("p0", 0, length=50), Placement("p0", 50, length=50)
    plan = evolve(plan, patterns=(Pattern("s0", 1, (first, second)), Pattern("s0", 1, (first,), short_of=0)))
    full, short = Paperwork(plan).all()
    assert full.remarks == [Remark("fill 100.0%")]
    assert short.remarks == [Remark("fill 50.0%"), Remark("SHORT LOAD: as pattern 1, without 1 × A", stands_out=True)]
