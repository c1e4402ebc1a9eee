"""The store's table is read as an order is, and parts never come from whichever stock is cheapest."""

import pytest

import cgpack
from tests.files.tables.test_samples import SAMPLES
from tests.support import run

COVER = SAMPLES / "no-thickness.csv"
GAUGES = f"--stock '{SAMPLES / 'store-two-gauges.csv'}'"


@pytest.fixture
def store(reading, tmp_path):
    """How the cover is read with this table of stock, which has | for its line ends."""

    def store(table, flags="", encoding="utf-8"):
        (path := tmp_path / "store.csv").write_text(table.replace("|", "\n"), encoding)
        return reading(COVER, f"--stock '{path}' {flags}")

    return store


def sheets(found):
    return [(stock.length, stock.width, stock.available) for stock in found.job.stock]


@pytest.mark.parametrize(
    "table",
    [
        "Lager Halle 2||Bezeichnung;Länge;Breite;Bestand|A;2500;1250;4|B;1000;800;1|Summe;;;5",
        "Name,Length,Width,Qty|,cm,cm,pcs|A,250,125,4|B,100,80,1|,,,5",
        "All dimensions in m|Name;Length;Width;On hand;Location|A;2,5;1,25;4;R1|B;1;0,8;1;R2|Total;3,5;2,05;5",
        "Sheet name,Size,Sheets|stock,2500 x 1250,4|offcuts,1000x800,1||Counted on Friday",
        "No,Width,Height,Quantité,Prix unitaire|1,2500,1250,4,90 €|2,1000,800,1,EUR 30|3,0,0,0,0",
    ],
)
def test_a_store_as_people_keep_it(store, table):
    found = store(table)
    assert sheets(found) == [(2500, 1250, 4), (1000, 800, 1)] and not found.doubts


def test_its_words_are_those_of_orders(reading):
    stock = reading(COVER, f"--stock '{SAMPLES / 'store-labels.csv'}' --max-weight 9").job.stock
    assert [(s.name, s.material, s.length, s.available, s.max_weight) for s in stock] == [
        ("rack A", "S235", 2500, 4, 9),
        ("rack B", "S235", 1000, 1, 9),
    ]


def test_a_count_that_is_not_understood_is_asked_about(store):
    table = "Name,Length,Width,Left|A,2500,1250,4"
    (question,) = store(table).doubts
    assert [answer.flag for answer in question.answers] == [
        "--stock-column Left=available",
        "--stock-column Left=ignore",
    ]
    assert sheets(store(table, question.answers[0].flag)) == [(2500, 1250, 4)]


@pytest.mark.parametrize(
    ("table", "level", "words"),
    [
        ("Name,Length,Width,Colour|A,2500,1250,red", "warning", "store.csv, column 'Colour': it is not read"),
        ("Name,Length,Width,Qty|A,2500,1250,4|B,900,900,1|Total,,,7", "warning", "Is a row missing?"),
        ("Name,Length,Width,Stock|A,2500,1250,4", "question", "--stock-column Stock=available"),
        ("Name,Length,Width,Price per m2|A,2500,1250,1.2", "question", "no column gives the cost"),
        ("Name,Length,Width,Price per kg|A,2500,1250,1.2", "fault", "thickness and density"),
        ("Name,Length,Width,Qty|A,2500,1250,4|B,,,1", "fault", "store.csv, row 3: it has no length"),
        ("Name,Length,Width,Qty|A,2500,1250,400 kg", "fault", "counted in pieces"),
    ],
)
def test_what_it_leaves_in_doubt(store, table, level, words):
    (doubt,) = store(table).doubts
    assert doubt.level == level and words in doubt.message and not doubt.rows


def test_a_guessed_code_page_is_a_doubt_until_it_is_confirmed(store):
    (doubt,) = store("Länge,Breite|2500,1250", encoding="cp1252").doubts
    assert not store("Länge,Breite|2500,1250", doubt.answers[0].flag, "cp1252").doubts


def test_whatever_is_written_is_read_whole(tmp_path):
    stock = [
        {"name": "stock", "length": 900, "width": 700, "available": 0, "cost": 1.125, "material": "SUM 24"},
        {"name": "=sheet total", "length": 800, "width": 600, "keep_out": [{"x": 5, "y": 5, "diameter": 4}]},
        {"name": "slit", "coil": True, "thickness": 2, "density": 7.85},
        {"name": "shelf", "diameter": 500, "height": 300, "max_layers": 3, "max_weight": 50, "tare": 8},
    ]
    job = cgpack.read_job({"kind": "circles", "stock": stock})
    (path,) = cgpack.write_plan(cgpack.solve(job, 0), tmp_path / "left.stock.csv")
    assert cgpack.read_job({"kind": "circles", "stock": str(path)}).stock == job.stock


def test_parts_with_no_thickness_are_asked_about(asked, items):
    assert asked(COVER, GAUGES) == ["--thickness 3", "--thickness 10", "--blank thickness=any"]
    assert "1 × sheet-3" in run("solve", COVER, "--stock", SAMPLES / "store-two-gauges.csv", "--thickness", 3).output
    assert items("L,W,T|400,300,10|200,100,", f"{GAUGES} --thickness 3", "thickness") == [10, 3]


def test_parts_with_no_material_are_asked_about(asked, items, reading):
    sheets = "--stock 900x900,material=Alu,thickness=2 --stock 900x900,material=S235,thickness=3"
    assert asked("L,W,T|400,300,3", f"{sheets} --stock 800x800,material=V2A,thickness=3")[:2] == [
        "--material S235",
        "--material V2A",
    ]
    assert items("L,W,T|400,300,3", sheets, "material") == [None]  # the thickness leaves no choice
    bars, grades = "Dia,Length|12,900|16,900", "--stock 6000,material=B500 --stock 6000,material=S235"
    assert asked(bars, grades) == ["--material B500", "--material S235", "--blank material=any"]
    assert [stock.material for stock in reading(bars, f"{grades} --material s235").job.stock] == ["B500", "Ø12", "Ø16"]


def test_bare_drawings_are_asked_about_and_a_job_file_is_warned(asked, reading, tmp_path):
    assert asked(SAMPLES / "gusset.dxf", GAUGES)[0] == "--thickness 3"
    (path := tmp_path / "job.toml").write_text('kind = "rectangles"\nitems = [{ length = 400, width = 300 }]')
    assert "no thickness is given for item-1" in reading(path, GAUGES).job.warnings[0]


@pytest.mark.parametrize(
    "columns", ["Metres|60", "Run|7", "Holes,Outline|no,plain", "Price,Price per kg|80,1.1", "Coil weight|900"]
)
def test_columns_that_only_describe_a_sheet_do_not_change_it(store, columns):
    headers, cells = columns.split("|")
    (sheet,) = store(f"Name,Length,Width,Qty,{headers}|A,2500,1250,4,{cells}").job.stock
    assert (sheet.area, sheet.run, sheet.cost) == (2500 * 1250, 0, 80 if "Price" in headers else 1)


def test_prices_by_mass_and_speeds_in_their_own_units(store):
    headers = "Name,Length,Width,Thickness,Density,Price per tonne,Cutting speed (m/min),Pierce time"
    (sheet,) = store(f"{headers}|A,2000,1000,2,8,900,2.5,0.5").job.stock
    assert (sheet.cost, sheet.cut_speed, sheet.pierce_seconds) == (28.8, 2500, 0.5)
