"""The flat arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Ints

LEFT, BOTTOM, RIGHT, TOP, INNER_X, INNER_Y, AREA, PERIMETER = range(8)  # of a pose; the inner point is on its metal
PIECE, CORNERS, FACES = range(3)  # of a pose: its piece, or -1 if it stands for a zone or the walls; and two counts
WAY, OFFSET, LOW, HIGH, IS_CUT = range(5)  # of a face: which normal, how far along that, its ends, and 1 for an edge
POSE, X, Y = range(3)  # of a part
FIRST, FIRST_AT, SECOND, SECOND_AT, AT_X, AT_Y = range(6)  # of a nook: the ways and offsets of its faces, and its tip
PARTS, FIXED, NOOKS, WORK = range(4)  # of a sheet: all its parts, the first of them that never move, and so on
OFFSETS = 3  # for each pose and way
MOST_NOOKS = 4000
NONE = -1e300


class Poses(NamedTuple):
    """Each way in which a piece may lie, grown by half the kerf. Pose 0 is the walls, whose faces look inwards."""

    facts: Floats
    counts: Ints
    corners: Floats
    faces: Floats  # its straight edges, and tangents where it has none
    offsets: Floats  # for each way: where a face that looks that way can meet the pose; the rest is NONE
    normals: Floats  # for each way; the opposite of a way is the one with its last bit flipped
    reach: float  # the longest side of any
    shortest_line: float  # that counts as common


class Sheet(NamedTuple):
    parts: Floats
    kept: Floats  # the parts before a ruin
    nooks: Floats
    near: Ints  # scratch: the parts around a nook
    counts: Ints
    wanted: Ints  # of each piece, how many more it may take
    values: Floats  # of each piece, as a length of common line
    pulls: Floats  # of each piece: what it loses for each step towards the far end
    whims: Floats  # of each pose, for one refill
    state: Ints  # of the random generator

    @classmethod
    def empty(cls, places: int, poses: Poses, pieces: int, seed: int) -> "Sheet":
        return cls(
            np.zeros((places, 3)),
            np.zeros((places, 3)),
            np.zeros((MOST_NOOKS, 6)),
            np.zeros(places, np.int64),
            np.zeros(4, np.int64),
            np.zeros(pieces, np.int64),
            np.zeros(pieces),
            np.zeros(pieces),
            np.zeros(len(poses.facts)),
            np.array([seed], np.int64),
        )
