"""Sheets that were cut into polygons are found whole."""

import random

import pytest
import shapely
from shapely.ops import split

import cgpack
from cgpack.plugin import Piece, Problem, Space, check_plugin
from cgpack_tiling import create
from tests.support import job, request


def shards(draw, cuts):
    """Of a sheet of 120 by 80, each time across the largest."""
    pieces = [shapely.box(0, 0, 120, 80)]
    for _ in range(cuts):
        largest = pieces.pop(max(range(len(pieces)), key=lambda index: pieces[index].area))
        (x, y), run, rise = largest.centroid.coords[0], draw.uniform(-1, 1), draw.uniform(-1, 1)
        pieces += split(
            largest, shapely.LineString([(x - 1e4 * run, y - 1e4 * rise), (x + 1e4 * run, y + 1e4 * rise)])
        ).geoms
    return [shapely.get_coordinates(piece)[:-1] for piece in pieces]


@pytest.mark.parametrize("seed", range(4))
def test_shards_that_are_turned_and_mirrored_make_their_sheets_again(seed):
    draw = random.Random(seed)
    outlines = [outline for _ in range(3) for outline in shards(draw, 5)]
    moved = [(outline[:, ::-1] if draw.random() < 0.5 else -outline).tolist() for outline in outlines]
    items = [{"outline": outline, "angles": [0, 90, 180, 270], "mirror": True} for outline in moved]
    plan = cgpack.solve(job("shapes", (120, 80), items), rounds=5, plugins=["tiling"], improvers=[])
    assert (plan.objective, plan.status) == (3, "optimal")


@pytest.mark.parametrize(("most", "found"), [(6, 1), (5, 0)])
def test_a_tiling_that_is_too_heavy_is_none(most, found):
    half = Piece(outline=((0, 0), (12, 0), (0, 8)), weight=3, angles=(0, 180))
    pricer = create(Problem("shapes", Space(length=12, width=8, max_weight=most), (half,)))
    assert len(pricer.price(request([1], [2])).patterns) == found


def test_it_conforms():
    pieces = Piece(outline=((0, 0), (12, 0), (0, 8))), Piece(length=6, width=8), Piece(length=6, width=4)
    assert check_plugin(create, [Problem("shapes", Space(length=12, width=8), pieces)]) == 1
