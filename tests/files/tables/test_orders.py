import logging
from datetime import date, datetime

import pytest
from openpyxl import Workbook

import cgpack
from cgpack.files.tables.numbers import parse_measure
from tests.support import run

CLEAN = "name,diameter,quantity\nSchüssel,275.5,1200\nplate,320,40\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", overrides=None, **options):
        (tmp_path / "order.csv").write_bytes(text.encode(encoding))
        return cgpack.read_job(tmp_path / "order.csv", overrides, **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "NAME ; Diameter;QTY\r\nSchüssel;275,5;1.200\r\nplate;320;40\r\n",
        "Part #\tOD (cm)\tOrder qty\nSchüssel\t27,55\t1 200\nplate\t32\t40\n",
        'Order 17, week 3\n\nLabel,Ø,Count,Shift\nSchüssel,275.5 mm,"1,200",a;b;c;d;e\n'
        ',,,\nplate,0.32m,40 pcs,\nTotal,,"1,240",\n',
        "sep=;\nitem;dia;pieces\nSchüssel;275,5;700\nplate;320;40\nSchüssel;275,5;500\n;;1240\n\nprinted on Monday\n",
        "name,diameter,qty\n,cm,pcs\nSchüssel,27.55,1200\nplate,32,40\n",
        "ID,Diameter,Qty,Enabled\nSchüssel,275.5,1200,true\ncup,,3,false\nplate,320,40,TRUE\n",
    ],
    ids=range(6),
)
def test_a_file_as_people_save_it_equals_the_clean_one(read, text, encoding):
    assert read(text, encoding, {"units": "mm"}) == read(CLEAN)


def test_a_cyrillic_code_page(read):
    assert read("name;length;qty\nстойка длинная;900;2\nперекладина;400;3\n", "cp1251").items[1].name == "перекладина"


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("10 1/2", 10.5),
        ("85-1/2in", 85.5),
        ('3/4"', 0.75),
        ("10½", 10.5),
        ("6' 2\"", 74),
        ("25.4 mm", 1),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
    ],
)
def test_lengths(text, inches):
    assert parse_measure(text).to("in") == inches


@pytest.mark.parametrize(
    ("text", "kind", "first"),
    [
        (
            "name;quantity;width;height;can_rotate\na;2;600;400;0",
            "rectangles",
            {"length": 600, "width": 400, "rotate": False},
        ),
        ("Length,Width,Qty,Material,Label,Enabled\n6,4,2,oak,a,true", "rectangles", {"length": 6, "material": "oak"}),
        ("count,material,length (in)\n2,pine,10 1/2", "bars", {"length": 10.5, "quantity": 2}),
        ("L,W,H,Qty\n3,2,1,5", "boxes", {"length": 3, "width": 2, "height": 1}),
        (
            "Part #,OD,ID,Order qty,Recipe #\n101,270.6,235.4,2,16",
            "circles",
            {"name": "101", "inner_diameter": 235.4, "recipe": 16},
        ),
        ("ID,OD,Bore,Qty\n101,270,235,2", "circles", {"name": "101", "inner_diameter": 235}),
        ("ID,OD,Qty\n1,270,2\n2,300,2", "circles", {"name": "1", "inner_diameter": 0}),
    ],
)
def test_the_kind_and_the_columns_are_inferred(read, text, kind, first):
    order = read(text)
    assert order.kind == kind and {key: getattr(order.items[0], key) for key in first} == first


@pytest.mark.parametrize(
    "spelling",
    ["2027-03-04", "4.3.2027", "04/03/27", "4 Mar 2027", "March 4, 2027", "46450", "2027/03/04 00:00", "20270304"],
)
def test_dates(read, spelling):
    assert read(f"diameter;due\n5;{spelling}\n6;25/03/2027").items[0].due == date(2027, 3, 4)


def test_what_is_ambiguous_is_refused_with_row_column_and_mend(read):
    text = "name;length;due\na;1,250;03/04/2027\nb;x;\n"
    with pytest.raises(cgpack.InputError) as caught:
        read(text)
    number, word, day = caught.value.faults
    assert "row 2, column 'length'" in number and "1.25 or 1250" in number and "--decimal" in number
    assert "row 2, column 'due'" in day and "--dates" in day and "row 3" in word
    item = read(text.replace(";x;", ";7;"), decimal="point", dates="mdy").items[0]
    assert (item.length, item.due) == (1250, date(2027, 3, 4))
    assert read("length;qty\n1,250;1\n2,5;1").items[0].length == 1.25


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,diameter,qty\na,5,\n", "quantity is missing"),
        ("name,diameter,qty\na,5,1\nb,,\nc,6,1", "row 3"),
        ("name,diameter,qty\na,5,5,1\n", "more cells"),
        ('name,diameter,qty\n"a,5,1\nb,6,1\n', "never closed"),
        ("name,diameter,quantty\na,5,2\n", "did you mean 'quantity'"),
        ("name,diameter,qty,count\na,5,2,3\n", "both could be the quantity"),
        ("Diameter,ID\n50,30\n60,17", "name or an inner diameter"),
        ("", "no header"),
        ("foo,bar\n1,2\n", "--column"),
    ],
)
def test_no_row_is_dropped_or_guessed(read, text, message):
    with pytest.raises(cgpack.InputError, match=message):
        read(text)


def test_it_says_what_it_understood(read, caplog):
    caplog.set_level(logging.INFO)
    order = read("Size,Qty,Bin,Name\n5,2,x,a\n6,1,y,a\nTotal,3,,\n", columns={"size": "diameter"})
    assert [item.name for item in order.items] == ["a", "a (row 3)"]
    assert all(words in caplog.text for words in ("'Size' is diameter", "ignored columns: 'Bin'", "row 4 is a total"))


def test_a_workbook_named_by_a_job(tmp_path):
    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Order")
    for row in (
        ["Week 3"],
        [],
        ["Part", "Diameter", "Qty", "Due"],
        [101, 275.5, 12, datetime(2027, 3, 4)],
        ["Total", None, "=SUM(C4:C4)"],
    ):
        sheet.append(row)
    book.save(tmp_path / "order.xlsx")
    (tmp_path / "job.toml").write_text('kind = "circles"\nitems = "order.xlsx"')
    (item,) = cgpack.read_job(tmp_path / "job.toml").items
    assert (item.name, item.diameter, item.quantity, item.due) == ("101", 275.5, 12, date(2027, 3, 4))
    sheet["C4"] = "=6*2"
    book.save(tmp_path / "order.xlsx")
    with pytest.raises(cgpack.InputError, match="formula"):
        cgpack.read_job(tmp_path / "job.toml")


@pytest.mark.parametrize(
    ("text", "flags", "units", "length", "gap"),
    [
        ("length (in),qty\n10 1/2,3", ["--stock", "96", "--gap", "1/8"], "in", 96, 0.125),
        ("length (cm),qty\n55,3", ["--stock", "6000", "--gap", "3"], "mm", 6000, 3),
        ("length,qty\n550,3", ["--stock", "6m,cost=4,name=bar", "--gap", "0,5"], "mm", 6000, 0.5),
    ],
)
def test_flags_complete_a_bare_table(tmp_path, text, flags, units, length, gap):
    (tmp_path / "order.csv").write_text(text)
    assert run("solve", tmp_path / "order.csv", *flags, "-o", tmp_path / "plan.json").exit_code == 0
    order = cgpack.read_plan(tmp_path / "plan.json").job
    assert (order.units, order.stock[0].length, order.rules.gap) == (units, length, gap)


def test_description_customer_and_works_order_go_into_the_note(read):
    order = read("Part,Description,Dia,Qty,Customer,Works order\nP1,Soup plate,275,10,Adler,4711\nP1,,275,5,Krone,-\n")
    assert [(i.name, i.quantity, i.note) for i in order.items] == [
        ("P1", 15, "Soup plate, Adler, Works order 4711; Krone")
    ]
    assert read("Description,Dia,Qty\nSoup plate,275,10\n").items[0].note is None


def test_rows_of_one_article_share_their_saggars(read):
    rows = "plate,275,10,4,,15.1.2027\nPlate,275,5,,11.1.2027,29.1.2027\nplate,320,5,3,,29.1.2027\n"
    schedule = {"schedule": {"start": "2027-01-04", "per_day": 1}}
    order = read("Article,Dia,Qty,Saggars,Ready,Due\n" + rows, overrides=schedule)
    assert [order.saggars[item.name].owned for item in order.items] == [4, 4, 3]
    assert order.saggars["plate"].items == ("plate", "Plate") and order.items[1].ready == date(2027, 1, 11)
    with pytest.raises(cgpack.InputError, match="4 for 'plate' and 6 for 'Plate'"):
        read("Article,Dia,Qty,Saggars,Ready,Due\n" + rows.replace("5,,11", "5,6,11"), overrides=schedule)
