"""A sheet's parts as pieces that move as a whole, and back. What lies in a part's holes moves with it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from attrs import evolve

from cgpack.plugin import Floats, Job, Pattern, Piece, Placement, boxed, grown, straight_edges

CORNERS = 200  # enough that an outline is seldom simplified, which would move its straight edges
MOST_ANGLES = 8
Key = tuple[str, frozenset[tuple[str, int]]]  # an item, and how many of which lie in its holes


class Pose(NamedTuple):
    piece: int
    angle: float
    is_mirrored: bool
    outline: Floats  # grown by half the kerf
    within: Floats  # smaller by a hair
    edges: Floats  # the straight ones, as given


class Pieces:
    def __init__(self, job: Job, units: Sequence[Pattern]) -> None:
        self._job = job
        self._nests: dict[Key, list[Placement]] = {}  # the first that was met, which stands for all
        self._of_drawing: dict[tuple[Placement, ...], Counter[Key]] = {}
        for unit in units:
            if unit.placements not in self._of_drawing:
                self._of_drawing[unit.placements] = Counter(map(self._key, _nests(job, unit.placements)))
        self.poses = [pose for piece, nest in enumerate(self._nests.values()) for pose in self._poses(piece, nest)]

    def counts(self, unit: Pattern) -> list[int]:
        return [self._of_drawing[unit.placements][key] for key in self._nests]

    def placed(self, pose: Pose, x: float, y: float) -> Iterator[Placement]:
        host, *guests = list(self._nests.values())[pose.piece]
        if self._job.kind != "shapes":
            corner = pose.edges[:, :2].min(axis=0) + np.array([x, y])
            yield boxed(self._job, host, tuple(np.ptp(pose.edges[:, :2], axis=0).tolist()), *corner.tolist())
            return
        yield evolve(host, x=round(x, 9), y=round(y, 9), angle=pose.angle, mirrored=pose.is_mirrored)
        turn = pose.angle - host.angle
        for guest in guests:
            ((right, up),) = _posed(np.array([[guest.x - host.x, guest.y - host.y]]), turn, False).tolist()
            angle = guest.angle if self._job.named[guest.item].diameter else round(guest.angle + turn, 9) % 360
            yield evolve(guest, x=round(x + right, 9), y=round(y + up, 9), angle=angle)

    def _key(self, nest: list[Placement]) -> Key:
        key = nest[0].item, frozenset(Counter(guest.item for guest in nest[1:]).items())
        self._nests.setdefault(key, nest)
        return key

    def _poses(self, piece: int, nest: list[Placement]) -> Iterator[Pose]:
        host, *guests = nest
        item = self._job.named[host.item]
        rings, outline, listed, _ = grown("shapes", item, self._job.rules, CORNERS)
        edges, seen = straight_edges(item), set()
        is_held = any(
            not (own := self._job.named[guest.item]).diameter and (own.angles or not own.rotate) for guest in guests
        )
        for is_mirrored in [host.mirrored] if guests else [False, True] if item.mirror else [False]:
            for angle in [host.angle] if is_held else _angles(item, listed, is_mirrored):
                corners = _posed(outline, angle, is_mirrored)
                form = frozenset(map(tuple, (corners - corners.min(axis=0)).round(5).tolist()))
                if form not in seen:
                    seen.add(form)
                    ends = _posed(edges.reshape(-1, 2, 2), angle, is_mirrored)[:, :: -1 if is_mirrored else 1]
                    within = _posed(rings[0], angle, is_mirrored)
                    yield Pose(piece, angle, is_mirrored, corners, within, ends.reshape(-1, 4))


@lru_cache(4096)
def _angles(item: Piece, listed: tuple[float, ...] | None, is_mirrored: bool) -> list[float]:
    """Those that lay the most of its straight edges along the sheet's."""
    ends = _posed(straight_edges(item).reshape(-1, 2, 2), 0, is_mirrored)
    runs = (ends[:, 1] - ends[:, 0]) @ np.array([1, 1j])
    headings = np.degrees(np.angle(runs))

    def along_the_axes(angle: float) -> float:
        return float(abs(runs)[abs((headings + angle + 45) % 90 - 45) < 1e-6].sum())

    if listed is not None:
        return sorted(listed, key=along_the_axes, reverse=True)[:MOST_ANGLES]
    square = max([0.0, *(-headings[np.argsort(-abs(runs))[:MOST_ANGLES]] % 90).round(10).tolist()], key=along_the_axes)
    return [square + turn for turn in (0, 90, 180, 270)]


def _nests(job: Job, parts: Sequence[Placement]) -> list[list[Placement]]:
    """Each part that lies on the sheet itself, and then all that lie within its outline."""
    if job.rules.nesting == "none" or job.kind != "shapes":
        return [[part] for part in parts]
    rings = (grown("shapes", job.named[part.item], job.rules, CORNERS).rings[0] for part in parts)
    shapes = [
        shapely.Polygon(_posed(ring, p.angle, p.mirrored) + np.array([p.x, p.y])) for ring, p in zip(rings, parts)
    ]
    pairs = [
        (host, guest) for host, guest in shapely.STRtree(shapes).query(shapes, "contains").T.tolist() if host != guest
    ]
    guests = {guest for _, guest in pairs}
    nests = {index: [part] for index, part in enumerate(parts) if index not in guests}
    for host, guest in pairs:
        if host in nests:
            nests[host].append(parts[guest])
    return list(nests.values())


def _posed(points: Floats, angle: float, is_mirrored: bool) -> Floats:
    cos, sin, side = math.cos(math.radians(angle)), math.sin(math.radians(angle)), -1 if is_mirrored else 1
    return points @ np.array([[side * cos, side * sin], [-sin, cos]]).round(15)
