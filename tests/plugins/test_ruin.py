"""Ruin and recreate finds layouts that are known by construction, under every rule that it serves."""

import math
import random
from itertools import pairwise

import pytest

from cgpack.plugin import check_improver
from cgpack_ruin import create
from tests.planning.support import first_plan, improved, one_to_a_unit
from tests.support import job


def cut_up(draw, length, width, stages):
    """By guillotine cuts, into two or three strips at each stage."""
    if not stages or length < 6:
        return [(length, width, 1)]
    ends = [0, *sorted(draw.sample(range(2, length - 1, 2), draw.choice((1, 2)))), length]
    return [part for start, end in pairwise(ends) for part in cut_up(draw, width, end - start, stages - 1)]


@pytest.mark.parametrize("cuts", ["two-stage", "three-stage", "guillotine", "free"])
@pytest.mark.parametrize("seed", range(3))
def test_sheets_that_were_cut_up_are_put_together_again(cuts, seed):
    draw = random.Random(seed)
    order = job("rectangles", (61, 43), [part for _ in range(3) for part in cut_up(draw, 61, 43, 2)], cuts=cuts)
    assert improved(one_to_a_unit(order), create, rounds=20).objective == 3


PINWHEEL = [(3, 2, 4), (1, 1, 1)]


@pytest.mark.parametrize(("cuts", "sheets"), [("free", 1), ("guillotine", 2)])
def test_a_pinwheel_needs_free_cuts(cuts, sheets):
    assert improved(one_to_a_unit(job("rectangles", (5, 5), PINWHEEL, cuts=cuts)), create).objective == sheets


@pytest.mark.parametrize(("cuts", "sheets"), [("three-stage", 1), ("two-stage", 2)])
def test_a_stack_within_a_strip_needs_a_third_stage(cuts, sheets):
    sizes = (10, 3), (6, 7), (4, 5), (4, 2)
    items = [{"length": length, "width": width, "rotate": False} for length, width in sizes]
    assert improved(one_to_a_unit(job("rectangles", (10, 10), items, cuts=cuts)), create).objective == sheets


@pytest.mark.parametrize(("diameter", "shelves"), [(20 * math.sqrt(2) + 1e-3, 1), (28.2, 2)])
def test_four_squares_need_the_whole_diagonal_of_a_shelf(diameter, shelves):
    order = job(
        "shapes", {"diameter": diameter}, [{"length": 10, "width": 10, "quantity": 2}, {"length": 20, "width": 10}]
    )
    plan = improved(one_to_a_unit(order), create)
    assert plan.objective == shelves


def test_the_gap_is_owed_between_parts_and_not_at_a_margin_or_a_zone():
    stock = {"length": 37, "width": 12, "keep_out": [{"x": 11, "y": 0, "length": 3, "width": 12}]}
    order = job("rectangles", stock, [(10, 10, 3)], gap=2, margin=1)
    (pattern,) = improved(one_to_a_unit(order), create).patterns
    assert [part.x for part in pattern.placements] == [1, 14, 26] and pattern.count == 1


def test_weight_materials_and_recipes_keep_parts_apart():
    items = [
        {"length": 5, "width": 5, "quantity": 4, "weight": 3, "material": "oak"},
        {"length": 5, "width": 4, "quantity": 2, "material": "ash", "recipe": 1},
        {"length": 5, "width": 3, "quantity": 2, "material": "ash", "recipe": 5},
    ]
    order = job("rectangles", {"length": 20, "width": 20, "max_weight": 7}, items)
    assert improved(one_to_a_unit(order), create).objective == 2 + 1 + 1


def test_it_takes_the_cheap_offcut_but_only_as_often_as_there_is_one():
    stock = [{"length": 20, "width": 10, "cost": 10}, {"length": 10, "width": 10, "cost": 2, "available": 1}]
    order = job("rectangles", stock, [(10, 10, 2), (10, 5, 2)])
    assert improved(one_to_a_unit(order), create).objective == 12


def test_the_spare_room_goes_to_one_end_of_one_sheet():
    order = job("rectangles", (100, 40), [(60, 40, 1), (50, 40, 1), (40, 20, 2), (20, 20, 2)], cuts="guillotine")
    assert sorted(pattern.remnant for pattern in improved(one_to_a_unit(order), create).patterns) == [0, 30]


@pytest.mark.parametrize("seed", range(12))
def test_random_orders_stay_legal_and_beat_one_part_to_a_unit(seed):
    draw = random.Random(seed)
    zones = [{"x": draw.uniform(20, 70), "y": draw.uniform(20, 50), "diameter": draw.uniform(0.1, 9)}][: seed % 2]
    stock = ({"diameter": 97.3} if seed % 3 == 0 else {"length": 101.7, "width": 73.1}) | {"keep_out": zones}
    sizes = [(round(draw.uniform(5, 30), 3), round(draw.uniform(5, 30), 3)) for _ in range(30)]
    items = [{"outline": [(3, 1), (3 + a, 1), (3 + a, 1 + b), (3.2, 1 + b)], "angles": [90, 180]} for a, b in sizes]
    order = job("shapes", stock, items, gap=draw.choice((0, 1.5)), margin=draw.choice((0, 2)))
    assert improved(one_to_a_unit(order), create, rounds=1).objective <= first_plan(order).objective


def test_a_large_order_is_left_to_the_columns_but_for_its_last_sheets():
    def appointed(quantity, **rules):
        improver = create(job("rectangles", (100, 40), [(30, 20, quantity), (17, 9, quantity)], **rules), "solve")
        return improver and (improver.races, improver.share)

    assert [appointed(2), appointed(15), appointed(500)] == [(True, 0.7), (True, 0.25), (False, 0.02)]
    assert appointed(2, items_per_pattern=1) is None


def test_it_conforms():
    assert check_improver(create, [job("rectangles", (5, 5), PINWHEEL), job("bars", (5,), [(2, 2)])]) == 1
