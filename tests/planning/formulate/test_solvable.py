"""Where a part just fits, what is refused, and what the crew is told."""

import pytest

from cgpack.errors import InputError
from cgpack.planning.formulate.solvable import furniture_notes, may_fit, objective_notes, require_solvable
from tests.support import job


@pytest.mark.parametrize(
    ("sizes", "fits"), [((8, 4, 5), True), ((8.01, 4, 5), False), ((8, 4.01, 5), False), ((8, 4, 5.01), False)]
)
def test_the_margin_holds_on_four_sides_and_not_at_the_lid(sizes, fits):
    order = job("boxes", (10, 6, 5), [(*sizes, 1)], margin=1)
    assert may_fit(order, order.items[0], order.stock[0]) == fits


def refusal(*given, **rules):
    try:
        require_solvable(job(*given, **rules), "solve")
    except InputError as error:
        return str(error)
    return ""


def test_parts_are_counted_from_the_smallest_until_the_unit_is_full():
    assert refusal("bars", (100_000,), [(1, 49_000), (51, 9_999)]) == ""
    assert "room for 50,020 parts" in refusal("bars", (100_000,), [(1, 49_000), (50, 9_999)])


@pytest.mark.parametrize(("rings", "wall", "refused"), [(100, 1, False), (101, 1, True), (101, 1.1, False)])
def test_rings_nest_only_as_deep_as_their_clearance_lets_them(rings, wall, refused):
    items = [{"diameter": 10 + 4 * n, "inner_diameter": 10 + 4 * n - 2 * wall} for n in range(rings)]
    assert ("101 deep" in refusal("circles", (500, 500), items, nesting="single", nest_clearance=1)) == refused


@pytest.mark.parametrize(
    ("kind", "stock", "item", "rules", "words"),
    [
        ("circles", (9, 9, 5), {"diameter": 3, "height": 6}, {}, "its height is 6, and that of 's0' is 5"),
        ("circles", (9, 9, 5), {"diameter": 3, "height": 6}, {"post_heights": [4]}, "no post is as tall"),
        ("circles", {"coil": True, "width": 9}, {"diameter": 4}, {"margin": 3}, "with the margins, and 's0' has 9"),
        ("rectangles", (9, 4), {"length": 3, "width": 8, "rotate": False}, {}, "its rotate or grain forbids that"),
        ("rectangles", (9, 4), {"length": 5, "width": 8}, {}, "it needs a width of 5, and 's0' has 4"),
        ("boxes", (9, 4, 4), {"length": 3, "width": 3, "height": 8}, {}, "or --tip for a table"),
        ("boxes", (9, 4, 4), {"length": 3, "width": 3, "height": 8, "rotate": False}, {}, "table, and let it rotate"),
    ],
)
def test_a_refusal_ends_with_the_first_obstacle(kind, stock, item, rules, words):
    assert refusal(kind, stock, [item], **rules).endswith(words)


def test_parts_that_are_taller_than_every_post_are_named():
    items = [{"diameter": 3, "height": height, "quantity": count} for height, count in ((4, 1), (5, 1), (6, 1), (7, 0))]
    on_top, alone = furniture_notes(job("circles", (9, 9, 10), items, post_heights=[4], spacer=1))
    assert on_top.endswith("top shelf: p1.") and alone.endswith("no shelves: p2.")


@pytest.mark.parametrize(("rules", "notes"), [({"gap": 1}, 1), ({}, 0), ({"gap": 1, "zone_gap": 1}, 0)])
def test_a_gap_with_no_zone_gap_gets_a_note(rules, notes):
    stock = {"length": 9, "width": 9, "keep_out": [{"x": 1, "y": 1, "diameter": 1}]}
    assert len(list(furniture_notes(job("circles", stock, [(3, 1)], **rules)))) == notes


def test_stocks_of_several_sizes_and_no_costs_get_a_note():
    def notes(*stock, **rules):
        return " ".join(objective_notes(job("rectangles", list(stock), [(1, 1, 1)], **rules)))

    assert "number of units" in notes((9, 9), (8, 8))
    assert "length of coil" in notes({"coil": True, "width": 9}, {"coil": True, "width": 8})
    assert not (notes((9, 9), (9, 9)) or notes((9, 9), (8, 8), least="material"))
    assert not notes((9, 9), {"length": 8, "width": 8, "cost": 2})
