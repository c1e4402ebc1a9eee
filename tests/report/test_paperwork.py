"""What the crew and the planner read."""

import math
from datetime import date

import pytest
from attrs import evolve
from openpyxl import load_workbook

import cgpack
from cgpack.files.outputs import WRITERS
from cgpack.report.legend import legend
from cgpack.report.paperwork import Paperwork
from tests.report.formats.test_formats import pdf_pages, written
from tests.support import DATA, JOBS, mapping, run, solved

MONDAY = date(2027, 1, 4)


@pytest.fixture(scope="module")
def month():
    return cgpack.solve(cgpack.read_job(DATA / "tunnel-kiln.toml"), rounds=4)


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(pdf_pages(path))
    if path.suffix == ".xlsx":
        return " ".join(str(cell) for sheet in load_workbook(path) for row in sheet.values for cell in row)
    return path.read_text("utf-8")


@pytest.mark.parametrize("ending", [ending[1:] for ending in WRITERS if ending not in (".png", ".stock.csv")])
def test_the_title_and_the_notes_are_on_all_paperwork(ending, tmp_path):
    order = mapping("circles", (300, 300), [{"diameter": 100, "note": "Hotel Adler"}]) | {"title": "Week 3"}
    text = text_of(written(cgpack.solve(cgpack.read_job(order)), tmp_path, ending)[0])
    assert "Week 3" in text and "Hotel Adler" in text


def test_the_title_is_the_file_s_name_by_default_and_on_every_page(tmp_path):
    plan = cgpack.solve(cgpack.read_job(DATA / "kiln.toml"), 0)
    assert all("kiln.toml" in page for page in pdf_pages(written(plan, tmp_path, "pdf")[0]))


def test_the_calendar_and_the_loading_lists(month, tmp_path):
    page = written(month, tmp_path, "html")[0].read_text("utf-8")
    assert "Firing calendar" in page and "2027-01-04: load" in page and "2027-01-09" not in page
    book = load_workbook(written(month, tmp_path, "xlsx")[0])
    assert sum(row[3] for row in book["Calendar"].iter_rows(min_row=2, values_only=True)) == month.stock_used
    assert sum(row[3] for row in book["Loading lists"].iter_rows(min_row=2, values_only=True)) == 41_955


def test_a_day_of_many_patterns_is_not_cut_short(tmp_path):
    plan = solved("circles", (100, 100), [(60 + n, 1) for n in range(30)], {"start": MONDAY, "per_day": 30}, rounds=2)
    text = " ".join(text_of(written(plan, tmp_path, "pdf")[0]).split())
    calendar = text[text.index("Firing calendar") :]
    assert "…" not in text and all(f"1 × pattern {number}" in calendar for number in range(1, 31))


def test_one_day_s_paperwork(month, tmp_path):
    (saved,), day = written(month, tmp_path, "json"), month.days[6]
    assert run("render", saved, "--day", day.date, "-o", tmp_path / "day.pdf").exit_code == 0
    first, *paperwork = pdf_pages(tmp_path / "day.pdf")
    titles = [f"Pattern {load.pattern + 1}: {load.count} × wagon" for load in day.loads]
    assert f"{day.date}: fetch" in first and len(paperwork) >= len(titles)
    assert sum(title in page for title in titles for page in paperwork) == len(titles)
    assert "fires nothing on 2027-01-09" in run("render", saved, "--day", "2027-01-09", "-o", tmp_path / "a.pdf").stderr
    assert "one day's sheets can be written as" in run("render", saved, "--day", day.date, "-o", saved).stderr


def test_shelves_have_their_heights_and_posts_and_weights_their_unit_and_limit():
    stock = {"length": 100, "width": 100, "height": 300, "max_weight": 50}
    pots = {"diameter": 100, "height": 60, "quantity": 3, "weight": 2}
    (sheet,) = Paperwork(solved("circles", stock, [pots], spacer=20, spacer_weight=4, post_heights=[100])).all()
    assert "weight 14 kg with shelves (limit 50 kg)" in sheet.remarks[0].words
    assert sheet.details[0].rows == [("1", "0", "60", "100"), ("2", "120", "60", "100"), ("3", "240", "60", "none")]
    assert [caption for caption, _ in sheet.views[1:]] == ["Layers 1 to 2, each: posts 100", "Layer 3"]


@pytest.mark.parametrize("count", [12, 150])
def test_no_two_items_of_one_drawing_share_a_colour(count):
    plan = solved("bars", (10**6,), [(10 + n, 1) for n in range(count)])
    assert len(plan.patterns) == 1 and len({entry.colour for entry in legend(plan).values()}) == count


def test_each_part_is_set_against_what_is_already_there(month):
    for sheet in Paperwork(month).all():
        down = {}
        for (label, x, y, _, against), entry in zip(sheet.details[0].rows, sheet.details[0].keys):
            centre, radius = (int(x), int(y)), entry.item.diameter / 2
            for name in against.split(", "):
                other, _, distance = name.removesuffix(")").partition(" (")
                if other not in ("left", "right", "front", "back", "dark area"):
                    clear = math.dist(centre, down[other][0]) - radius - down[other][1]
                    assert clear == pytest.approx(int(distance or 6), abs=2.5)
            down[label] = centre, radius


def test_cut_parts_keep_their_decimals():
    (sheet,) = Paperwork(solved("circles", {"name": "sheet", "length": 99, "width": 99}, [(50.5, 1)])).all()
    assert sheet.details[0].rows == [("A1", "25.25", "25.25")]


@pytest.mark.parametrize("notes", [(), ("A long note. " * 30,) * 20])
def test_the_summary_fits_a_terminal_and_ends_with_the_result(notes):
    plan = cgpack.solve(cgpack.read_job(JOBS / "month-115.toml"), 0)
    lines = evolve(plan, notes=plan.notes + notes).summary().split("\n")
    assert sum(max(math.ceil(len(line) / 80), 1) for line in lines) <= 24
    assert lines[-1] == f"Result      {plan.stock_used} × wagon, {plan.lateness} piece-days late (feasible)"


def test_no_negative_saving():
    one_a_day = {"diameter": 50, "quantity": 4, "per_day": 1}
    plan = solved("circles", (100, 100), [one_a_day], {"start": MONDAY, "per_day": 1})
    assert plan.stock_used == 4 and "Saving" not in plan.summary()


@pytest.mark.parametrize(("name", "word"), [("wagon", None), ("sheet", "Remnant"), ("stock", "Free end")])
def test_a_wagon_has_no_remnant(name, word):
    summary = solved("circles", {"name": name, "length": 1000, "width": 300}, [(100, 2)], gap=3).summary()
    assert [label for label in ("Remnant", "Free end") if label in summary] == [word] * bool(word)
