import math

import pytest

from cgpack.kinds.rectangles.kind import Rectangles
from cgpack.model.plan import Cut
from cgpack.model.space import Piece, Problem, Rules, Space, Spot

LENGTH = 100.00002  # a sliver more than the parts'


@pytest.mark.parametrize(
    ("max_cut", "cuts"),
    [
        (math.inf, [Cut(2, 0, 20, LENGTH, 20)]),
        (100, [Cut(1, 100, 0, 100, 40), Cut(2, 0, 20, 100, 20)]),
    ],
)
def test_a_sliver_is_trimmed_only_where_the_blade_is_too_short_for_it(max_cut, cuts):
    sheet, strip = Space(length=LENGTH, width=40), Piece(length=100, width=20)
    problem = Problem("rectangles", sheet, (strip,), Rules(cuts="guillotine", max_cut=max_cut))
    spots = [Spot(0, 0, y, size=(100, 20)) for y in (0, 20)]
    assert Rectangles().cuts(problem, spots) == cuts
