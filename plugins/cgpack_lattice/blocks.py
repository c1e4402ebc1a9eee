"""A block is a piece of one lattice that spans the stock. For each count, this finds the shortest."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Piece, Rules, edges, grown
from cgpack_lattice.lattices import Lattice, lattices, turned
from cgpack_lattice.laying import STARTS, lay

CORNERS, ROUGH_CORNERS = 40, 16
MOST_ANGLES, ANGLE_STEP = 4, 15
MOST_LATTICES = 10  # of one piece
X, Y, ANGLE, LEFT, BOTTOM, RIGHT, TOP = range(7)


class Block(NamedTuple):
    length: float
    places: Floats  # a row (x, y, angle) for each part, from the near end on


def placings(piece: Piece, rules: Rules, room: Floats, is_round: bool) -> Iterator[Floats]:
    """For the fullest lattices, the parts that lie in the room: a row each, with its pose and its bounding box."""
    options = []
    for angle, across, outline, lattice in _lattices(piece, rules):
        members = np.array([outline, *([np.array(lattice.twin) - outline] if lattice.twin else [])])
        boxes = np.hstack([members.min(axis=1), members.max(axis=1)])
        own_room = np.array([*room[:: -1 if across else 1], room[0] / 2 if is_round else 0])
        laid = partial(lay, members, boxes, np.array(lattice[:3], float), own_room)
        counts = [laid(start, np.zeros((0, 3))) for start in range(STARTS**2)]
        options.append((max(counts), counts, laid, boxes, angle, across, lattice.twin or (0, 0)))
    for most, counts, laid, boxes, angle, across, twin in sorted(options, key=lambda each: -each[0])[:MOST_LATTICES]:
        for start in (start for start in {0, counts.index(most)} if counts[start]):
            laid(start, cells := np.zeros((counts[start], 3)))
            at, member = cells[:, :2], cells[:, 2:].astype(int)
            places = np.hstack([at + member * twin, angle + 180 * member, np.tile(at, 2) + boxes[member[:, 0]]])
            yield places[:, [Y, X, ANGLE, BOTTOM, LEFT, TOP, RIGHT]] if across else places


def shortest_blocks(options: list[Floats], axis: int) -> list[Block]:
    """By rising length, each with more parts than the one before."""
    options = [places[np.argsort(places[:, RIGHT + axis], kind="stable")] for places in options]
    nears = [places[:, LEFT + axis].min() for places in options]
    lengths = np.full((len(options) + 1, max(map(len, options), default=0)), math.inf)
    for row, places, near in zip(lengths, options, nears):
        row[: len(places)] = np.round(places[:, RIGHT + axis] - near, 9)
    poses = [places[:, :3] - near * np.eye(3)[axis] for places, near in zip(options, nears)]
    least, owners = lengths.min(axis=0), lengths.argmin(axis=0)
    lasts = np.flatnonzero(np.diff(least, append=math.inf)).tolist()
    return [Block(float(least[last]), poses[owners[last]][: last + 1]) for last in lasts]


@lru_cache(1024)
def _lattices(piece: Piece, rules: Rules) -> list[tuple[float, bool, Floats, Lattice]]:
    """Each with its angle, whether its rows run across the stock, and the outline in the rows' own axes."""
    shape, found = grown("shapes", piece, rules, CORNERS), []
    allowed = None if shape.angles is None else {angle % 360 for angle in shape.angles}
    angles = list({angle % 180: angle for angle in shape.likely_angles}.values())[:MOST_ANGLES]
    ways = list(product(angles, (False, True)))
    if allowed is None and piece.outline:
        askew = _densest_angle(grown("shapes", piece, rules, ROUGH_CORNERS).rings[0], angles[0])
        ways += [(askew, False), (askew + 90, True)]
    for angle, across in ways:
        outline = turned(shape.rings[0], angle)[:, :: -1 if across else 1]
        with_twin = bool(piece.outline) and (allowed is None or (angle + 180) % 360 in allowed)
        found += [(angle, across, outline, lattice) for lattice in lattices(edges([outline]), with_twin)]
    return found


def _densest_angle(outline: Floats, square: float) -> float:
    """Among those askew to its bounding rectangle."""

    def area_of_one(angle: float) -> float:
        options = lattices(edges([turned(outline, angle)]), True)
        return min(each.step * each.rise / (2 if each.twin else 1) for each in options)

    return min((square + turn for turn in range(0, 180, ANGLE_STEP) if turn % 90), key=area_of_one)
