import math
import random
from itertools import combinations, permutations, product

import numpy as np
import pytest
from attrs import evolve

import cgpack
from cgpack.model import tally
from cgpack.planning.searches.enclosing.feasibility import positions_within
from cgpack.report.paperwork import Paperwork
from tests.support import DATA, JOBS, filled, job, placed, run, solved

PALLET = cgpack.read_job(JOBS / "pallet.toml")


def box(length, width, height, quantity=1, **more):
    return {"length": length, "width": width, "height": height, "quantity": quantity, **more}


def test_al_shayea_s_example():
    full, all_of_it = cgpack.fill(PALLET, rounds=100), cgpack.solve(PALLET, rounds=100)
    assert (full.objective, full.status, all_of_it.stock_used, all_of_it.status) == (13824, "optimal", 100, "optimal")


def test_the_mip_alone_solves_it_too():
    assert cgpack.fill(PALLET, rounds=100, plugins=["mip"]).objective == 13824


def test_the_large_box_goes_underneath():
    (pattern,) = solved("boxes", (100, 100, 100), [(100, 100, 20, 1), (50, 50, 20, 1)]).patterns
    assert {part.item: part.z for part in pattern.placements} == {"p0": 0, "p1": 20}


def test_weight_binds_first():
    plan = solved("boxes", {"length": 22, "width": 22, "height": 22, "max_weight": 35}, [box(10, 10, 10, 5, weight=10)])
    assert (plan.stock_used, plan.status) == (2, "optimal")


@pytest.mark.parametrize(("turning", "count"), [({"rotate": False}, 4), ({}, 6), ({"upright": ["length"]}, 6)])
def test_upright_and_rotate(turning, count):
    plan = filled("boxes", (30, 20, 20), [box(20, 10, 10, 9, **turning)])
    assert placed(plan) == count
    assert {part.height for part in plan.patterns[0].placements} == {20 if "upright" in turning else 10}


def test_a_box_bears_no_more_than_its_max_load():
    assert placed(filled("boxes", (10, 10, 100), [box(10, 10, 10, 10, weight=4, max_load=9)])) == 3


@pytest.mark.parametrize("support", [0, 1])
def test_surplus_leaves_nothing_floating(support):
    plan = solved("boxes", (10, 10, 30), [(10, 10, 20, 3), (10, 10, 5, 7)], support=support)
    assert plan.stock_used == 4
    for pattern in plan.patterns:
        assert {part.z for part in pattern.placements} <= {0, *(part.z + part.height for part in pattern.placements)}


def test_shares():
    items = [box(10, 10, 10, 100, share=0.5, value=5), box(10, 10, 10, 100, value=1)]
    assert tally.pieces_placed(filled("boxes", (30, 30, 10), items).patterns) == {"p0": 5, "p1": 4}
    plan = cgpack.fill(PALLET, rounds=100, shares_from_quantities=True)
    assert tally.pieces_placed(plan.patterns) == {"A": 1, "B": 2}


def test_every_box_can_be_put_down_in_its_turn():
    plan = cgpack.solve(cgpack.read_job(DATA / "pallets.toml"), rounds=10)
    for pattern in plan.patterns:
        order = [mark.part for step in Paperwork(plan).layers(pattern) for mark in step]
        for a, b in combinations(order, 2):
            in_the_way = a.x < b.x + b.length and b.x < a.x + a.length and a.y < b.y + b.width and b.y < a.y + a.width
            assert a.z < b.z or not in_the_way


@pytest.mark.parametrize(
    ("number", "volume", "method"), [(1, 4368, "sizes"), (4, 200, "sizes"), (6, 144, "sizes"), (1, 4368, "tsai-li")]
)
def test_tsai_and_li_s_optima(number, volume, method):
    plan = cgpack.enclose(cgpack.read_job(JOBS / f"enclose-{number}.toml"), rounds=2000, method=method)
    assert (plan.objective, plan.bound, plan.status) == (volume, volume, "optimal")


@pytest.mark.parametrize("method", ["sizes", "tsai-li"])
def test_enclose_with_limits_gap_and_margin(method):
    cubes = job("boxes", [], [(2, 2, 2, 3)], gap=1, margin=0.5)
    assert cgpack.enclose(cubes, rounds=300, method=method).objective == 3 * 3 * 6
    low = cgpack.enclose(cubes, rounds=300, method=method, max_height=3, max_length=7, max_width=7)
    assert (low.objective, low.status) == (6 * 6 * 2, "optimal")
    assert (
        cgpack.enclose(cubes, rounds=300, method=method, max_height=3, max_length=7, max_width=5).status == "infeasible"
    )
    with pytest.raises(cgpack.InputError, match="'p0'"):
        cgpack.enclose(cubes, max_height=1)


def test_many_boxes_get_a_good_container_and_an_honest_bound():
    plan = cgpack.enclose(job("boxes", [], [(11, 7, 5, 40), (9, 8, 4, 30), (6, 6, 3, 50)]), rounds=60)
    assert plan.bound == 40 * 385 + 30 * 288 + 50 * 108 and plan.objective < 1.2 * plan.bound


def test_thpack(tmp_path):
    (tmp_path / "cases.txt").write_text(" 2\n 1 77\n 9 9 9\n 1\n 1 2 1 3 1 4 1 5\n 2\n 10 6 4\n 1\n 1 5 0 3 1 2 1 8\n")
    order = cgpack.read_job(tmp_path / "cases.txt", problem=2)
    assert (order.stock[0].sides, order.items[0].upright, order.items[0].quantity) == (
        (10, 6, 4),
        ("width", "height"),
        8,
    )
    assert "--problem" in run("fill", tmp_path / "cases.txt").stderr
    assert "100.0%" in run("fill", tmp_path / "cases.txt", "--problem", 2).stdout


@pytest.mark.parametrize("seed", range(6))
def test_both_methods_agree_with_gap_and_margin(seed):
    sizes = (
        [(1, 2, 3), (2, 2, 5), (4, 1, 1)] if not seed else np.random.default_rng(seed).integers(1, 6, (3, 3)).tolist()
    )
    cartons = job("boxes", [], [(*size, 1) for size in sizes], gap=2, margin=1)
    first, second = (cgpack.enclose(cartons, rounds=500, method=method) for method in ("sizes", "tsai-li"))
    assert (first.objective, first.status) == (second.objective, "optimal")


@pytest.mark.parametrize("side", [1 / 3, 1.0000001])
def test_enclose_ends_on_sizes_with_many_decimals(side):
    plan = cgpack.enclose(job("boxes", [], [(1000 * side, 2000, 3000, 1), (2000, 2000, 500.5, 1)]), rounds=200)
    assert plan.objective == pytest.approx(2000 * 2000 * 500.5 + 6e9 * side, rel=0.5) and plan.bound <= plan.objective


def test_materials_that_may_not_mix_cannot_be_enclosed():
    with pytest.raises(cgpack.InputError, match="share one container"):
        cgpack.enclose(job("boxes", [], [box(1, 1, 1, material="a"), box(1, 1, 1, material="b")]))


@pytest.mark.parametrize("support", [0, 1])
def test_nothing_rests_on_a_box_that_is_not_stackable(support):
    pump = {"length": 10, "width": 10, "height": 5, "quantity": 2, "stackable": False}
    plan = solved("boxes", (10, 10, 10), [pump, (10, 10, 5, 2)], rounds=5, support=support)
    assert plan.stock_used == 2
    assert {(part.item, part.z) for pattern in plan.patterns for part in pattern.placements} == {("p0", 5), ("p1", 0)}
    flipped = [evolve(p, placements=tuple(evolve(part, z=5 - part.z) for part in p.placements)) for p in plan.patterns]
    assert "not stackable" in cgpack.check_plan(evolve(plan, patterns=tuple(flipped)))[0]


@pytest.mark.parametrize("seed", range(30))
def test_the_exact_search_for_a_room_agrees_with_trying_every_place(seed):
    dice = random.Random(seed)
    turns = [sorted(set(permutations(dice.choices((1, 2, 3), k=3)))) for _ in range(2)] * 2
    room = 3, dice.randint(3, 4), dice.randint(3, 4)

    def fits(boxes, taken):
        if not boxes:
            return True
        for size in boxes[0]:
            for corner in product(*(range(side - own + 1) for side, own in zip(room, size))):
                cells = set(product(*(range(at, at + own) for at, own in zip(corner, size))))
                if not cells & taken and fits(boxes[1:], taken | cells):
                    return True
        return False

    expected = fits(sorted(turns, key=lambda sizes: -math.prod(sizes[0])), set())
    assert bool(positions_within(turns, room, 5, cgpack.plugin.Stop())) == expected
