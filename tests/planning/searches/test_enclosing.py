"""The pieces of `enclose`, for boxes whose least container is plain to see."""

import math
from itertools import product

import numpy as np
import pytest

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import for_enclosing
from cgpack.planning.searches.enclosing.enclosure import Enclosure
from cgpack.planning.searches.enclosing.feasibility import positions_within
from cgpack.planning.searches.enclosing.first_containers import line_up, stack_up
from cgpack.planning.searches.enclosing.sizes import SizeSearch
from cgpack.plugin import Stop
from tests.support import job

FREE = (math.inf,) * 3


def enclosure(*boxes, limits=FREE, **rules):
    return Enclosure(for_enclosing(job("boxes", [], boxes, **rules)), limits)


def test_a_tight_side_is_a_sum_of_the_boxes_sides():
    boxes = enclosure((2, 3, 7, 1), (3, 3, 3, 1), limits=(6, 10, 10))
    assert (boxes.bound, boxes.least_room) == (69, [3, 3, 3])
    assert [each.tolist() for each in boxes.lengths] == [[3, 5, 6], [3, 5, 6, 7, 10], [3, 5, 6, 7, 10]]
    assert boxes.interchangeable(1, 2) and not boxes.interchangeable(0, 1)
    standing = enclosure({"length": 2, "width": 3, "height": 7, "upright": ["height"]})
    assert standing.interchangeable(0, 1) and not standing.interchangeable(1, 2)


def test_only_a_whole_and_legal_layout_is_kept():
    boxes = enclosure((2, 2, 2, 1), (1, 1, 1, 1), limits=(3, 2, 2))

    def kept(corner):
        boxes.offer(boxes.spots([(0, [0, 0, 0]), (0, corner)][: 2 if corner else 1]))
        return boxes.volume

    assert [kept(None), kept([1, 0, 0]), kept([3, 0, 0]), kept([2, 0, 0])] == [math.inf] * 3 + [12]


@pytest.mark.parametrize(
    ("limits", "rules", "sides"),
    [(FREE, {}, (6, 3, 5)), ((5, 5, 9), {}, (3, 5, 6)), ((99, 7, 5), {"gap": 1, "margin": 1}, (10, 5, 5))],
)
def test_boxes_line_up_along_an_axis_that_is_long_enough(limits, rules, sides):
    line_up(boxes := enclosure((2, 3, 5, 3), limits=limits, **rules))
    assert boxes.best[1] == sides


def test_whole_tiers_waste_nothing_where_a_floor_suits_both_sorts():
    stack_up(boxes := enclosure((2, 2, 2, 32), (4, 4, 4, 4), limits=(8, 8, 8)))
    assert boxes.best[1] == (8, 8, 8) and boxes.is_optimal


def test_the_search_by_sizes_proves_what_volume_cannot():
    """Two cubes cannot pass one another, so they need 5 × 3 × 3, and the small one fills a corner."""
    line_up(boxes := enclosure((3, 3, 3, 1), (2, 2, 2, 1), (1, 1, 1, 1)))
    assert (boxes.volume, boxes.bound, boxes.is_optimal) == (54, 36, False)
    SizeSearch(boxes).run(Budget(Stop(), 50))
    assert (boxes.volume, boxes.bound, boxes.proved) == (45, 45, True)


def test_a_search_by_sizes_that_is_cut_short_claims_only_the_least_size_still_open():
    """Of the sides 3, 4, 5 and 6, the least container for a volume of 36 is 4 × 3 × 3."""
    line_up(boxes := enclosure((3, 3, 3, 1), (2, 2, 2, 1), (1, 1, 1, 1)))
    boxes.bound = 0
    SizeSearch(boxes).run(Budget(Stop(), 0))
    assert (boxes.volume, boxes.bound, boxes.proved) == (54, 36, False)


def test_a_room_that_is_left_undecided_raises_no_bound(monkeypatch):
    monkeypatch.setattr("cgpack.planning.searches.enclosing.feasibility.positions_within", lambda *_: None)
    line_up(boxes := enclosure((3, 3, 3, 1), (2, 2, 2, 1), (1, 1, 1, 1)))
    SizeSearch(boxes).run(Budget(Stop(), 50))
    assert (boxes.volume, boxes.bound, boxes.proved) == (54, 36, False)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_by_sizes_agrees_with_trying_every_container(seed):
    random = np.random.default_rng(seed)
    upright = [{}, {"upright": ["height"]}, {"rotate": False}][seed % 3]
    sizes = random.integers(1, 4, (4, 3)).tolist()
    items = [dict(zip(("length", "width", "height"), size)) | upright for size in sizes]
    limits = (12, 12, 12) if seed % 2 else (12, 5, 4)
    line_up(boxes := enclosure(*items, limits=limits, support=0))
    turns = [boxes.turns(piece) for piece in boxes.boxes]
    rooms = sorted(product(*(range(1, side + 1) for side in limits)), key=math.prod)
    least = next(room for room in rooms if math.prod(room) >= boxes.bound and positions_within(turns, room, 9, Stop()))
    SizeSearch(boxes).run(Budget(Stop(), 5000))
    assert (boxes.volume, boxes.bound, boxes.proved) == (math.prod(least), math.prod(least), True)
