"""With shelves of 2 on posts of 10 or 20, a layer of 9 rises 12, and one of 11 rises 22."""

import math

import pytest

from cgpack.kinds.common.stacks import equal_layers, layer_floors, stack_ceilings, stack_height
from cgpack.model.space import Rules

SHELVES = Rules(spacer=2)
POSTS = Rules(spacer=2, post_heights=(10, 20))


def test_without_posts_layers_keep_their_order_and_the_top_needs_no_shelf():
    assert layer_floors(SHELVES, [5, 7, 3]) == [0, 7, 16] and stack_height(SHELVES, [5, 7, 3]) == 19


def test_the_layer_that_would_waste_most_of_its_post_goes_on_top():
    # The posts waste 9, 1 and 2.
    assert layer_floors(POSTS, [11, 9, 18]) == [34, 0, 12] and stack_height(POSTS, [11, 9, 18]) == 45


def test_only_one_layer_can_be_taller_than_every_post():
    assert stack_height(POSTS, [25, 9]) == 12 + 25 and stack_height(POSTS, [25, 25]) == math.inf


@pytest.mark.parametrize(
    ("room", "most", "floors"),
    [
        (33, 9, [0, 12, 24]),  # 24 + 9 is just the room
        (33 - 0.9e-7, 9, [0, 12, 24]),
        (33 - 1.1e-7, 9, [0, 12]),
        (33, 2, [0, 12]),
        (33, 1, [0]),
        (33, 0, []),
        (9 - 0.9e-7, 9, [0]),
        (9 - 1.1e-7, 9, []),
    ],
)
def test_as_many_equal_layers_as_fit(room, most, floors):
    assert equal_layers(POSTS, room, 9, most) == floors


def test_equal_layers_that_no_post_clears_are_one():
    assert equal_layers(POSTS, 100, 25, 9) == [0]


def test_a_layer_s_share_is_its_rise_over_the_room_and_what_the_top_saves():
    # On top, 11 saves 9 of its post and the shelf, so the room is 39 + 11. A layer of 25 has no post, and counts as 25.
    (shares,) = stack_ceilings(POSTS, 39, math.inf, [9, 11, 20, 25])
    assert (shares * 50).tolist() == pytest.approx([rise - 4e-6 for rise in (12, 22, 22, 27)], abs=1e-9)


def test_few_shelves_give_a_second_ceiling():
    assert stack_ceilings(SHELVES, 100, 4, [5, 7])[1].tolist() == [1 / 4, 1 / 4]


def test_a_layer_of_no_height_has_no_negative_share():
    assert stack_ceilings(Rules(), 10, math.inf, [0])[0].tolist() == [0]
