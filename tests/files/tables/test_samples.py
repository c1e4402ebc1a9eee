"""Small tables that were each once misread, through the command line."""

from datetime import date
from pathlib import Path

import pytest

import cgpack
from tests.support import run

SAMPLES = Path(__file__).parent / "samples"


def solve(command, *more):
    name, *flags = command.split()
    return run("solve", SAMPLES / name, *flags, "--rounds", 3, *more)


@pytest.mark.parametrize(
    ("command", "stock_used"),
    [
        ("material-name.csv --stock 2440x1220", 2),
        ("rebar-dia.csv --stock 12000", 2),
        ("height-thickness.csv --stock 2440x1220", 2),
        ("profile-grade.csv --stock 6000", 3),
        ("merged-material.xlsx --stock 1000x800", 2),
        ("nos.csv --stock 12000", 14),
        ("row-as-header.csv --stock 12000", 2),
        ("cartons.csv --stock 120x80x180", 1),
        ("axes.csv --stock 2800x2070 --gap 4", 2),
        ("one-inch-cell.csv --stock 6000", 2),
        ("raw-size.csv --stock 1010x410", 2),
        ("pipe-wall.csv --stock 820x820 --nesting single", 1),
        ("gross.csv --stock 120x80x180 --max-weight 500", 1),
        ("stackable.csv --stock 1200x800x1500", 2),
        ("unit-row.csv --stock 6000", 1),
        ("subtotal.csv --stock 6000", 2),
        ("thickness-t.csv --stock 2440x1220", 1),
        ("size-cell.csv --stock 2440x1220", 1),
        ("hardware.csv --stock 2440x1220", 1),
        ("stray-cell.csv --stock 12000", 2),
        ("tip.csv --stock 500x400x200 --tip", 1),
        ("blank-thickness.csv --stock 2000x1000,thickness=5 --stock 2000x1000,thickness=3 --blank thickness=above", 2),
    ],
)
def test_the_stock_that_each_needs(command, stock_used, tmp_path):
    assert solve(command, "-o", tmp_path / "plan.json").exit_code == 0
    assert cgpack.read_plan(tmp_path / "plan.json").stock_used == stock_used


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("uncalculated.xlsx --stock 1600x1000", "recalculate"),
        ("formula-material.xlsx --stock 1000x800", "recalculate"),
        ("errors.xlsx --stock 1000x800", "rows 3, 4, column 'Material': it holds the error value #N/A"),
        ("blank-weight.csv --stock 1200x900x750 --max-weight 900 --nesting single", "--blank weight=above"),
        ("blank-thickness.csv --stock 2000x1000,thickness=5 --stock 2000x1000,thickness=3", "--blank thickness=any"),
        ("pipes.csv --stock 2352x2393x12032 --nesting single", "--column Length=height"),
        ("tip.csv --stock 500x400x200", "only lying down"),
    ],
)
def test_what_is_refused_is_said_once(command, words):
    result = solve(command)
    assert result.exit_code == 2 and result.stderr.count(words) == 1


@pytest.mark.parametrize("name", ["order.ods", "order.xls", "strict.xlsx"])
def test_other_workbooks(items, name):
    assert items(SAMPLES / name, "--start 2027-01-04 --per-day 1", "diameter quantity") == [
        (390, 90),
        (320, 240),
        (275.5, 180),
    ]


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_a_workbook_is_read_as_it_is_shown(items, ending):
    """It has a title, a header of two rows, merged materials, padded names, a unit in a format and a hidden row."""
    path, flags, keys = SAMPLES / f"shown.{ending}", "--stock 2440x1220 --units mm", "name material length quantity"
    shown = [("000123", "oak", 720, 2), ("004711", "oak", 395, 6), ("000005", "birch", 1200, 1)]
    assert items(path, f"{flags} --hidden skip", keys) == shown
    assert items(path, f"{flags} --column Check=ignore", keys, "row 7: hidden") == [*shown, ("000006", "birch", 500, 4)]


def test_values_that_a_count_of_stock_does_not_show(items):
    assert items(SAMPLES / "format-unit.xlsx", "--stock 1600x1000", "name diameter") == [
        ("000123", 390),
        ("004711", 320),
    ]
    assert items(SAMPLES / "raw-size.csv", "--stock 1010x410", "length width") == [(510, 410)]
    assert items(SAMPLES / "cartons.csv", "", "quantity") == [10]
    assert items(SAMPLES / "gross.csv", "", "weight") == [12, 12]
    assert items(SAMPLES / "grain-width.csv", "", "length width rotate") == [(900, 400, False), (200, 900, False)]
    due = [date(2027, 1, 4), date(2027, 1, 15), date(2027, 3, 2)]
    assert items(SAMPLES / "weekday-dates.csv", "--dates dmy", "due", "no calendar") == due


@pytest.mark.parametrize(
    ("command", "words"), [("hardware.csv --stock 2440x1220", "hinge"), ("stray-cell.csv --stock 12000", "stray cell")]
)
def test_a_warning_is_in_the_summary_and_on_the_paperwork(command, words, tmp_path):
    outputs = [tmp_path / f"plan.{ending}" for ending in ("json", "html", "svg")]
    assert words in solve(command, *(word for path in outputs for word in ("-o", path))).stdout
    assert all(words in path.read_text("utf-8") for path in outputs)
