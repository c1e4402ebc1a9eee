"""What is left of a sheet, and that the next plan can use it."""

import ezdxf
import pypdfium2
import pytest
import shapely
from attrs import evolve
from pytest import approx

import cgpack
from cgpack.kinds.cutting import kept_of, salvage, with_cuts_and_remnant
from cgpack.model.plan import Pattern, Placement, Remnant
from cgpack_abut import create
from tests import shop
from tests.planning.support import improved, plan_of
from tests.support import job, solved

SHEET = {"length": 1000, "width": 600, "thickness": 3, "cost": 60}
BLOCK = {"outline": [[0, 0], [400, 0], [400, 200], [0, 200]]}


def left_by(*places, stock=SHEET, **rules):
    order = job("shapes", stock, [BLOCK | {"quantity": len(places)}], **rules)
    return order, with_cuts_and_remnant(order, Pattern("s0", 1, tuple(Placement("p0", *place) for place in places)))


def outlines(*places, **keys):
    order, pattern = left_by(*places, **keys)
    return [remnant.outline for remnant in kept_of(order.stock[0], pattern)]


def test_a_part_in_a_corner_leaves_an_l_one_kerf_away():
    expected = (0, 205), (405, 205), (405, 0), (1000, 0), (1000, 600), (0, 600)
    assert outlines((0, 0), gap=5, min_remnant=[300, 200]) == [expected]


def test_an_arm_that_is_too_narrow_is_scrap_and_one_that_just_fits_is_kept():
    assert outlines((0, 0), min_remnant=[450, 401]) == [((400, 0), (1000, 0), (1000, 600), (400, 600))]
    assert len(outlines((0, 0), min_remnant=[450, 400])[0]) == 6


def test_parts_across_the_sheet_leave_two_remnants():
    _, pattern = left_by((250, 0), (250, 200), (250, 400), min_remnant=[300, 200])
    assert [remnant.area for remnant in pattern.remnants] == [350 * 600, 250 * 600]


def test_a_remnant_in_one_plain_piece_is_worth_most():
    worth = [salvage(*left_by(place, min_remnant=[100, 100])) for place in ((0, 0), (300, 0), (300, 200))]
    assert worth[0] > worth[1] > worth[2]


def test_with_no_rule_rails_along_a_sheet_leave_its_side():
    stock = SHEET | {"length": 820}
    assert outlines((0, 0), (404, 0), stock=stock, gap=4) == [((0, 204), (820, 204), (820, 600), (0, 600))]


@pytest.mark.parametrize(
    "stock",
    [
        {"length": 1500, "width": 1000, "keep_out": [{"x": 700, "y": 300, "length": 800, "width": 700}]},
        {"outline": [[0, 0], [1500, 0], [1500, 300], [700, 300], [700, 1000], [0, 1000]]},
    ],
)
def test_the_end_of_an_l_shaped_offcut_has_no_corner_that_is_missing(stock):
    plan = solved("shapes", stock, [{"outline": [[0, 0], [690, 0], [690, 900], [0, 990]]}], rounds=3)
    assert plan.patterns[0].remnants == (Remnant(((690, 0), (1500, 0), (1500, 300), (690, 300))),)


def test_a_shear_keeps_the_rectangles_that_its_cuts_leave():
    plan = solved("rectangles", SHEET, [{"length": 700, "width": 350}], cuts="guillotine", min_remnant=[200, 200])
    remnants = plan.patterns[0].remnants
    assert len(remnants) == 2 and all(remnant.is_rectangle for remnant in remnants)
    assert sum(remnant.area for remnant in remnants) == 1000 * 600 - 700 * 350


def test_the_checker_refuses_a_remnant_that_is_not_there():
    plan = solved("shapes", SHEET, [BLOCK], rounds=1, min_remnant=[300, 200])
    for right, cause in ((1000, "lies on its remnant"), (1001, "reaches beyond")):
        claimed = evolve(plan.patterns[0], remnants=(Remnant(((0, 0), (right, 0), (right, 600), (0, 600))),))
        assert cause in " ".join(cgpack.check_plan(evolve(plan, patterns=(claimed,))))


def test_one_gusset_leaves_nearly_all_of_a_sheet_with_its_cut_its_label_and_its_row(tmp_path):
    plan = solved("shapes", shop.SHEET, [shop.gusset(200, 150, 20)], rounds=3, gap=4, margin=10, min_remnant=[300, 200])
    for ending in ("stock.csv", "dxf", "labels.pdf"):
        cgpack.write_plan(plan, tmp_path / f"day.{ending}")
    *_, kept = cgpack.read_job({"kind": "shapes", "stock": str(tmp_path / "day.stock.csv")}).stock
    assert kept.area > 0.98 * 2500 * 1250 and kept.available == 1 and kept.cost == approx(80, rel=0.02)
    (cut,) = ezdxf.readfile(tmp_path / "day.dxf").modelspace().query("*[layer=='REMNANTS']")
    ends = shapely.points([cut.get_points("xy")[0], cut.get_points("xy")[-1]])
    assert shapely.dwithin(shapely.box(0, 0, 2500, 1250).exterior, ends, 1e-3).all()
    assert kept.name[-4:] in pypdfium2.PdfDocument(tmp_path / "day.labels.pdf")[0].get_textpage().get_text_range()


def test_a_plant_cuts_tomorrow_s_part_from_today_s_remnant(tmp_path):
    plant = cgpack.Plant.new(tmp_path / "shop.plant", job("shapes", SHEET, [BLOCK], min_remnant=[300, 200]))
    plant.plan(rounds=3)
    plant.done([1])
    plant.orders({"items": [{"name": "long", "outline": [[0, 0], [990, 0], [990, 150], [0, 150]]}]})
    plan = cgpack.Plant(plant.path).plan(rounds=3)
    (used,) = (plan.stocks[pattern.stock] for pattern in plan.patterns)
    assert used.name.startswith("remnant") and used.area == approx(1000 * 600 - 400 * 200, rel=0.02)
    assert cgpack.check_plan(plan) == []


@pytest.mark.parametrize(
    ("offcuts", "cost"),
    [
        ([(300, 300, 9), (820, 220, 18), (900, 500, 45)], 18),  # the least that holds both blocks
        ([(420, 220, 9), (430, 220, 10)], 19),  # one on each
        ([(390, 390, 15), (820, 220, 70)], 60),  # too short, and too dear
    ],
)
def test_a_sheet_is_not_begun_for_parts_that_the_rack_holds_for_less(offcuts, cost):
    rack = [SHEET | {"length": length, "width": width, "cost": own, "available": 1} for length, width, own in offcuts]
    order = job("shapes", [SHEET, *rack], [BLOCK | {"quantity": 2}], min_remnant=[300, 200])
    begun = Pattern("s0", 1, (Placement("p0", 0, 0), Placement("p0", 0, 200)))
    assert improved(plan_of(order, begun), create).objective == cost


def test_a_plan_may_use_a_coil_beside_the_sheets_whose_remnants_it_keeps():
    stock = [SHEET, {"coil": True, "width": 200, "thickness": 2, "cost": 0.1}]
    items = [BLOCK | {"thickness": thickness} for thickness in (2, 3)]
    plan = solved("shapes", stock, items, rounds=3, min_remnant=[300, 200], nesting="single")
    assert plan.objective == approx(60 + 400 * 0.1) and not any(plugin.set_aside for plugin in plan.plugins)


def test_of_two_sheets_the_one_that_is_hardly_used_moves_to_the_rack():
    offcut = SHEET | {"length": 420, "width": 220, "cost": 9, "available": 1}
    order = job("shapes", [SHEET, offcut], [BLOCK | {"quantity": 7}], min_remnant=[300, 200])
    blocks = tuple(Placement("p0", x, y) for x in (0, 400) for y in (0, 200, 400))
    begun = plan_of(order, Pattern("s0", 1, blocks), Pattern("s0", 1, blocks[:1]))
    assert improved(begun, create).objective == 60 + 9
