"""The flat arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Ints

POLES = 32  # inscribed circles for each shape, at most; in single precision, since they only steer
SIZE, PENALTY, ANY_ANGLE = range(3)  # of a shape: its diameter, the root of its hull's area, and 1 if it turns freely
X, Y, ANGLE, LEFT, BOTTOM, RIGHT, TOP = range(7)  # of a part: its pose, and its turned bounding box about its centre
CENTRE, RADIUS, SHEETS, PITCH = range(4, 8)  # of a room: a round shelf's, or 0; the sheets in a row, and how far apart
LEAST, MISSES = range(2)  # of a separation: its least loss, and the sweeps since that last fell much


class Shapes(NamedTuple):
    """About their own centres. A mirrored piece, and a keep-out zone, is a shape of its own."""

    edges: Floats  # per shape and edge: x, y, x, y
    corners: Floats  # per shape, repeated to fill the row: where another may touch it exactly
    counts: Ints  # per shape: its edges, angles and poles
    poles: Floats  # per shape: a row each of x, y and radius, the largest first
    facts: Floats
    angles: Floats  # in radians; for a shape that turns freely, some that are likely


class Nest(NamedTuple):
    """The first parts move, and the others stand. The last place is for the pose that is being tried."""

    shapes: Ints
    parts: Floats
    edges: Floats  # turned, but not moved
    poles: Floats
    losses: Floats  # per pair; a part's own entry is its loss at the rim of a round shelf
    weights: Floats
    counts: Ints  # the parts that move, and all
    room: Floats  # of the first sheet: left, bottom, right and top, and then the four that are named above
    near: Ints  # scratch: the edges of one part that may meet another
    state: Ints  # the random generator's, and the poses tried so far
    progress: Floats
    kept: Floats  # the poses that had the least loss

    @classmethod
    def empty(cls, places: int, shapes: Shapes) -> "Nest":
        most_edges = shapes.edges.shape[1]
        return cls(
            np.zeros(places + 1, np.int64),
            np.zeros((places + 1, 7)),
            np.zeros((places + 1, most_edges, 4)),
            np.zeros((places + 1, 3, POLES), np.float32),
            np.zeros((places, places)),
            np.ones((places, places)),
            np.zeros(2, np.int64),
            np.array([0, 0, 0, 0, 0, 0, 1, 1.0]),
            np.zeros(most_edges, np.int64),
            np.zeros(2, np.int64),
            np.zeros(2),
            np.zeros((places, 3)),
        )
