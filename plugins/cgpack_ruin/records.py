"""The flat arrays that the kernels work on. Every size includes one gap, so that parts may touch."""

from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Ints

HAIR = 1e-8  # by which a part may be larger than its place, since sums of floats are not exact
NOWHERE = 1e300
X, Y, LENGTH, WIDTH = range(4)  # of any box: a part, a board, a free place or a zone
PART, TURN, SPAN = range(4, 7)  # of a row, after its box; the last is the number of rows in its branch of the tree
BESIDE, ABOVE, GONE = -1, -2, -3  # in place of a part: a cut between two boards, or a part that was taken out
ROW, CUT = 4, 5  # of a free place, after its box: under cuts, the board that a part would join there, and how
AREA, WEIGHT, SIDES = range(3)  # of a part; from the last on, its length and width in each of two turns
COST, AVAILABLE, MAX_WEIGHT, RADIUS, ZONES = 0, 1, 4, 5, 6  # of a stock, around its `LENGTH` and `WIDTH`
STOCK, ROWS, PLACES, LOADED, COVERED, LARGEST, TOUCHED = range(7)  # of a unit; `LARGEST` is its best place's area
BUDGET, LEAST_OUT, WORK, LAST_GAIN = range(4)  # of the search; the last is its work when `LEAST_OUT` last fell
NO_STOCK = -1
TRIAL, ACCEPTED, BEST = range(3)  # the copies of the plan


class Order(NamedTuple):
    parts: Floats  # a row for each piece
    stocks: Floats
    zones: Floats  # per stock: a box for each
    stages: float  # of guillotine cuts; 0 for free layouts
    narrowest: float  # of all parts: a place that is narrower is of no use


class Floor(NamedTuple):
    """Three copies of a plan, one after another along the first axis of each of its tables."""

    units: Floats
    rows: Floats  # per unit: its parts; under cuts, its tree of boards, with each cut after the two that it parts
    places: Floats  # per unit: the free rectangles, which overlap each other
    out: Ints  # per copy: how many parts have no place, and then those parts
    scratch: Floats
    keys: Floats  # by which the parts that are out are sorted
    progress: Floats
    state: Ints  # of the random generator

    @classmethod
    def empty(cls, units: int, rows: int, parts: int, state: Ints) -> "Floor":
        places = 2 * rows + 16
        floor = cls(
            np.zeros((3 * units, TOUCHED + 1)),
            np.zeros((3 * units, rows, SPAN + 1)),
            np.zeros((3 * units, places, CUT + 1)),
            np.zeros((3, parts + 1), np.int64),
            np.zeros((places, 5)),
            np.zeros(parts + 1),
            np.array([0, NOWHERE, 0, 0]),
            state,
        )
        floor.units[:, STOCK] = NO_STOCK
        return floor
