"""A place for one part whose bounding box has none, or a proof that there is no place.

For one pose, the places are the origins that keep the part within the stock, less the no-fit polygon of each zone. That
region is worked out for the part's core, and with some slack, so it holds every legal place. If it is empty, the pose
is ruled out. If not, the checker judges a few of its points.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np
import shapely
from attrs import evolve

from cgpack.kinds.common.zones import free_place
from cgpack.kinds.kind import Fit
from cgpack.kinds.shapes.calipers import roomiest_angle
from cgpack.kinds.shapes.core import core, core_radius, filled_core
from cgpack.kinds.shapes.growing import simplified
from cgpack.kinds.shapes.legality import in_the_clear
from cgpack.kinds.shapes.outlines import Pose, allowed_angles, extent, flips, inner_polygon, placed, posed
from cgpack.kinds.sheets.room import MITRED, most_room, polygons_of
from cgpack.model.arrays import Floats
from cgpack.model.decimals import tidy
from cgpack.model.space import TOLERANCE, Problem, Spot, Zone

SLACK = 3 * TOLERANCE  # more than the checker allows at a contact
RESERVE = 0.7 * TOLERANCE  # of that, what a place must leave for sizes that gave way
CORNERS = 64  # of a core, a round zone or a shelf, in a no-fit polygon
FIRST_SPANS, FEWEST_SPANS = 8, 32  # of angles, among zones
PROBES = 24  # points of a part that are held to an outline
MOST_WORK = 2000  # spans, times corners, times zones: about half a second


@lru_cache(4096)
def lone_place(problem: Problem) -> Spot | Fit:
    """For the problem's one piece. Without a spot, it says whether that is proved."""
    search = _Search(problem)
    if search.is_too_large():
        return Fit.RULED_OUT
    piece = problem.pieces[0]
    angles = allowed_angles(piece)
    if piece.diameter:
        return search.at_poses([((angles or (0,))[0], 0)])
    return search.at_any_angle() if angles is None else search.at_poses(list(product(angles, flips(piece))))


class _Search:
    def __init__(self, problem: Problem) -> None:
        self._piece, self._space, rules = problem.pieces[0], problem.space, problem.rules
        strict = evolve(rules, margin=rules.margin + RESERVE, zone_gap=rules.zone_gap + RESERVE)
        self._strictly = evolve(problem, rules=strict)
        self._margin = rules.margin
        self._length = math.inf if self._space.coil else self._space.sides[0] - 2 * self._margin
        self._width = self._space.sides[1] - 2 * self._margin
        self._hull = filled_core(self._piece).convex_hull
        self._radius = float(shapely.minimum_bounding_radius(self._hull))

    def is_too_large(self) -> bool:
        """At every angle, allowed or not."""
        if self._space.diameter and 2 * self._radius > self._width + 2 * SLACK:
            return True
        if roomiest_angle(self._hull, self._length, self._width)[1] < -2 * SLACK:
            return True
        if self._space.outline and self._room.area < core(self._piece).area:
            return True
        if self._space.outline and self._room.buffer(-0.95 * core_radius(self._piece)).is_empty:
            return True
        if not self._space.keep_out:
            return False
        return free_place(self._space, self._margin, (0, 0), max(core_radius(self._piece) - SLACK, 0)) is None

    def at_poses(self, poses: Sequence[Pose]) -> Spot | Fit:
        fit = Fit.RULED_OUT
        for pose in poses:
            if (origins := self._origins(pose, SLACK)).is_empty:
                continue
            fit = Fit.OPEN
            spots = [Spot(0, tidy(x), tidy(y), 0, pose) for x, y in self._places(pose, origins)]
            if clear := in_the_clear(self._strictly, spots):
                return clear[0]
        return fit

    def at_any_angle(self) -> Spot | Fit:
        """Branch and bound. Within a span of angles, no point of the part moves further than its radius turns."""
        best = roomiest_angle(inner_polygon(self._piece), self._length, self._width)[0]
        likely = [(angle, flip) for flip in flips(self._piece) for angle in (best, best + 180)]
        likely = [((-angle if flip else angle) % 360, flip) for angle, flip in likely]
        if isinstance(spot := self.at_poses(likely), Spot):
            return spot
        if not (self._space.keep_out or self._space.outline):
            return Fit.OPEN  # its core fits, and its outline does not
        half = 180 / FIRST_SPANS
        spans = deque((2 * half * n, flip, half) for n in range(FIRST_SPANS) for flip in flips(self._piece))
        work = shapely.get_num_coordinates(self._body) * len(self._space.keep_out) if self._space.keep_out else 0
        work += 4 * PROBES if self._space.outline else 0
        for _ in range(max(MOST_WORK // max(work, 1), FEWEST_SPANS)):
            angle, flip, half = spans.popleft()
            if not self._origins((angle, flip), SLACK + self._radius * math.radians(half)).is_empty:
                if isinstance(spot := self.at_poses([(angle, flip)]), Spot):
                    return spot
                spans += [((angle + side * half / 2) % 360, flip, half / 2) for side in (-1, 1)]
            if not spans:
                return Fit.RULED_OUT
        return Fit.OPEN

    def _origins(self, pose: Pose, slack: float) -> Any:
        """It holds every origin at which the part goes no further than `slack` over an edge, or into a zone."""
        origins = self._within_stock(posed(shapely.get_coordinates(self._hull), pose), slack)
        if self._space.outline and not origins.is_empty:
            origins = self._within_outline(origins, pose, slack)
        if origins.is_empty or not self._space.keep_out:
            return origins
        body = placed(self._body.buffer(-slack, join_style="mitre"), Spot(0, 0, 0, 0, pose))
        for zone in self._space.keep_out:
            barred = _no_fit(body, zone)
            with suppress(shapely.errors.GEOSException):  # on slivers; a zone that is passed over rules out less
                rest = origins.difference(shapely.union_all(barred[shapely.intersects(barred, origins)]))
                origins = rest if rest.is_valid else origins
        return origins

    def _within_stock(self, corners: Floats, slack: float) -> Any:
        low = self._margin - slack - corners.min(axis=0)
        high = self._margin + slack - corners.max(axis=0) + (self._length, self._width)
        if self._space.coil:
            high[0] = low[0] + 2 * slack
        if (low >= high).any():
            return shapely.Polygon()
        if not self._space.diameter:
            return shapely.box(*low, *high)
        rim = _circle((self._width / 2 + slack) / math.cos(math.pi / CORNERS)) + self._space.diameter / 2
        some = corners[:: 1 + len(corners) // CORNERS]
        return shapely.intersection_all([shapely.box(*low, *high), *shapely.polygons(rim - some[:, None])])

    def _within_outline(self, origins: Any, pose: Pose, slack: float) -> Any:
        """Each point of the part must lie on the sheet. Some points along its edge are tried."""
        room = self._room.buffer(1.05 * slack, **MITRED)
        for probe in posed(self._probes, pose):
            moved = shapely.transform(room, lambda points, probe=probe: points - probe)
            origins = shapely.MultiPolygon(polygons_of(origins.intersection(moved), thinnest=0))
            if origins.is_empty:
                break
        return origins

    def _places(self, pose: Pose, origins: Any) -> Iterator[Floats]:
        """Where a part is if it only just fits: in the corner, amid a shelf, round a zone, or amid a region."""
        shape = placed(inner_polygon(self._piece), Spot(0, 0, 0, 0, pose))
        yield self._margin - np.array(extent(self._piece, pose)[:2])
        if self._space.diameter:
            yield self._space.diameter / 2 - _middle(shapely.minimum_bounding_circle(shape))
        largest = sorted(map(shapely.Polygon, shape.interiors), key=lambda hole: -hole.area)[:CORNERS]
        for hole, zone in product(largest, self._space.keep_out):
            if hole.area > _area(zone) / 2:
                yield np.array([zone.x + zone.length / 2, zone.y + zone.width / 2]) - _middle(hole)
        for region in shapely.get_parts(origins):
            yield from (_middle(region), _middle(region.point_on_surface()))
        if self._space.outline:
            for inset in (5 * SLACK, self._radius / 20):
                corners = shapely.get_coordinates(origins.buffer(-inset, **MITRED))
                yield from corners[:: 1 + len(corners) // CORNERS]

    @cached_property
    def _room(self) -> Any:
        """It holds every legal part."""
        return simplified(most_room(self._space, self._margin), 2 * CORNERS, 1)

    @cached_property
    def _probes(self) -> Floats:
        """The corners of its hull, and then points at equal steps along its outline."""
        corners = shapely.get_coordinates(self._hull)[:-1]
        edge = max(polygons_of(filled_core(self._piece)), key=lambda part: part.area).exterior
        steps = shapely.line_interpolate_point(edge, np.arange(PROBES // 2) / (PROBES // 2), normalized=True)
        return np.vstack([corners[:: 1 + 2 * len(corners) // PROBES], shapely.get_coordinates(steps)])

    @cached_property
    def _body(self) -> Any:
        """Its core with few corners. A hole too small for a zone is of no help, and is filled."""
        parts, least = shapely.get_parts(core(self._piece)), min(map(_area, self._space.keep_out))
        rooms = [[ring for ring in part.interiors if shapely.Polygon(ring).area > least / 2] for part in parts]
        body = shapely.union_all([shapely.Polygon(part.exterior, holes) for part, holes in zip(parts, rooms)])
        return simplified(body, CORNERS * (1 + sum(map(len, rooms))), -1)


def _no_fit(body: Any, zone: Zone) -> Any:
    """Polygons that together hold the origins at which the body meets the zone: by an edge, or by covering it."""
    if zone.diameter:
        corners = _circle(zone.diameter / 2) + np.array([zone.x, zone.y])
    else:
        corners = shapely.get_coordinates(shapely.box(zone.x, zone.y, zone.x + zone.length, zone.y + zone.width))
    barred = [shapely.transform(body, lambda points: corners[0] - points)]
    for ring in shapely.get_rings(shapely.get_parts(body)):
        swept = corners - shapely.get_coordinates(ring)[:, None]
        barred += list(shapely.convex_hull(shapely.linestrings(np.hstack([swept[:-1], swept[1:]]))))
    return np.array(barred)


def _circle(radius: float) -> Floats:
    turns = np.arange(CORNERS) * math.tau / CORNERS
    return radius * np.column_stack([np.cos(turns), np.sin(turns)])


def _area(zone: Zone) -> float:
    return math.pi * zone.diameter**2 / 4 + zone.length * zone.width


def _middle(shape: Any) -> Floats:
    return np.asarray(shapely.get_coordinates(shape.centroid)[0])
