"""Tables that could be planned wrongly in silence, or refused though they are sound."""

import pytest
from openpyxl import Workbook

from tests.files.tables.test_samples import SAMPLES
from tests.support import run

BARS, SHEET, KILN, CALENDAR = "--stock 6000", "--stock 2440x1220", "--stock d520x660", "--start 2027-01-04 --per-day 8"


def test_any_side_of_a_bar_may_be_its_length(asked, items):
    path = SAMPLES / "bar-width.csv"
    assert asked(path, BARS) == ["--column width=length", "--column height=length"]
    assert items(path, f"{BARS} --column height=length", "length") == [2450, 565, 1320]
    assert len(asked("Width,Height,Depth|70,2450,45", BARS)) == 3
    assert items("Width,Qty|700,2", BARS, "length") == [700]


def test_escapes_are_the_characters_that_they_stand_for(items, tmp_path):
    assert items(SAMPLES / "escapes.xlsx", SHEET, "material") == ["Oak", "Oak"]
    assert items("L,W,Material|500,300,Oak_x000D_|400,300,Oak", SHEET, "material") == ["Oak", "Oak"]
    book = Workbook()
    for row in (["Part_x0020_name", "Length"], ["T_x00FC_r_x000B_", 900]):
        book.active.append(row)
    book.save(path := tmp_path / "order.xlsx")
    assert items(path, BARS, "name") == ["Tür"]


def test_a_form_s_spare_rows_are_no_parts(items, reading):
    assert items(SAMPLES / "zero-rows.csv", BARS, "quantity") == [3, 6]
    assert items("Pos,L,W,Qty|1,900,400,2|2,,,|3,0,0,|spare,0,0,0", SHEET, "quantity") == [2]
    assert reading("Name,Length,Qty|ridge,900,2|eave,0,6", BARS).job is None


def test_beside_a_drawing_a_size_only_describes_the_part(items):
    assert items(SAMPLES / "file-and-size.csv", SHEET, "name quantity length") == [("gusset", 8, 0)]
    table = f"Name,File,L,W|a,{SAMPLES / 'gusset.dxf'},see drawing,140|b,,200,100"
    assert items(table, SHEET, "length width") == [(0, 0), (200, 100)]


def test_round_and_square_parts_together_are_true_shapes(items):
    sizes = items(SAMPLES / "round-and-square.csv", KILN, "quantity diameter length width height")
    assert sizes[:2] == [(24, 0, 125, 90, 100), (12, 160, 0, 0, 70)]
    both = [(160, 0, 0), (0, 340, 200)]
    assert (
        items("All sizes in cm|Dia,Length,Width|16,16,16|0,34,20", "--stock d520mm --units mm", "diameter length width")
        == both
    )
    assert items("Name,Size|bowl,Ø160|tray,340 x 200", "--stock d520", "diameter length width") == both


def test_one_blank_diameter_is_a_slip_and_no_hardware(asked):
    assert asked("Name,Qty,Dia,L,W|mug,4,120,,|bowl,9,,,|tray,2,,280,140", "--stock d520") == ["--unsized skip"]


@pytest.mark.parametrize("header", ["Saggar Ø (mm)", "Saggar dia", "Kapseldurchmesser", "Ring OD"])
def test_a_diameter_may_say_whose_it_is(items, header):
    assert items(f"Article,{header},Qty|plate,320,6", "", "diameter") == [320]


def test_an_unknown_word_beside_a_diameter_gets_the_right_question(asked):
    assert asked("Article,Flange dia,Qty|plate,320,6", "") == ['--column "Flange dia=diameter"']


@pytest.mark.parametrize("sizes", [("720 x 560", "600 x 400", "300 x 200"), (SAMPLES / "gusset.dxf",) * 3])
def test_counts_that_happen_to_add_up_make_no_total(items, sizes):
    assert items("Name,Size,Qty|a,{},4|b,{},4|c,{},8".format(*sizes), SHEET, "quantity") == [4, 4, 8]


def test_a_column_of_many_codes_may_name_profiles(items):
    assert len(set(items(SAMPLES / "many-profiles.csv", BARS, "material"))) == 14
    unknown = (SAMPLES / "many-profiles.csv").read_text().replace("Extrusion", "Die")
    assert items(unknown, BARS, "material", "14 groups") == [None] * 14


def test_recipes_keep_steels_apart_only_beyond_their_span(items):
    path, basket = SAMPLES / "steel.csv", "--stock 980x650x600"
    assert items(path, basket, "recipe") == [12, 13]
    assert items(path, f"{basket} --recipe-span 1", "recipe", "column 'Steel'") == [12, 13]


@pytest.mark.parametrize(
    ("table", "flags", "idle"),
    [
        (SAMPLES / "no-height.csv", "--stock d520", ["Height"]),
        (SAMPLES / "no-height.csv", KILN, []),
        (SAMPLES / "saggars.csv", SHEET, ["Due date", "Saggars on hand"]),
        (SAMPLES / "saggars.csv", f"{SHEET} {CALENDAR}", []),
        ("Dia,Saggar,Saggar days|300,flat,2", f"{SHEET} {CALENDAR}", ["Saggar days", "Saggar"]),
        ("L,W,H,Max load|600,400,300,50", "--stock 1200x800x1500", ["Max load"]),
        ("OD,ID,Weight|300,100,2", SHEET, []),
    ],
)
def test_a_column_with_no_effect_gets_a_warning_until_it_is_ignored(reading, table, flags, idle):
    doubts = reading(table, flags).doubts
    assert [doubt.place for doubt in doubts] == [f"column {header!r}" for header in idle]
    assert not reading(table, " ".join([flags, *(doubt.answers[-1].flag for doubt in doubts)])).doubts


def test_saggars_on_hand_count_pieces():
    output = run("solve", SAMPLES / "saggars.csv", "--stock", "1600x1000,name=wagon", *CALENDAR.split()).output
    assert "5 × wagon" in output  # 120 of the 600 plates on each day


def test_a_potter_s_trays_and_mugs_are_one_order(items):
    assert items(SAMPLES / "potter.csv", KILN, "diameter length")[5:] == [(200, 0), (0, 280), (0, 100)]


@pytest.mark.parametrize(("cell", "angles"), [("0,90", (0, 90)), ("22,5; 45", (22.5, 45)), ("0°, 22.5°", (0, 22.5))])
def test_a_comma_parts_a_list_unless_something_else_does(items, cell, angles):
    assert items(f'L,W,Angles|500,300,"{cell}"', f"{SHEET} --kind shapes", "angles") == [angles]
