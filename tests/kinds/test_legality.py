from itertools import combinations

import numpy as np
import pytest

from cgpack.kinds.common.pairs import overlapping_pairs
from cgpack.kinds.common.zones import free_place
from cgpack.kinds.legality import layout_faults
from cgpack.plugin import Layout, Piece, Problem, Rules, Space, Spot, Zone

SHEET = Space(length=100, width=100)
DISCS = Piece(diameter=40, inner_diameter=30, height=10, weight=3), Piece(diameter=10, height=5)


def faults(kind, space, pieces, spots, pitch=0, **rules):
    layout = Layout([Spot(*spot) for spot in spots], pitch)
    return " ".join(layout_faults(Problem(kind, space, tuple(pieces), Rules(**rules)), layout))


@pytest.mark.parametrize(
    ("spots", "rules", "fault"),
    [
        ([(0, 20, 20), (0, 60, 20)], {}, ""),
        ([(0, 20, 20), (0, 59.99999, 20)], {}, "overlap"),
        ([(0, 20, 20), (0, 61, 20)], {"gap": 2}, "too close"),
        ([(0, 20, 20)], {"gap": 2}, ""),
        ([(0, 20, 21)], {"margin": 1}, "margin"),
        ([(0, 20, 20), (0, 50, 50)], {"layout": "squares"}, "too close"),
        ([(0, 20, 20), (1, 20, 20)], {}, "overlap"),
        ([(0, 20, 20), (1, 30, 20)], {"nesting": "single"}, ""),
        ([(0, 20, 20), (1, 30, 20)], {"nesting": "single", "nest_clearance": 1}, "overlap"),
        ([(0, 20, 20), (1, 15, 20), (1, 25, 20)], {"nesting": "single"}, "side by side"),
        ([(0, 20, 20), (1, 15, 20), (1, 25, 20)], {"nesting": "multiple"}, ""),
        ([(0, float("nan"), 20)], {}, "not finite"),
        ([(2, 20, 20)], {}, "unknown"),
        ([(0, 20, 20, 10)], {}, "no height"),
    ],
)
def test_circles(spots, rules, fault):
    found = faults("circles", SHEET, DISCS, spots, **rules)
    assert fault in found if fault else not found


def test_round_spaces_zones_and_weight():
    assert not faults("circles", Space(diameter=100), DISCS, [(0, 20, 50)])
    assert "edge" in faults("circles", Space(diameter=100), DISCS, [(0, 21, 21)])
    post = Space(length=100, width=100, keep_out=(Zone(x=50, y=20, diameter=20),), max_weight=5)
    assert not faults("circles", post, DISCS, [(0, 20, 20)])
    assert "keep-out" in faults("circles", post, DISCS, [(0, 21, 20)])
    assert "weighs 6" in faults("circles", post, DISCS, [(0, 20, 20), (0, 20, 60)])


def test_layers():
    basket = Space(length=100, width=100, height=22)
    assert not faults("circles", basket, DISCS, [(0, 20, 20, 0), (0, 20, 20, 12)], spacer=2)
    assert "hits" in faults("circles", basket, DISCS, [(0, 20, 20, 0), (0, 20, 20, 11)], spacer=2)
    assert "mixes heights" in faults("circles", basket, DISCS, [(0, 20, 20), (1, 80, 80)], layer_heights="equal")


def test_a_stroke_must_clear_the_next():
    coil = Space(width=40, coil=True)
    assert not faults("circles", coil, DISCS, [(0, 20, 20)], pitch=42, gap=2)
    assert "too close" in faults("circles", coil, DISCS, [(0, 20, 20)], pitch=41, gap=2)


def test_a_pinwheel_is_legal_only_under_free_cuts():
    corners = [(0, 0, (60, 40)), (60, 0, (40, 60)), (40, 60, (60, 40)), (0, 40, (40, 60))]
    spots, piece = [(0, x, y, 0, size) for x, y, size in corners], Piece(length=60, width=40)
    assert not faults("rectangles", SHEET, [piece], spots)
    assert "cannot free" in faults("rectangles", SHEET, [piece], spots, cuts="guillotine")
    assert "may not lie" in faults("rectangles", SHEET, [Piece(length=60, width=40, rotate=False)], spots)


def test_the_first_cuts_may_run_either_way():
    piece = Piece(length=30, width=20)
    bricks = [(0, 0), (30, 0), (10, 20), (40, 20)]
    along = [(0, x, y, 0, (30, 20)) for x, y in bricks]
    across = [(0, y, x, 0, (20, 30)) for x, y in bricks]
    assert not any(faults("rectangles", SHEET, [piece], spots, cuts="two-stage") for spots in (along, across))


def test_support_and_load():
    room, cube = Space(length=30, width=30, height=30), (10, 10, 10)
    box = Piece(length=10, width=10, height=10, weight=4, max_load=4)
    half_on = [(0, 0, 0, 0, cube), (0, 5, 0, 10, cube)]
    assert not faults("boxes", room, [box], half_on, support=0.5)
    assert "not supported" in faults("boxes", room, [box], half_on, support=0.51)
    assert "bears 8" in faults("boxes", room, [box], [(0, 0, 0, z, cube) for z in (0, 10, 20)])


@pytest.mark.parametrize("count", [30, 400])
def test_the_sweep_finds_the_pairs_that_brute_force_finds(count):
    random = np.random.default_rng(count)
    low = random.uniform(0, 50, (count, 2))
    high = low + random.uniform(0.1, 8, (count, 2))
    expected = {
        (i, j) for i, j in combinations(range(count), 2) if (low[i] < high[j]).all() and (low[j] < high[i]).all()
    }
    assert {tuple(sorted(pair)) for pair in overlapping_pairs(low, high)} == expected


def test_the_only_place_between_four_posts_is_found():
    posts = tuple(Zone(x=x, y=y, diameter=20) for x in (20, 80) for y in (10, 90))  # each 50 from the middle
    space = Space(length=100, width=100, keep_out=posts)
    assert free_place(space, 0, (0, 0), 40) == pytest.approx((50, 50))
    assert free_place(space, 0, (0, 0), 40.01) is None
