"""The MIP and the price-and-verify plug-ins."""

import math

import numpy as np
import pytest

import cgpack_anneal
import cgpack_mip
import cgpack_verify
from cgpack.plugin import Piece, Problem, Proved, Rules, Space
from cgpack_mip import grid
from tests.support import request


def best(plugin, problem, values, caps, **more):
    asked = request(values, caps, effort=64, **more)
    reply = plugin.create(problem).price(asked)
    return max(map(asked.worth, reply.patterns), default=0), reply.bound


@pytest.fixture(params=["grid", "pairs"])
def model(request, monkeypatch):
    monkeypatch.setattr(grid, "MOST_ENTRIES", grid.MOST_ENTRIES if request.param == "grid" else 0)


@pytest.mark.parametrize(("rotate", "count"), [(True, 4), (False, 2)])
def test_the_pinwheel_needs_orientation(model, rotate, count):
    problem = Problem("rectangles", Space(length=5, width=5), (Piece(length=3, width=2, rotate=rotate),))
    assert best(cgpack_mip, problem, [1000], [9]) == (1000 * count, pytest.approx(1000 * count))


def test_the_mip_honours_skips(model):
    problem = Problem("rectangles", Space(length=4, width=2), (Piece(length=2, width=2), Piece(length=1, width=2)))
    skip = np.array([[2, 0]])
    assert best(cgpack_mip, problem, [1000, 400], [2, 4], skip=skip) == (1800, pytest.approx(1800))


@pytest.mark.parametrize(("layout", "bound"), [("squares", pytest.approx(1000)), ("free", None)])
def test_squares_bound_circles_only_where_the_rules_say_squares(layout, bound):
    problem = Problem("circles", Space(length=19, width=19), (Piece(diameter=10),), Rules(layout=layout))
    assert best(cgpack_mip, problem, [1000], [2]) == (1000, bound)


@pytest.mark.parametrize(
    ("count", "side"), [(2, 2 + math.sqrt(2)), (3, 3.9318517), (4, 4), (5, 4.8284272), (6, 5.3282012)]
)
def test_verify_agrees_with_the_known_least_squares(count, side):
    def bound(scale):
        return best(
            cgpack_verify,
            Problem("circles", Space(length=side * scale, width=side * scale), (Piece(diameter=2),)),
            [1],
            [count],
        )[1]

    assert (bound(0.99), bound(1)) == (count - 1, count)


@pytest.mark.parametrize("seed", range(20))
def test_verify_never_refutes_what_annealing_finds(seed):
    random = np.random.default_rng(seed)
    pieces = tuple(Piece(diameter=float(d)) for d in random.integers(36, 62, 3))  # few enough for a proof
    space = Space(diameter=125) if seed % 2 else Space(length=130, width=85)
    problem, values = Problem("circles", space, pieces, Rules(gap=seed % 3)), random.integers(500, 2000, 3)
    asked = request(values, [3, 3, 3], effort=2)
    found = max(map(asked.worth, cgpack_anneal.create(problem).price(asked).patterns))
    reply = cgpack_verify.create(problem).price(request(values, [3, 3, 3], effort=64))
    assert isinstance(reply, Proved) and found <= reply.bound
