"""Where `free_place` finds no place, a job is refused. So it is set against a search over a fine grid."""

import random
from itertools import product

import numpy as np
import pytest

from cgpack.kinds.common.zones import covering, free_place
from cgpack.model.space import Space, Zone


def legal(space, margin, size, radius, points):
    low, high = margin + radius - 1e-7, np.array(space.sides[:2]) - margin - radius - size + 1e-7
    points = points[((points >= low) & (points <= high)).all(axis=1)]
    if space.diameter:
        points = points[np.hypot(*(points - space.diameter / 2).T) <= space.diameter / 2 - low]
    return points[~covering(space.keep_out, points, points + size, radius, 1e-6)]


@pytest.mark.parametrize("form", ["rectangle", "disc", "disc on a round shelf"])
def test_it_finds_a_place_wherever_a_grid_has_one(form):
    grid, draw, outcomes = np.array(list(product(np.linspace(0, 20, 41), repeat=2))), random.Random(form), set()
    for _ in range(250):
        zones = []
        for _ in range(draw.randint(2, 7)):
            shape = draw.choice([{"diameter": draw.uniform(3, 12)}, {"length": draw.uniform(1, 9), "width": 3}])
            zones.append(Zone(x=draw.uniform(0, 18), y=draw.uniform(0, 16), **shape))
        sides = {"diameter": 20} if "round" in form else {"length": 20, "width": 17}
        size, radius = ((draw.uniform(3, 9), draw.uniform(2, 7)), 0) if form == "rectangle" else ((0, 0), 3.3)
        given = Space(keep_out=tuple(zones), **sides), 0.5, size, radius
        place = free_place(*given)
        assert len(legal(*given, np.array([place]))) if place else not len(legal(*given, grid))
        outcomes.add(place is None)
    assert outcomes == {True, False}
