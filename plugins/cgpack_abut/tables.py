"""From poses and a stock to the arrays of the kernels."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from cgpack.plugin import Floats, Job, Stock, edges, shortest_common_line, with_outline_as_zones
from cgpack_abut.pieces import Pose
from cgpack_abut.records import NONE, OFFSETS, Poses

MOST_EDGES = 10  # of one pose; the longest
ROUND = 0.5  # an outline with less than this share of straight edges has tangents all round, to lie staggered
TANGENT = 0.2  # of its size: how far a tangent is taken to reach on either side
Face = tuple[int, float, float, float, float]


def poses_on(job: Job, stock: Stock, poses: Sequence[Pose]) -> tuple[Poses, int]:
    """The walls, the zones and then those poses; and how many are not pieces."""
    gap, ways = job.rules.gap, _Ways()
    edge = job.rules.margin - gap / 2
    walls = _standing(edge, edge, stock.length - edge, stock.width - edge, is_room=True)
    fixed = [walls]
    for zone in with_outline_as_zones(stock, job.rules.margin).keep_out:
        radius = zone.diameter / 2
        fixed.append(
            _standing(zone.x - radius, zone.y - radius, zone.x + zone.length + radius, zone.y + zone.width + radius)
        )
    every, shortest = [*fixed, *poses], shortest_common_line(job)
    faces = [list(_faces(pose, ways, gap / 2 if pose.piece >= 0 else 0, shortest)) for pose in every]
    normals = np.array(ways.normals)
    corners = np.zeros((len(every), 1 + max(len(pose.within) for pose in every), 2))
    all_faces = np.zeros((len(every), max(map(len, faces)), 5))
    offsets = np.full((len(every), len(normals), OFFSETS), NONE)
    for index, (pose, own) in enumerate(zip(every, faces)):
        corners[index] = np.resize(pose.within, corners.shape[1:])
        all_faces[index, : len(own)] = own
        offsets[index, :, 0] = (pose.outline @ -normals.T).max(axis=0)
        for way, offset, *_ in own:
            known = offsets[index, way ^ 1]
            if known[-1] == NONE and abs(known - offset).min() > 1e-7:
                known[int(np.argmax(known == NONE))] = offset
    facts = np.array([_facts(pose) for pose in every])
    counts = np.array([(pose.piece, len(pose.within), len(own)) for pose, own in zip(every, faces)], np.int64)
    reach = float((facts[len(fixed) :, 2:4] - facts[len(fixed) :, :2]).max())
    return Poses(facts, counts, corners, all_faces, offsets, normals, reach, shortest), len(fixed)


class _Ways:
    """Numbers for the directions in which faces look. Opposite ones differ in their last bit."""

    def __init__(self) -> None:
        self.normals: list[tuple[float, float]] = []
        self._known: dict[tuple[float, float], int] = {}

    def of(self, x: float, y: float) -> int:
        if (round(x, 8), round(y, 8)) not in self._known:
            for normal in ((x, y), (-x, -y)):
                self._known[round(normal[0], 8), round(normal[1], 8)] = len(self.normals)
                self.normals.append(normal)
        return self._known[round(x, 8), round(y, 8)]


def _standing(left: float, bottom: float, right: float, top: float, is_room: bool = False) -> Pose:
    corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)], float)
    return Pose(-1, 0, False, corners, corners, edges([corners[::-1] if is_room else corners]))


def _faces(pose: Pose, ways: _Ways, outwards: float, shortest: float) -> Iterator[Face]:
    """Along a face, distances count a quarter turn anticlockwise from its normal."""
    lengths = np.hypot(*(pose.edges[:, 2:] - pose.edges[:, :2]).T)
    offsets: dict[int, float] = {}
    for index in np.argsort(-lengths, kind="stable")[:MOST_EDGES].tolist():
        if lengths[index] >= shortest or pose.piece < 0:
            x, y, u, v = pose.edges[index].tolist()
            a, b = (v - y) / lengths[index], (x - u) / lengths[index]
            way, offset = ways.of(a, b), a * x + b * y + outwards
            offsets[way] = max(offset, offsets.get(way, NONE))
            yield way, offset, a * y - b * x, a * v - b * u, 1
    is_round = lengths[lengths >= shortest].sum() < ROUND * shapely.LinearRing(pose.outline).length
    for degrees in range(0, 360, 30 if is_round else 90) if pose.piece >= 0 else ():
        a, b = round(math.cos(math.radians(degrees)), 15), round(math.sin(math.radians(degrees)), 15)
        outs, alongs = pose.outline @ np.array([a, b]), pose.outline @ np.array([-b, a])
        if offsets.get(ways.of(a, b), NONE) < outs.max() - 1e-6:
            at, half = alongs[outs > outs.max() - 1e-6].mean(), TANGENT * np.ptp(alongs)
            yield ways.of(a, b), outs.max(), at - half, at + half, 0


def _facts(pose: Pose) -> Floats:
    shape = shapely.Polygon(pose.outline)
    inner = shapely.maximum_inscribed_circle(shape).coords[0]
    inner = shape.centroid.coords[0] if shape.buffer(-shape.area / shape.length / 2).contains(shape.centroid) else inner
    return np.array([*shape.bounds, *inner, shape.area, shape.length])
