"""Which boxes stay when others are taken out of a load, and in what order a load is built."""

import pytest

from cgpack.kinds.boxes.support import dropped, loading_steps, supported
from cgpack.model.space import Piece, Problem, Rules, Space, Spot

SIZE = (2, 2, 2)


def staying(places, support=1, **first):
    """The first box has these keys. All weigh 4."""
    pieces = tuple(Piece(length=2, width=2, height=2, weight=4, **keys) for keys in (first, {}))
    problem = Problem("boxes", Space(length=9, width=9, height=9), pieces, Rules(support=support))
    spots = [Spot(min(n, 1), x, 0, z, SIZE) for n, (x, z) in enumerate(places)]
    return [(spot.x, spot.z) for spot in supported(problem, spots)]


def test_a_box_with_too_little_under_it_goes_and_takes_those_above_it_along():
    places = [(0, 0), (1, 2), (1, 4), (6, 0), (6, 2)]
    assert staying(places, support=0.5) == [(0, 0), (6, 0), (1, 2), (6, 2), (1, 4)]
    assert staying(places, support=0.51) == [(0, 0), (6, 0), (6, 2)]
    assert staying([(0, 0), (0, 3)]) == [(0, 0)] and staying([(0, 0), (0, 3)], support=0) == [(0, 0), (0, 3)]


def test_nothing_rests_on_a_box_that_is_not_stackable_though_it_may_touch_its_edge():
    assert staying([(0, 0), (2, 0), (0, 2), (2, 2)], stackable=False) == [(0, 0), (2, 0), (2, 2)]


@pytest.mark.parametrize(("max_load", "on_top"), [(1.9, 0), (2, 1), (3.9, 1), (4, 2), (6, 3)])
def test_a_tower_across_two_boxes_puts_half_its_weight_on_each(max_load, on_top):
    tower = [(1, 2), (1, 4), (1, 6)]
    assert staying([(0, 0), (2, 0), *tower], max_load=max_load) == [(0, 0), (2, 0), *tower[:on_top]]


def test_boxes_drop_until_they_meet_another_or_come_within_its_gap():
    spots = [Spot(0, 0, 0, 1, SIZE), Spot(0, 2.5, 0, 5, SIZE), Spot(0, 1, 0, 9, SIZE)]
    assert [spot.z for spot in dropped(spots, 0)] == [0, 0, 2] and loading_steps(dropped(spots, 0)) == [1, 1, 2]
    assert [spot.z for spot in dropped(spots, 1)] == [0, 2, 4]
