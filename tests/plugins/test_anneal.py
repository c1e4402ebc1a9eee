import math
import random
import re

import numpy as np
import pytest

import cgpack
from cgpack.model.space import Layout, Piece, Problem, Space, Spot
from cgpack.plugin import Request
from cgpack_anneal import create
from cgpack_anneal.holes import with_holes_filled
from cgpack_anneal.lanes import ENERGY, advance, empty_lanes, put, take
from cgpack_anneal.records import Arena, Menu, Packing, Scratch, Stack
from cgpack_anneal.relax import relax
from cgpack_anneal.splicing import choose_start
from tests.support import DATA, filled, job, placed, solved


@pytest.mark.parametrize(
    ("length", "width", "radius", "count"),
    [(100, 100, 20, 5), (500, 500, 87, 7), (300, 300, 44, 10), (500, 500, 71, 11), (600, 600, 69, 18)],
)
def test_the_cylinder_paper_s_cases(length, width, radius, count):
    assert placed(filled("circles", (length, width), [(2 * radius, count)])) == count


@pytest.mark.parametrize(("count", "ratio"), [(3, 1 + 2 / math.sqrt(3)), (5, 2.70131), (10, 3.81303)])
def test_the_least_known_round_spaces(count, ratio):
    assert placed(filled("circles", {"diameter": 100.01 * ratio}, [(100, count)])) == count


@pytest.mark.parametrize("side", [800, 810])
def test_circles_are_not_polygons(side):
    plan = cgpack.solve(job("circles", (side, side), [(400, 4)]), rounds=5, plugins=["anneal"])
    assert (plan.stock_used, plan.status) == (1, "optimal")


def test_small_circles_go_into_the_holes_between_large_ones():
    # The hole between four 400s takes 400 (√2 − 1) = 165.7.
    assert solved("circles", (800, 800), [(400, 4), (165, 1)]).stock_used == 1


def test_free_layouts_beat_rows():
    order = cgpack.read_job(DATA / "kiln.toml")
    assert cgpack.solve(order, rounds=60).stock_used < cgpack.solve(order, rounds=60, plugins=["rows"]).stock_used


def test_a_layout_too_large_to_move_at_once_still_gains():
    order = job("circles", (2000, 2000), [(100, 400), (40, 400)])  # the holes of the grid of 100s take the 40s
    assert placed(cgpack.fill(order, rounds=6, plugins=["anneal"])) > 400


@pytest.mark.parametrize("is_round", [False, True])
def test_trials_in_lanes_settle_where_the_exact_relaxation_finds_nothing_lower(is_round):
    draw, zones = np.random.default_rng(0), np.array([[0, 0, 3, 3, 0.5], [6, 6, 6, 6, 0.5]])
    arena = Arena(9.0, 9.0, is_round, zones, np.array([0.0, 0, 9, 9]), 1e-9)
    menu = Menu(np.array([1.0, 1.3]), np.ones(2), np.ones(2), np.array([99, 99]), 99.0)
    lanes, packing = empty_lanes(20, 2), Packing.empty(20, 2)
    for count in (20, 13):  # the second time, each lane has circles to forget
        for lane in range(8):
            put(
                Packing.of(
                    (draw.integers(2, size=count + lane % 3 - 2), draw.uniform(3.5, 8, (count + lane % 3 - 2, 2))),
                    menu,
                    20,
                ),
                lanes,
                lane,
            )
    for _ in range(100):
        advance(lanes, arena, 20, 1.0)
    for lane in range(8):
        take(lanes, lane, menu, packing)
        lowest = relax(packing, arena, Scratch.empty(20, 2), math.inf, 100.0)
        assert lanes.energies[0, ENERGY, lane] == pytest.approx(lowest, rel=1e-3, abs=1e-3)


def test_a_splice_has_one_parent_on_each_side_of_its_cut_and_keeps_the_limits():
    arena = Arena(20.0, 2.0, False, np.zeros((0, 5)), np.array([0.0, 0, 20, 2]), 1e-9)
    menu = Menu(np.array([0.9, 1.0]), np.ones(2), np.ones(2), np.array([10, 10]), 99.0)
    row = np.array([(x, 1.0) for x in range(1, 20, 2)])
    parents, packing = Stack.of([(np.full(10, size), row) for size in (0, 1)]), Packing.empty(20, 2)

    def children(menu):
        random = np.ones(1, np.int64)
        for _ in range(50):
            choose_start(parents, packing, menu, arena, 1.0, random)
            sizes, centres = packing.circles()
            yield "".join(map(str, sizes[np.argsort(centres[:, 0])]))

    free = set(children(menu))
    assert all(re.fullmatch("(0+1*|1+0*)", child) and len(child) == 10 for child in free) and len(free) > 6
    assert max(map(len, children(menu._replace(max_weight=7.0)))) == 7
    assert max(child.count("1") for child in children(menu._replace(caps=np.array([10, 4])))) == 4


def test_a_known_layout_that_beats_the_request_is_given_back_if_nothing_is_better():
    problem = Problem("circles", Space(length=20, width=10), (Piece(diameter=10), Piece(diameter=9)))
    best = Layout([Spot(0, 5, 5), Spot(0, 15, 5)])
    request = Request(np.array([10, 8]), np.array([5, 5]), 0, [best])
    assert list(create(problem).price(request).patterns) == [best]


def test_holes_are_filled_up_to_the_caps_and_the_weight():
    # Nine touching unit circles leave four holes of radius √2 − 1, and eight at the walls of radius 1/4.
    grid = np.zeros(9, np.int64) + 2, np.array([(x, y) for x in (1.0, 3, 5) for y in (1.0, 3, 5)])
    arena = Arena(6.0, 6.0, False, np.zeros((0, 5)), np.array([0.0, 0, 6, 6]), 1e-9)
    menu = Menu(np.array([0.249, 0.414, 1]), np.array([1.0, 2, 9]), np.ones(3), np.array([99, 99, 9]), 99.0)
    for limited, counts in (
        (menu, [8, 4, 9]),
        (menu._replace(caps=np.array([3, 4, 9])), [3, 4, 9]),
        (menu._replace(max_weight=14.0), [1, 4, 9]),
    ):
        assert np.bincount(with_holes_filled(grid, limited, arena, 50)[0]).tolist() == counts


@pytest.mark.parametrize("seed", range(6))
def test_bands_and_windows_keep_every_rule(seed):
    draw = random.Random(seed)
    stock = draw.choice([{"length": 1500, "width": 900}, {"diameter": 1300}]) | {"max_weight": draw.choice([150, 900])}
    stock["keep_out"] = [{"x": 500, "y": 400, "diameter": 120}]
    items = [{"diameter": draw.uniform(40, 160), "quantity": draw.randint(20, 400), "weight": 1} for _ in range(4)]
    plan = cgpack.fill(job("circles", stock, items, gap=3, margin=7), rounds=5, plugins=["anneal"])
    assert [(plugin.name, plugin.set_aside) for plugin in plan.plugins] == [("anneal", None)]
    assert plan.plugins[0].patterns


def test_thirty_sizes_fit_at_a_density_that_rows_cannot_reach():
    sizes = [50 + 3 * n for n in range(30)]
    side = math.sqrt(sum(math.pi * size**2 / 4 for size in sizes) / 0.81)
    order = job("circles", (side, side), [(size, 1) for size in sizes])
    assert cgpack.solve(order, rounds=10).stock_used == 1
    assert cgpack.solve(order, rounds=10, plugins=["rows"]).stock_used == 2
