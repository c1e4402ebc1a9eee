"""Ceilings for true shapes. docs/bounds.md gives the argument for each."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from attrs import evolve

from cgpack.kinds.common.circle_ceilings import circle_ceilings
from cgpack.kinds.shapes.core import core, core_radius, filled_core
from cgpack.kinds.sheets.room import most_room
from cgpack.model.arrays import Floats
from cgpack.model.space import TOLERANCE, Piece, Problem, ring_area


def shape_ceilings(problem: Problem) -> Iterator[Floats]:
    space, rules = problem.space, problem.rules
    nests = rules.nesting != "none"
    gap = min(rules.gap, rules.clearance) if nests else rules.gap
    length, width = (side - 2 * rules.margin + gap for side in space.sides[:2])
    areas = np.array([_grown_area(piece, gap / 2, nests) for piece in problem.pieces])
    room = math.pi * length**2 / 4 if space.diameter else length * width
    if space.outline:
        # A small hole in the sheet may lie in a part's hole, which counts as metal here.
        bore = max(filled_core(piece).area - core(piece).area for piece in problem.pieces)
        solid = evolve(space, holes=tuple(hole for hole in space.holes if nests or ring_area(hole) > 1.01 * bore))
        room = min(room, most_room(solid, rules.margin, gap / 2).area or room)
    yield areas / room
    discs = tuple(Piece(diameter=2 * core_radius(piece)) for piece in problem.pieces)
    if min(disc.diameter for disc in discs) > 10 * TOLERANCE:
        yield from circle_ceilings(evolve(problem, pieces=discs, rules=evolve(rules, gap=gap)))


@lru_cache(4096)
def _grown_area(piece: Piece, by: float, with_holes: bool) -> float:
    """A little too small: a buffer is exact only to a hundredth of its distance."""
    shape = core(piece) if with_holes else filled_core(piece)
    return float(shape.buffer(0.98 * by - 2 * TOLERANCE).area)
