import math

import ezdxf
import pypdfium2
import pytest

import cgpack
from cgpack.report.drawing.scene import Disc, Inset, Text, text_width
from cgpack.report.formats.pages import pages
from cgpack.report.paperwork import Paperwork
from tests.support import DATA, job, placed, run, solved

SLIT = {"coil": True}
CHEVRON = [[0, 0], [100, 0], [100, 20], [20, 20], [20, 100], [0, 100]]
TRIANGLE = [[0, 0], [100, 0], [30, 60]]


def words_of(path):
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)).split())


def texts(scene):
    for shape in scene.shapes:
        if isinstance(shape, Inset):
            yield from texts(shape.scene)
        elif isinstance(shape, Text) and shape.words:
            yield shape.words, shape.size


@pytest.mark.parametrize(
    ("item", "lanes", "share"),
    [
        ({"outline": TRIANGLE}, 1, 0.5),
        ({"outline": TRIANGLE}, 2, 1),
        ({"outline": CHEVRON}, 1, 0.9),
        ({"outline": CHEVRON, "angles": [0]}, 1, 0.36),
        ({"diameter": 50}, 2, math.pi / 2 / (1 + math.sqrt(3) / 2)),
    ],
)
def test_yields_on_a_coil_that_is_slit_to_order(item, lanes, share):
    plan = solved("shapes", SLIT, [item | {"quantity": 1000}], lanes=lanes, rounds=5)
    area = {3: 3000, 6: 3600, 0: math.pi * 625}[len(item.get("outline", ()))]
    assert 1000 * area / plan.objective == pytest.approx(share, abs=0.002)
    assert len(plan.patterns[0].placements) == lanes


def test_a_listed_coil_gets_its_lanes_and_its_length_is_in_metres(tmp_path):
    plan = solved("shapes", {"coil": True, "width": 280.7}, [{"diameter": 100, "quantity": 300}], gap=2, margin=2)
    assert plan.objective == 100 * 102 and "10.2 m of s0" in plan.summary()
    words = words_of(cgpack.write_plan(plan, tmp_path / "plan.pdf")[0])
    assert "s0 two-up 0° 102 280.7 54.9% 150 15.3 m" in words and "82.3% 100 10.2 m" in words


def test_a_slit_plan_is_saved_whole_and_is_a_start(tmp_path):
    plan = solved("rectangles", SLIT, [(40, 30, 101)], gap=2, margin=3, lanes=2)
    saved = cgpack.read_plan(cgpack.write_plan(plan, tmp_path / "plan.json")[0])
    assert saved.patterns == plan.patterns and not cgpack.check_plan(saved)
    # Two lanes of 40 across: 3 + 40 + 2 + 40 + 3 wide, at a pitch of 32.
    assert (plan.objective, plan.layouts) == (pytest.approx(51 * 88 * 32), 1)
    assert cgpack.solve(plan.job, 0, start_from=saved).objective == plan.objective


def test_three_blanks_need_three_dies():
    discs = [(100, 9001), (72, 5003), (45, 7777)]
    plan = solved("circles", [{"coil": True, "width": width} for width in (400, 280.7)], discs, gap=2, margin=2)
    assert plan.layouts <= 3 and all(p.count == 1 for p in plan.patterns if p.short_of is not None)


@pytest.mark.parametrize(
    ("kind", "stock", "items"),
    [
        ("bars", (100,), [(50, 1), (30, 1), (20, 1)]),
        ("circles", (100, 100), [(20, 1), (21, 1), (22, 1)]),
        ("circles", (100, 100, 100), [{"diameter": size, "height": 10} for size in (20, 21, 22)]),
        ("rectangles", (100, 100), [(20, 20, 1)] * 3),
        ("boxes", (100, 100, 100), [(20, 20, size, 1) for size in (20, 21, 22)]),
        ("shapes", (200, 200), [{"outline": TRIANGLE}, {"diameter": 9}, {"diameter": 8}]),
    ],
)
def test_items_per_pattern(kind, stock, items):
    for few, units in ((1, 3), (2, 2), (3, 1)):
        assert solved(kind, stock, items, items_per_pattern=few, rounds=5).stock_used == units
    schedule = {"start": "2027-01-04", "per_day": 1}
    assert solved(kind, stock, items, schedule, items_per_pattern=2, rounds=5).stock_used == 2


def test_a_sample_of_mixes_proves_nothing():
    plan = solved("bars", (100,), [(20 + n, 1) for n in range(30)], items_per_pattern=2, rounds=20)
    assert plan.stock_used == 15 and plan.bound <= 15


def test_a_short_blade_cuts_across_first():
    panels = [(1200, 300, 8)]
    assert solved("rectangles", (2400, 1200), panels, cuts="guillotine").stock_used == 1
    plan = solved("rectangles", (2400, 1200), panels, max_cut=1200)
    assert plan.stock_used == 1 and max(abs(c.x2 - c.x1) + abs(c.y2 - c.y1) for c in plan.patterns[0].cuts) == 1200


@pytest.mark.parametrize(
    ("kind", "stock", "item", "rules", "cause"),
    [
        ("rectangles", (2400, 1200), (2000, 300, 1), {"max_cut": 1500}, "'p0'.*needs a max_cut of 2000"),
        ("rectangles", (2400, 1200), (100, 100, 1), {"max_cut": 1000}, "'p0'.*needs a max_cut of 1200"),
        # The chevron is narrowest across its two tips and its corner: 120 / √2.
        ("shapes", {"coil": True, "width": 80}, {"outline": CHEVRON}, {"margin": 1}, "'p0'.*width of 86.853"),
    ],
)
def test_what_the_machine_cannot_make_is_named(kind, stock, item, rules, cause):
    with pytest.raises(cgpack.InputError, match=cause):
        solved(kind, stock, [item], **rules)


def test_the_cutting_list_groups_equal_settings():
    plan = solved(
        "rectangles", (1000, 700), [{"length": 400, "width": 200, "quantity": 6, "rotate": False}], max_cut=700
    )
    assert Paperwork(plan).all()[0].details[0].rows == [
        ("1–2", "sheet (1000 × 700)", "left, 700 long", "400", "2", "P1, P2"),
        ("3–8", "P1–P2, each (400 × 700)", "front, 400 long", "200", "3", "A"),
    ]


def test_waste_lies_to_the_far_side_and_no_number_covers_a_label():
    plan = cgpack.solve(cgpack.read_job(DATA / "panels.toml"), rounds=10)
    for pattern, page in zip(plan.patterns, Paperwork(plan).all()):
        assert min((part.x, part.y) for part in pattern.placements) == (5, 5)
        shapes = page.views[0][1].shapes
        labels = [s for s in shapes if isinstance(s, Text) and s.colour != "#ffffff" and s.upright]
        for dot in (shape for shape in shapes if isinstance(shape, Disc)):
            for label in labels:
                apart = abs(dot.x - label.x) - text_width(label.words, label.size) / 2
                assert apart >= dot.radius or not label.y - 0.7 * label.size - dot.radius < dot.y < label.y + dot.radius


def test_of_equal_costs_the_least_material_is_taken():
    plan = solved("bars", [(6000,), (1000,)], [(900, 1)])
    assert (plan.patterns[0].stock, plan.status) == ("s1", "optimal") and "--least material" in plan.notes[-1]
    assert {p.stock for p in solved("bars", [(6000,), (1000,)], [(5500, 1), (900, 1)]).patterns} == {"s0", "s1"}


def test_least_material():
    assert solved("bars", [(6000,), (1000,)], [(900, 2)]).objective == 1
    assert solved("bars", [(6000,), (1000,)], [(900, 2)], least="material").objective == 2000
    coils = [{"coil": True, "width": width} for width in (290, 100)]
    assert solved("rectangles", coils, [(100, 100, 10)], least="material").objective == 100_000


def test_the_saving_respects_what_is_available():
    stock = [{"length": 100, "cost": 1, "available": 1}, {"length": 100, "cost": 10}]
    assert "which takes 41" in solved("bars", stock, [(60, 3), (40, 3)]).summary()
    assert "Saving" not in solved("bars", (100,), [(10 + n, 1) for n in range(5)]).summary()


def test_the_store_is_read_and_written(tmp_path):
    store, order = tmp_path / "store.csv", tmp_path / "order.csv"
    store.write_text("Name;Length (m);Qty;Price\nbar;6;3;30\noffcut;0,5;1;1\n")
    order.write_text("length,quantity\n4000,2\n")
    assert run("solve", order, "--stock", store, "--units", "mm", "-o", tmp_path / "a.stock.csv").exit_code == 0
    rows = (tmp_path / "a.stock.csv").read_text("utf-8-sig").splitlines()
    assert rows == ["name,length (mm),cost,available", "bar,6000,30,1", "offcut,500,1,1", "remnant 2000,2000,10,2"]
    order.write_text("length,quantity\n1900,1\n")
    assert "1 × remnant 2000" in run("solve", order, "--stock", tmp_path / "a.stock.csv").output


def test_labels_and_the_names_of_drawings(tmp_path):
    washer = {"diameter": 40, "inner_diameter": 10, "quantity": 24, "note": "Order 7", "material": "../S 235"}
    plan = solved("circles", {"length": 160, "width": 120, "thickness": 3}, [washer], layout="squares")
    path = cgpack.write_plan(plan, tmp_path / "plan.labels.pdf")[0]
    assert len(pypdfium2.PdfDocument(path)) == 2 and words_of(path).count("Order 7") == 24
    assert "Pattern 1 (2 of 2), place A12" in words_of(path)
    (path,) = cgpack.write_plan(plan, tmp_path / "plan.dxf", dxf_names=True)
    assert path == tmp_path / "plan_S-235_3mm_x2.dxf"
    assert [circle.dxf.radius for circle in ezdxf.readfile(path).query('CIRCLE[layer=="HOLES"]')] == [5] * 12


def test_a_container_of_many_cartons_can_be_read_to_the_last():
    stock = {"length": 12000, "width": 2400, "height": 600, "tare": 3700}
    order = job("boxes", stock, [{"length": 300, "width": 300, "height": 300, "weight": 10, "quantity": 640}])
    plan = cgpack.solve(order, 0)
    shown = [text for page in pages(Paperwork(plan)) for text in texts(page)]
    everything = [words for words, _ in shown]
    assert placed(plan) == 640 and min(size for _, size in shown) >= 6
    assert all(everything.count(f"A{number}") == 2 for number in range(1, 641))  # drawn, and listed
    facts = "gross weight 10100 kg with a tare of 3700, 12 m loaded from the front wall at x = 0, load height 600 mm"
    facts += ", parts' centre of gravity x = 6000, y = 1200"
    assert facts in " ".join(everything)
