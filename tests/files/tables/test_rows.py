"""Which rows are parts, what their blanks mean, and in which unit they are."""

import json
from datetime import date

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

import cgpack
from cgpack.files.tables.sheets.cells import cell_text
from cgpack.files.tables.sheets.number_formats import formatted
from tests.support import mapping, run

BARS, SHEET = "--stock 6000", "--stock 2440x1220"


@pytest.mark.parametrize(
    "table",
    [
        "Name,Qty,Length|a,2,1500|Subtotal,2,3000|b,1,900|Subtotal,1,900|Grand total,3,3900",
        "Name;Anzahl;Länge|a;2;1500|b;1;900|Summe:;;3900||Erstellt von;Meier",
        "Name,Qty,Length|a,2,1500|,,3000|b,1,900|,,900",
        "Name,Qty,Length,Weight|a,2,1500,3|Total for 2 members,,,6|b,1,900,2|,,,2",
        "Job,17|Stock length,6000||Name,Qty,Length|a,2,1500|NAME,QTY,LENGTH|b,1,900",
        "Name,Qty,Length,Exclude|a,2,1500,|c,5,700,x|b,1,900,no",
        "Имя;Кол-во;Длина|a;2;1500|b;1;900|Итого;3;",
    ],
)
def test_rows_that_are_not_parts(items, table):
    assert items(table, BARS, "name quantity length") == [("a", 2, 1500), ("b", 1, 900)]


def test_a_part_may_be_called_total(items):
    assert items("Name,Qty,Length|a,2,1500|Total station leg,2,900|b,1,700", BARS, "quantity") == [2, 2, 1]


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("Name,Qty,Length|a,2,1500|Total,5,", "its total of 'Qty' is 5, and the rows above it give 2"),
        ("z,3,800|Name,Qty,Length|a,2,1500", "row 1: above the header"),
        ("Name,Qty,Length,Type|a,2,1500,|bolt,8,,Hardware", "row 3: left out, having no size: 'bolt'"),
    ],
)
def test_rows_that_get_a_warning(reading, table, warning):
    found = reading(table, BARS)
    assert [item.name for item in found.job.items] == ["a"] and warning in found.job.warnings[0]


@pytest.mark.parametrize(
    ("table", "flags", "first_answer"),
    [
        ("Name,Qty,Length|a,2,1500|b,3,|c,1,|d,1,900", BARS, "--unsized skip"),
        ("Name,L,W|Oak|a,900,400|Ash|c,700,400", SHEET, "--unsized material"),
        ("Name,Qty,Length|a,40,2.9|b,20,1.9", BARS, "--sizes-in m"),
        ("Name,Qty,Length|a,2,2.4 m|b,2,1.8", BARS, "--sizes-in m"),
        ("Name,Qty,L (cm),W|a,2,72,56", SHEET, "--sizes-in cm"),
        ("Name,L,W,H|a,18,2000,600|b,300,300,300", SHEET, "--sides sorted"),
        ("Name;Length|a;1,250|b;2,125|c;3,375", "", "--decimal point"),
        ("Name,Dia,Due|a,300,03/04/2027|b,200,05/06/2027", SHEET, "--dates dmy"),
        ("Name,L,W,Material|a,900,400,oak|b,800,400,|c,700,400,ash|d,600,400,", SHEET, "--blank material=above"),
        ("Profile,Grade,Length|IPE200,S235,900|IPE200,,800|IPE200,S355,700", BARS, "--blank material=above"),
        ("Profile,Grade,Length|IPE200,S235,900|,,800|HEA100,S355,700", BARS, "--blank material=above"),
        ("Name,Dia,Recipe|a,300,1|b,200,|c,250,5", SHEET, "--blank recipe=above"),
        ("Name,Dia,Weight|a,300,1|b,200,-", f"{SHEET} --max-weight 50", "--blank weight=above"),
    ],
)
def test_questions_about_rows(asked, table, flags, first_answer):
    assert asked(table, flags)[0] == first_answer


@pytest.mark.parametrize(("meaning", "material"), [("above", "oak"), ("any", None), ("apart", "unstated")])
def test_what_a_blank_may_mean(items, meaning, material):
    table = "Name,L,W,Material|a,900,400,oak|b,800,400,|c,700,400,ash"
    assert items(table, f"{SHEET} --blank material={meaning}", "material") == ["oak", material, "ash"]


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("Name,Dia,Weight|a,300,1|b,200,", SHEET),
        ("Name,Dia,Thickness|a,300,3|b,200,", SHEET),
        ("Name,Dia,Recipe|a,300,1|b,200,|c,250,3", f"{SHEET} --recipe-span 2"),
        ("Name,Dia,Qty,Weight|a,300,1,1|b,200,0,", f"{SHEET} --max-weight 50"),
    ],
)
def test_a_blank_that_does_not_matter_is_not_asked_about(reading, table, flags):
    assert reading(table, flags).doubts == ()


def test_in_a_job_file_the_default_stays_with_a_warning():
    parts = [{"length": 40, "weight": 3}, {"length": 30}]
    plan = cgpack.solve(cgpack.read_job(mapping("bars", {"length": 100, "max_weight": 3}, parts)), rounds=2)
    assert plan.stock_used == 1 and "Warning: no weight is given for p1" in plan.summary()


@pytest.mark.parametrize(
    "spelling",
    [
        "Mon 04/01/2027",
        "04/01/2027 (Mon)",
        "Mo., 4.1.27",
        "08:30 04-01-2027",
        "04 01 2027",
        "04012027",
        "4. Januar 2027",
        "4 janv. 2027",
        "4 de enero de 2027",
        "4 января 2027 г.",
        "04-Jan-27",
        "2027-01-04T08:30:00",
    ],
)
def test_the_day_comes_first_in_every_spelling(items, spelling):
    assert items(f"Dia;Due|300;{spelling}", "--dates dmy", "due", "no calendar") == [date(2027, 1, 4)]


def test_a_weekday_settles_the_order(items):
    assert items("Dia;Due|300;Mon 04/01/2027|200;03/02/2027", "", "due", "no calendar") == [
        date(2027, 1, 4),
        date(2027, 2, 3),
    ]


@pytest.mark.parametrize(
    ("number", "number_format", "text", "value"),
    [
        (123, "000000", "000123", 123),
        (123456, "000-000", "123-456", 123456),
        (7, '"P-"000', "P-007", 7),
        (2500, '0.0,\\ "m"', "2.5 m", 2.5),
        (2500, "#,##0,", "2500", 2500),
        (10.5, '# ?/?\\"', '10.5"', 10.5),
        (39.04, "0.0_);[Red](0.0)", "39.04", 39.04),
    ],
)
def test_number_formats(number, number_format, text, value):
    assert (cell_text(cell := formatted(number, number_format)), cell) == (text, value)


def test_merged_quantities_and_struck_rows(tmp_path, items, asked):
    book = Workbook()
    for row in (["Item", "Qty", "Length"], ["a", 2, 900], ["b", None, 800], ["c", 1, 700]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    for cell in book.active[4]:
        cell.font = Font(strike=True)
    book.save(path := tmp_path / "order.xlsx")
    assert asked(path, BARS) == ["--blank quantity=above"]
    assert items(path, "--blank quantity=above --hidden skip", "quantity length") == [(2, 900), (2, 800)]
    book.active.merge_cells("C2:C3")
    book.save(path)
    assert items(path, "", "quantity length", "row 4: hidden, filtered or struck out") == [(2, 900), (1, 700)]


def test_a_web_page_under_the_ending_xls(tmp_path, items):
    rows = "<tr><th>Profile<th>Qty<th>Length<tr><td rowspan=2>IPE&nbsp;200<td>2<td><b>900</b><tr><td>1<td>800"
    (path := tmp_path / "list.xls").write_text(f"<html><body><table>{rows}</table></body></html>")
    assert items(path, BARS, "material quantity length") == [("IPE 200", 2, 900), ("IPE 200", 1, 800)]


def test_a_job_keeps_the_answers_that_inspect_prints(tmp_path):
    (order := tmp_path / "order.csv").write_text("Mark,To make,Length,Grade\na,4,900,S235\nb,2,800,\nc,1,700,S355\n")
    result = run("inspect", order, "--stock", 6000)
    assert result.exit_code == 2 and result.stdout.count("Question: ") == 2
    result = run("inspect", order, "--stock", 6000, "--column", "To make=quantity", "--blank", "above")
    assert result.exit_code == 0 and "3 items, 7 pieces" in result.stdout
    answers = result.stdout[result.stdout.index("[table]") :]
    (job := tmp_path / "job.toml").write_text(f'items = "order.csv"\nstock = [{{ length = 6000 }}]\n{answers}')
    assert [(item.quantity, item.material) for item in cgpack.read_job(job).items][1] == (2, "S235")
    assert cgpack.read_job(job, blank={"material": "any"}).items[1].material is None
    assert json.loads(run("inspect", job, "--json").stdout)["job"]["items"][0]["quantity"] == 4


def test_the_understanding_as_data(tmp_path):
    (order := tmp_path / "order.csv").write_text("Week 3\nMark,Darab,Length (cm)\na,4,90\nTotal,4,\n")
    reading = cgpack.inspect_job(order)
    assert [(column.key, column.unit) for column in reading.columns] == [("name", None), (None, None), ("length", "cm")]
    assert [row.role for row in reading.rows] == ["above the header", "the header", "a part", "a total"]
    (doubt,) = reading.doubts
    assert (reading.job, doubt.level, doubt.column) == (None, "question", 2)
    assert cgpack.inspect_job(order, doubt.answers[0].overrides).job.items[0].quantity == 4
    assert cgpack.inspect_job(tmp_path / "absent.csv").doubts[0].level == "fault"


@pytest.mark.parametrize("last", [",3,2400", "Insgesamt,3,3900", "Gesamtlänge,,3900", ",0,0", "All dimensions in mm"])
def test_a_last_row_that_is_no_part(items, last):
    assert items(f"Name,Qty,Length|a,2,1500|b,1,900|{last}", BARS, "name") == ["a", "b"]


@pytest.mark.parametrize(
    ("table", "flags", "warning"),
    [
        ("Name,Qty,Length|a,2,1500|b,1,900|Összesen,3,2400", BARS, "adds up the rows above"),
        ("Name,Length|a,1500|b,900|Kerf,3", BARS, "describe the stock or the saw"),
        ("Name,Qty,Length|a,2,1500|Stock|Name,Qty,Length|bar,5,6000", BARS, "left out, as a list of stock"),
        ("Cabinet A,Quantity:,5|Name,Qty,Length|a,2,1500", BARS, "a quantity above the header"),
        ("Name,Length,Remarks|a,1500,x2|b,900,4 off", BARS, "seems to give a count"),
        ("Name,Qty,Unit,Length|a,2,pair,1500|b,1,pcs,900", BARS, "also where it says 'pair'"),
        ("Name,Qty,Length,Active|a,2,1500,x|b,1,900,", BARS, "row 3: left out, having no tick"),
        ("Name,Qty,Length|a,2,1.2m|b,1,900|c,1,2.4", BARS, "taken as 2.4 mm"),
        ("Name,Dia,Weight|a,300,2|b,200,0", f"{SHEET} --max-weight 50", "the weight is 0"),
        ("Name,Dia,Due|a,300,27/01/15", f"{SHEET} --start 2027-01-04 --per-day 1", "--dates ymd"),
        ("Name,Dia,Versand|a,300,2027-01-15", f"{SHEET} --start 2027-01-04 --per-day 1", "--column Versand=due"),
    ],
)
def test_likely_slips_get_a_warning(items, table, flags, warning):
    assert items(table, flags, "name", warning)[0] == "a"


def test_two_lists_side_by_side_are_refused(reading):
    assert "side by side" in reading("Length,Qty,,Length,Qty|1200,4,,800,3", BARS).doubts[0].message


def test_inspect_tells_of_a_total_once_and_keeps_the_keys_of_its_json(tmp_path):
    (order := tmp_path / "order.csv").write_text("Name,Length,Quantity\nrail,900,2\npost,500,3\nTotal,,5\n")
    assert run("inspect", order, "--stock", 6000).stdout.count("a total") == 1
    reading = json.loads(run("inspect", order, "--stock", 6000, "--gap", -1, "--json").stdout)
    assert "row 4 is a total, not a part" in reading["remarks"] and reading["rows"][3]["role"] == "a total"
    assert list(reading["doubts"][0]) == ["level", "place", "cause", "answers", "column", "rows", "files"]


def test_a_blank_multiplier_is_a_question_and_an_unreadable_one_a_fault(asked, reading):
    table = "Name,Length,Quantity,Multiplier|rail,900,2,3|post,500,4,{}"
    flags = "--stock 6000 --column Multiplier=times"
    assert asked(table.format(""), flags) == ["--blank quantity=above"]
    assert [doubt.level for doubt in reading(table.format("missing one"), flags).doubts] == ["fault"]
