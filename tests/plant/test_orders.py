"""The office's tables come again each day."""

import shutil

import pytest

import cgpack
from tests.plant.support import MONDAY, kiln, lines, loads, plan, saw, store, table
from tests.support import DATA, mapping

HEADER = "Article,Diameter,Qty,Due,Customer"
RITZ, SAVOY = "plate,100,16,2077-01-04,Ritz", "plate,100,16,2077-01-08,Savoy"


def fired_for_the_ritz(folder, header=HEADER, rows=(RITZ, SAVOY)):
    """Monday's two wagons have the first row's 16."""
    plant = kiln(folder, {"name": "plate", "quantity": 0})
    plant.orders(table(folder, header, *rows))
    plan(plant)
    plant.done(through=MONDAY)
    return plant


def made(plant):
    return {note: good for note, good, quantity in lines(plant, "note", "good", "quantity").values() if quantity}


def test_it_shows_what_is_new_changed_and_gone_before_it_counts(tmp_path):
    plant = saw(tmp_path, [(4, 6), (3, 2), (2, 1)])
    export, before = table(tmp_path, "name,length,qty", "p0,4,8", "p1,3,2", "rail,7,1"), plant.path.read_bytes()
    preview = plant.orders(export, dry_run=True)
    assert (preview.new, preview.changed) == ({"rail": "1 of 7"}, {"p0": "quantity from 6 to 8"})
    assert (preview.gone, preview.unchanged) == ({"p2": "0 of 1 are made; it stays open"}, 1)
    assert plant.path.read_bytes() == before and plant.orders(export) == preview
    assert lines(plant, "open") == {"p0": (8,), "p1": (2,), "p2": (1,), "rail": (1,)}


@pytest.mark.parametrize("options", [{}, {"quantities": "open"}, {"add": True}, {"gone": "close"}])
def test_one_file_twice_changes_nothing_even_after_more_is_made(tmp_path, options):
    plant = saw(tmp_path, [(4, 6), (9, 1)], {"length": 10})
    export = table(tmp_path, "name,length,qty", "p0,4,10", "rail,7,1")
    plant.orders(export, **options)
    plan(plant)
    plant.done(list(loads(plant))[:3])
    before = plant.path.read_bytes()
    assert not plant.orders(export, **options).changed and plant.path.read_bytes() == before


def test_a_line_that_is_gone_is_closed_on_request_and_opens_if_it_comes_back(tmp_path):
    plan(plant := saw(tmp_path))
    plant.done([1])
    plant.release([2])
    plant.orders(table(tmp_path, "name,length,qty", "rail,7,1"), gone="close")
    assert lines(plant)["p0"] == (4, 2, 0, 2, 0)
    plant.cancel([2])
    assert lines(plant)["p0"] == (2, 2, 0, 0, 0)
    assert plant.orders(table(tmp_path, "name,length,qty", "p0,4,6")).changed == {"p0": "it is open again"}
    assert lines(plant)["p0"] == (6, 2, 0, 0, 4)


def test_fired_ware_is_not_taken_off_an_open_quantity_again(tmp_path):
    plan(plant := kiln(tmp_path))
    plant.done([1])
    plant.release([2])
    plant.orders(table(tmp_path, "Article,Diameter,Qty open", "plate,100,40"))
    assert lines(plant) == {"plate": (48, 8, 0, 8, 32)}
    plant.orders(table(tmp_path, "Article,Diameter,Qty open", "plate,100,50"))
    assert lines(plant) == {"plate": (58, 8, 0, 8, 42)}


def test_a_quantity_that_falls_by_just_what_is_made_is_asked_about_once(tmp_path):
    plan(plant := kiln(tmp_path))
    plant.done([1])
    with pytest.raises(cgpack.InputError, match=r"column 'Qty': the quantity of plate has fallen.*--quantities open"):
        plant.orders(export := table(tmp_path, "Article,Qty", "plate,40"))
    plant.orders(export, quantities="open")
    plant.done([2])
    plant.orders(table(tmp_path, "Article,Qty", "plate,30"))
    assert lines(plant) == {"plate": (46, 16, 0, 0, 30)}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ((SAVOY, "plate,100,4,2077-01-06,Rush", RITZ), {"Ritz": 16, "Savoy": 0, "Rush": 0}),
        ((SAVOY,), {"Ritz": 16, "Savoy": 0}),
        ((SAVOY, f"{RITZ} (delivered)"), {"Ritz (delivered)": 16, "Savoy": 0}),
        ((SAVOY.replace("-08", "-04"), RITZ), {"Ritz": 16, "Savoy": 0}),
        ((RITZ.replace("16", "20"), SAVOY.replace("Savoy", "The Savoy")), {"Ritz": 16, "The Savoy": 0}),
    ],
)
def test_made_ware_stays_with_its_order_however_the_rows_change(tmp_path, rows, expected):
    (plant := fired_for_the_ritz(tmp_path)).orders(table(tmp_path, HEADER, *rows))
    assert made(plant) == expected


def test_a_repeat_of_a_finished_order_is_a_new_line(tmp_path):
    plant = fired_for_the_ritz(tmp_path)
    (name,) = plant.orders(table(tmp_path, HEADER, SAVOY, RITZ.replace("01-04", "02-04"))).new
    assert lines(plant)[name] == (16, 0, 0, 0, 16)


def test_another_customer_on_another_day_is_not_credited_with_begun_work(tmp_path):
    plant = fired_for_the_ritz(tmp_path, rows=[RITZ.replace("16", "20")])
    changes = plant.orders(table(tmp_path, HEADER, SAVOY))
    assert (len(changes.new), len(changes.gone), made(plant)) == (1, 1, {"Ritz": 16, "Savoy": 0})


def test_the_order_s_number_tells_lines_apart_that_are_otherwise_the_same(tmp_path):
    header, rows = "PO,Article,Diameter,Qty,Due", ["71,plate,100,20,2077-01-04", "72,plate,100,20,2077-01-06"]
    plant = fired_for_the_ritz(tmp_path, header, rows)
    plant.orders(table(tmp_path, header, "73,plate,100,20,2077-01-04", "72,plate,100,20,2077-01-04"))
    plant.orders(table(tmp_path, header, "071.0,plate,90,24,2077-01-09"))
    assert lines(plant, "quantity", "good") == {
        "plate": (0, 0), "plate (71)": (24, 16), "plate (72)": (20, 0), "plate (73)": (20, 0)
    }  # fmt: skip


@pytest.mark.parametrize(
    ("header", "monday", "tuesday", "open_"),
    [
        # The quantity tells which of two lines has moved.
        ("qty open,due", ["5,2,2077-01-04", "5,9,2077-01-20"], ["5,9,2077-01-22"], [0, 9]),
        ("qty,due", ["5,3,2077-01-04", "5,9,2077-01-20"], ["5,9,2077-01-22", "5,3,2077-01-05"], [1, 9]),
        # A finished order's number comes again: with a slight change, as the next call-off, and for another part.
        ("qty,due,FA-Nr.", ["5,2,2077-01-04,71"], ["5,2,2077-01-05,71"], [0]),
        ("qty,due,FA-Nr.", ["5,2,2077-01-04,71"], ["5,2,2077-01-11,71"], [0, 2]),
        ("qty,Auftragsnr.", ["5,2,71"], ["4,2,71"], [0, 2]),
        ("qty,Order no,Pos", ["5,2,71,10"], ["5,2,71,20"], [0, 2]),
        ("qty,Order no,Pos", ["5,3,71,10"], [",3,71,10", ",1,72,10"], [1, 1]),
    ],
)
def test_what_is_open_once_two_pieces_are_made(tmp_path, header, monday, tuesday, open_):
    plant = saw(tmp_path, [], schedule={"start": MONDAY, "per_day": 1})
    plant.orders(table(tmp_path, f"name,length,{header}", *(f"rail,{row}" for row in monday)))
    plan(plant)
    plant.done([1])
    plant.orders(table(tmp_path, f"name,length,{header}", *(f"rail,{row}" for row in tuesday)))
    assert [pieces for (pieces,) in lines(plant, "open").values()] == open_


def test_a_line_that_was_closed_keeps_what_is_made_when_its_date_moves(tmp_path):
    plant = fired_for_the_ritz(tmp_path, rows=[RITZ.replace("16", "20")])
    plant.close("plate (2)")
    plant.orders(table(tmp_path, HEADER, "plate,100,20,2077-01-09,Ritz"))
    plant.close("plate (2)", reopen=True)
    assert lines(plant, "good", "open") == {"plate": (0, 0), "plate (2)": (16, 4)}


def test_a_repeat_order_is_added_on_request_and_only_once(tmp_path):
    plan(plant := saw(tmp_path, [(5, 2)]))
    plant.done([1])
    repeat = table(tmp_path, "name,length,qty", "p0,5,2", name="repeat.csv")
    assert "give --add" in plant.orders(repeat).summary() and list(plant.orders(repeat, add=True).new) == ["p0 (2)"]
    plant.orders(table(tmp_path, "name,length,qty", "other,5,2"), add=True)
    assert "give --again" in plant.orders(repeat, add=True).summary() and len(lines(plant)) == 3
    assert list(plant.orders(repeat, add=True, again=True).new) == ["p0 (3)"]


def test_an_older_export_of_open_quantities_is_passed_over(tmp_path):
    plant, monday = kiln(tmp_path), table(tmp_path, "name,qty open", "plate,48", name="monday.csv")
    plant.orders(monday)
    plan(plant)
    plant.done([1])
    plant.orders(table(tmp_path, "name,qty open", "plate,40"))
    assert "came in on" in plant.orders(monday).notes[0] and lines(plant, "quantity") == {"plate": (48,)}


def test_a_new_order_takes_the_size_of_its_own_thickness_and_never_guesses_one(tmp_path):
    items = [{"name": "rail", "length": 5, "thickness": 3}]
    plant = saw(tmp_path, items, {"length": 10})
    plant.orders(table(tmp_path, "name,length,thickness,qty", "rail,7,6,1"), add=True)
    assert list(plant.orders(table(tmp_path, "name,thickness,qty", "rail,3,4"), add=True).new.values()) == [
        "4 of 5, 3 thick"
    ]
    with pytest.raises(cgpack.InputError, match="'rail': it is on order in several sizes"):
        plant.orders(table(tmp_path, "name,qty", "rail,4"), add=True)


def test_what_the_table_leaves_out_stays_and_a_new_order_of_the_article_gets_it_too(tmp_path):
    plant = kiln(tmp_path, {"name": "plate", "quantity": 8, "per_day": 1, "due": "2077-01-08", "note": "Ritz"})
    plant.orders(table(tmp_path, "Article,Qty,Customer", "plate,12,Ritz", "plate,4,Savoy", "Total,16,"))
    items = plan(plant).job.items
    assert [(i.quantity, i.diameter, i.per_stack, i.due and i.due.day) for i in items] == [
        (12, 100, 4, 8),
        (4, 100, 4, None),
    ]
    assert len({load["date"] for load in loads(plant).values()}) == 4  # the two share the one stack in a day


def test_an_article_that_is_not_known_needs_its_size_and_is_told_what_else_it_lacks(tmp_path):
    plant = kiln(tmp_path)
    with pytest.raises(cgpack.InputError, match=r"row 3: the table gives no sizes, and the plant does not know 'cup'"):
        plant.orders(table(tmp_path, "Article,Qty", "plate,48", "cup,4"))
    notes = plant.orders(table(tmp_path, "Article,Diameter,Qty", "plate,100,48", "cup,500,4")).notes
    assert "No per_stack is given for cup" in notes[0] and "'cup' fits no stock" in notes[1]


def test_answers_are_remembered_for_that_form_of_table(tmp_path):
    plant = saw(tmp_path, [])
    export = table(tmp_path, "name;length;Alpha;Beta", "rail;1,250;3;5")
    with pytest.raises(cgpack.InputError, match="--column"):
        plant.orders(export)
    plant.orders(export, {"table": {"columns": {"4": "quantity", "Alpha": "ignore"}, "decimal": "comma"}})
    plant.orders(table(tmp_path, "Beta;name;length", "7;rail;1,250"))
    assert [(item.length, item.quantity) for item in plan(plant).job.items] == [(1.25, 7)]
    assert list(plant.orders(table(tmp_path, "Part,Len,Qty", "post,1.125,2")).new.values()) == ["2 of 1.125"]


def test_the_file_keeps_a_drawing_and_notices_a_new_revision(tmp_path):
    drawing = shutil.copy(DATA / "drawings" / "gusset.svg", tmp_path / "part.svg")
    plant = cgpack.Plant.new(tmp_path / "laser.plant", drawing, {"stock": [{"length": 500, "width": 300}]})
    assert not plant.orders(drawing).changed
    drawing.unlink()
    plant.orders(table(tmp_path, "name,qty", "part,2"))
    assert (
        plan(plant, plugins=[]).job.items[0].drawing
        == cgpack.read_job(DATA / "drawings" / "gusset.svg").items[0].drawing
    )
    revised = shutil.copy(DATA / "drawings" / "bracket.dxf", tmp_path / "part.dxf")
    plant.orders(table(tmp_path, "name,length,width,qty", "plain,10,10,1"))
    changes = plant.orders(revised)
    assert (changes.changed, changes.gone) == ({"part": "its drawing is different"}, {})


def test_stock_serves_the_materials_of_each_day_s_table(tmp_path):
    plant = saw(tmp_path, [], {"name": "bar", "length": 10, "material": "s355"})
    plant.orders(table(tmp_path, "name,length,qty,profile,grade", "a,4,1,IPE 200,S355"))
    plant.orders(table(tmp_path, "name,length,qty,profile,grade", "b,4,1,HEA 100,S355", "c,4,1,ipe200,S355"))
    plan(plant)
    assert sorted(sorted(load["pieces"]) for load in loads(plant).values()) == [["a", "c"], ["b"]]
    plant.release(loads(plant))
    assert store(plant) == {"bar": (None, 2)}


def test_an_order_in_other_units_is_refused(tmp_path):
    with pytest.raises(cgpack.InputError, match="the order is in in, and the plant in mm"):
        saw(tmp_path).orders(mapping("bars", (10,), [(4, 1)]) | {"units": "in"})


def test_a_table_of_stock_sets_the_counts_and_the_same_one_again_brings_nothing_back(tmp_path):
    count = table(tmp_path, "name,length,available,cost", "bar,10,5,10", name="store.csv")
    plan(plant := cgpack.Plant.new(tmp_path / "saw.plant", mapping("bars", [], [(5, 4)]) | {"stock": count}))
    plant.done([1])
    assert not plant.stock(count).changed and store(plant) == {"bar": (4, 0)}
    assert plant.stock(count, again=True).changed == {"bar": "available from 4 to 5"}
    plant.release([2])
    changes = plant.stock(table(tmp_path, "name,length,available", "bar,10,0", "long,12,2"))
    assert changes.new == {"long": "12, 2 available"} and "1 are reserved for load 2, and only 0" in changes.notes[0]
    plant.stock(table(tmp_path, "name,length", "bar,10"), gone="close")
    assert store(plant) == {"bar": (0, 1), "long": (0, 0)}


def test_a_delivery_adds_to_the_store_once_and_no_table_takes_the_remnants(tmp_path):
    plan(plant := saw(tmp_path))
    count = table(tmp_path, "name,length,available", "bar,10,5", name="count.csv")
    plant.stock(count)
    plant.done([1])
    for _ in range(2):
        plant.stock(table(tmp_path, "name,length,available", "bar,10,10"), add=True)
        plant.stock(count, gone="close")
    assert store(plant) == {"bar": (14, 0), "remnant 2": (1, 0)}


def test_rows_of_stock_with_no_names_are_known_by_their_sizes(tmp_path):
    plant = saw(tmp_path)
    plant.stock(table(tmp_path, "length,available", "12,1", "10,2", name="mon.csv"))
    changes = plant.stock(table(tmp_path, "length,available", "10,3", "12,1", name="mon.csv"))
    assert not changes.new and store(plant) == {"bar": (3, 0), "12": (1, 0)}
    plant.stock([{"length": 7, "available": 2}])
    assert store(plant)["stock"] == (2, 0) and plant.stock([{"length": 8}]).new == {"stock (2)": "8, no limit"}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"units": "in"}, "cannot change"),
        ({"schedule": {"start": MONDAY, "per_day": 1, "booked": [{"date": MONDAY}]}}, "its own account"),
        ({"rules": {"gap": -1}}, "must not be negative"),
        ({"stock": []}, "not among"),
    ],
)
def test_rules_that_cannot_be_are_refused(tmp_path, overrides, message):
    with pytest.raises(cgpack.InputError, match=message):
        saw(tmp_path).rules(overrides)
