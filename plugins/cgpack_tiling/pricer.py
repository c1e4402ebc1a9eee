"""A depth-first search. In a tiling, each corner of the free room holds a part's corner, flush with its edge."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from cgpack.plugin import FEW_COPIES, Floats, Found, Ints, Layout, Problem, Request, Spot, grown, room_for_grown

HAIR = 1e-7  # a thinner room is none, and closer angles and lengths are equal
STEPS, STEPS_PER_EFFORT = 150, 20  # parts put down, in one call
CREDIT = 600  # steps in all, to begin with and for each tiling found, since most orders have none
X, Y, HEADING, OPENING, LENGTH, NEXT_OPENING = range(6)  # of a corner, with the edge that leaves it anticlockwise


class Pose(NamedTuple):
    spot: Spot  # at the origin
    outline: Floats
    within: Polygon  # smaller by a hair


class TilingPricer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._credit, self._steps = problem, CREDIT, 0.0
        self._sheet = room_for_grown(problem.space, problem.rules)
        self._weights = np.array([piece.weight for piece in problem.pieces], float)

    def price(self, request: Request) -> Found:
        caps = np.where(request.values > 0, request.caps, 0)
        if self._credit <= 0 or not caps.any() or caps[caps > 0].mean() > FEW_COPIES:
            return Found(exhausted=True)
        self._steps = min(STEPS + STEPS_PER_EFFORT * request.effort, CREDIT)
        areas = np.bincount(self._owners, [pose.within.area for pose in self._poses]) / np.bincount(self._owners)
        if areas @ caps < self._sheet.area * (1 - 1e-6):
            return Found(exhausted=True)
        appeal = request.values / np.sqrt(areas) * request.random.lognormal(0, 0.3, len(caps))
        for spots in self._tilings(self._sheet, caps, appeal, request):
            layout = Layout(spots)
            is_light = self._weights[[spot.piece for spot in spots]].sum() <= self._problem.space.max_weight
            if is_light and request.worth(layout) > request.beat:
                self._credit += CREDIT
                return Found([layout])
        return Found(exhausted=True)

    def _tilings(self, room: Polygon, caps: Ints, appeal: Floats, request: Request) -> Iterator[tuple[Spot, ...]]:
        if room.is_empty:
            yield ()
            return
        for pose, x, y in sorted(self._choices(room, caps), key=lambda choice: -appeal[choice[0].spot.piece]):
            if self._steps <= 0 or request.stop():
                return
            if not room.covers(shapely.transform(pose.within, lambda points, x=x, y=y: points + np.array([x, y]))):
                continue
            self._steps, self._credit = self._steps - 1, self._credit - 1
            rest = room.difference(Polygon(pose.outline + np.array([x, y])))
            rest = (
                rest.buffer(-HAIR, join_style="mitre").buffer(HAIR, join_style="mitre", mitre_limit=1e6).simplify(HAIR)
            )
            left = caps - (np.arange(len(caps)) == pose.spot.piece)
            for spots in self._tilings(rest, left, appeal, request):
                yield pose.spot._replace(x=x, y=y), *spots

    def _choices(self, room: Polygon, caps: Ints) -> Iterator[tuple[Pose, float, float]]:
        """For the corner that has the fewest, each with the place of its origin."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(room)))
        gaps = np.vstack([_corners(shapely.get_coordinates(ring)[:-1]) for ring in rings])
        gaps = gaps[gaps[:, OPENING] < math.pi - HAIR][:, None]
        corners, poses = self._corners
        is_flush = np.abs(np.sin((corners[:, HEADING] - gaps[..., HEADING]) / 2)) < HAIR
        is_short = (corners[:, LENGTH] <= gaps[..., LENGTH] + 100 * HAIR) | (gaps[..., NEXT_OPENING] > math.pi)
        fits = (
            is_flush & is_short & (corners[:, OPENING] <= gaps[..., OPENING] + HAIR) & (caps[self._owners[poses]] > 0)
        )
        gap = int(fits.sum(axis=1).argmin())
        for corner in np.flatnonzero(fits[gap]).tolist():
            x, y = (gaps[gap, 0, :2] - corners[corner, :2]).round(8).tolist()
            yield self._poses[poses[corner]], x, y

    @cached_property
    def _poses(self) -> list[Pose]:
        poses: dict[object, Pose] = {}
        for index, piece in enumerate(self._problem.pieces):
            rings, outline, listed, likely = grown("shapes", piece, self._problem.rules)
            for flip in (0, 1) if piece.mirror else (0,):
                for angle in listed or [(-1 if flip else 1) * likely[0] + turn for turn in (0, 90, 180, 270)]:
                    cos, sin, side = math.cos(math.radians(angle)), math.sin(math.radians(angle)), -1 if flip else 1
                    turning = np.array([[side * cos, side * sin], [-sin, cos]]).round(15)
                    points = shapely.get_coordinates(shapely.orient_polygons(Polygon(outline @ turning)))[:-1]
                    form = frozenset(map(tuple, (points - points.min(axis=0)).round(6).tolist()))
                    spot = Spot(index, 0, 0, 0, (angle if listed else angle % 360, flip))
                    poses.setdefault((index, form), Pose(spot, points, Polygon(rings[0] @ turning)))
        return list(poses.values())

    @cached_property
    def _owners(self) -> Ints:
        return np.array([pose.spot.piece for pose in self._poses])

    @cached_property
    def _corners(self) -> tuple[Floats, Ints]:
        """Of all poses, each with its pose."""
        tables = [_corners(pose.outline) for pose in self._poses]
        return np.vstack(tables), np.repeat(np.arange(len(tables)), list(map(len, tables)))


def _corners(ring: Floats) -> Floats:
    """The area lies to the left of the ring."""
    edges = np.roll(ring, -1, axis=0) - ring
    headings = np.arctan2(edges[:, 1], edges[:, 0])
    openings = (math.pi - headings + np.roll(headings, 1)) % (2 * math.pi)
    return np.column_stack([ring, headings, openings, np.hypot(*edges.T), np.roll(openings, -1)])
