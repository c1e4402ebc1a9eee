"""Whether parts are loaded or cut: as a job says, or as its signs suggest."""

import pytest

import cgpack
from cgpack.kinds.handling import handling_of
from tests.support import job, mapping, run

NO_CHOICE = [
    (mapping("bars", (100,), [(30, 1)]), "cut", "loaded", "bars are always cut"),
    (mapping("boxes", (9, 9, 9), [(3, 3, 3, 1)]), "loaded", "cut", "boxes are always loaded"),
    (mapping("circles", {"coil": True, "width": 50}, [(30, 1)]), "cut", "loaded", "parts from a coil are always cut"),
    (mapping("rectangles", (9, 9), [(3, 3, 1)], max_cut=9), "cut", "loaded", "the rules ask for guillotine cuts"),
]


def one_part_on(name, **keys):
    """It takes 40 of the length of 100."""
    stock = {"name": name, "length": 100, "width": 50, "available": 3}
    return mapping("rectangles", stock, [(40, 50, 1)]) | keys


@pytest.mark.parametrize(
    ("name", "handling"),
    [
        ("Car body sheet", "cut"),
        ("Pallet boards", "cut"),
        ("Kiln-dried board", "cut"),
        ("Tray plate 2 mm", "cut"),
        ("Sheet for car doors", "cut"),
        ("Offcut (shelf)", "cut"),
        ("Kiln car 2", "loaded"),
        ("Plate wagon", "loaded"),
        ("Cart for plates", "loaded"),
        ("Large, for the kiln", "loaded"),
        ("Kiln shelf plate", "loaded"),
        ("Carbon", None),
    ],
)
def test_a_name_is_read_by_its_last_noun(name, handling):
    assert handling_of(job("circles", {"name": name, "length": 100, "width": 50}, [(30, 1)], gap=2)) == handling


@pytest.mark.parametrize(
    ("stock", "item", "handling"),
    [
        ({"name": "wagon", "thickness": 3}, {}, "cut"),
        ({"name": "sheet", "height": 30}, {"height": 9}, "loaded"),
        ({"name": "sheet"}, {"per_stack": 2}, "cut"),
        ({}, {"per_stack": 2}, "loaded"),
        ({}, {}, "cut"),
    ],
)
def test_the_first_sign_decides(stock, item, handling):
    sides = {"length": 50, "width": 50}
    assert handling_of(job("rectangles", sides | stock, [sides | item])) == handling


@pytest.mark.parametrize(
    ("name", "given", "line", "remnant", "left"),
    [
        ("wagon", None, "loaded (guessed;", 0, [3]),
        ("wagon", "cut", "cut, as given", 60, [2, 1]),
        ("Car body sheet", None, "cut (guessed;", 60, [2, 1]),
        ("Car body sheet", " Loaded", "loaded, as given", 0, [3]),
    ],
)
def test_the_key_beats_the_guess_and_a_saved_plan_keeps_it(name, given, line, remnant, left, tmp_path):
    plan = cgpack.solve(cgpack.read_job(one_part_on(name), {"handling": given}), rounds=2)
    saved = cgpack.read_plan(cgpack.write_plan(plan, tmp_path / "plan.json")[0])
    assert f"Handling    {line}" in saved.summary() and saved.patterns[0].remnant == remnant
    (store,) = cgpack.write_plan(saved, tmp_path / "left.stock.csv")
    assert [stock.available for stock in cgpack.read_job({"kind": "rectangles", "stock": str(store)}).stock] == left


def test_the_flag_settles_what_a_table_leaves_open(tmp_path):
    (order := tmp_path / "order.csv").write_text("Diameter,Quantity\n40,1\n")
    solving = "solve", order, "--stock", "100x40", "--gap", 2, "--rounds", 1
    unsaid, cut = run(*solving).stdout, run(*solving, "--handling", "cut").stdout
    assert "Handling    loaded or cut (" in unsaid and "Free end    58 × 40" in unsaid
    assert "Handling    cut, as given" in cut and "Remnant     58 × 40" in cut


@pytest.mark.parametrize(("order", "only", "other", "reason"), NO_CHOICE)
def test_a_job_with_no_choice(order, only, other, reason):
    assert "Handling" not in cgpack.solve(cgpack.read_job(order), 0).summary()
    assert cgpack.read_job(order | {"handling": only}).warnings == (f"handling has no effect, because {reason}",)
    with pytest.raises(cgpack.InputError) as refusal:
        cgpack.read_job(order | {"handling": other})
    assert refusal.value.faults == (f"handling: it cannot be {other!r}, because {reason}; leave it out",)


@pytest.mark.parametrize(("value", "hint"), [("load", "did you mean 'loaded'"), (True, "valid are loaded, cut")])
def test_a_bad_value_is_refused(value, hint):
    with pytest.raises(cgpack.InputError, match=f"handling: {value!r} is not valid; {hint}"):
        cgpack.read_job(one_part_on("sheet", handling=value))
