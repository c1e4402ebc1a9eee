"""Row patterns on a round shelf, or in a bore: one size, in a square or a staggered lattice; or rings."""

import math
from functools import cache

import numpy as np

from cgpack.plugin import Floats, Found, Problem, Request, Spot, trim
from cgpack_rows.rings import ring_patterns

MOST_SIZES = 3
SHIFTS = 6  # of the lattice against the middle, along each axis


class ShelfPricer:
    in_rows = True

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._lattices = [_lattice(problem, piece.diameter) for piece in problem.pieces]
        self._counts = np.array([len(lattice) for lattice in self._lattices])

    def price(self, request: Request) -> Found:
        worth = request.values * np.minimum(self._counts, request.caps)
        middle, layouts = self._problem.space.diameter / 2, []
        for piece in np.argsort(-worth)[:MOST_SIZES].tolist():
            if worth[piece] > request.beat:
                spots = [Spot(piece, x, y) for x, y in (self._lattices[piece] + middle).tolist()]
                layouts.append(trim(self._problem, request, spots))
        if self._problem.rules.layout == "free":
            rings = (trim(self._problem, request, spots) for spots in ring_patterns(self._problem, request))
            layouts += [layout for layout in rings if request.worth(layout) > request.beat]
        return Found(layouts, exhausted=True)


def _lattice(problem: Problem, diameter: float) -> Floats:
    rules = problem.rules
    reach = (problem.space.diameter - diameter) / 2 - rules.margin
    return _fullest(reach / (diameter + rules.gap), rules.layout == "squares") * (diameter + rules.gap)


@cache
def _fullest(reach: float, square_only: bool) -> Floats:
    """The most points of a unit lattice within that reach of the middle."""
    if reach < 0.5 - 1e-12 or reach > 150:
        return np.zeros((1 if reach > -1e-12 else 0, 2))
    steps = np.arange(-math.ceil(reach * 1.2) - 1, math.ceil(reach * 1.2) + 2)
    columns, rows = (axis.ravel() for axis in np.meshgrid(steps, steps))
    shifts = np.stack(np.meshgrid(*[np.arange(SHIFTS if reach < 20 else 1) / SHIFTS] * 2), axis=-1).reshape(-1, 1, 2)
    best = np.zeros((0, 2))
    square, hexagonal = (0, 1), (0.5, math.sqrt(3) / 2)
    lattices = [square] if square_only else [square, hexagonal]
    for stagger, rise in lattices:
        points = (np.column_stack([columns + stagger * (rows % 2), rows]) + shifts) * (1, rise)
        inside = np.hypot(points[..., 0], points[..., 1]) <= reach + 1e-12
        fullest = int(inside.sum(axis=1).argmax())
        best = max(best, points[fullest][inside[fullest]], key=len)
    return best
