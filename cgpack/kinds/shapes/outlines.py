"""A piece's true shape as a polygon, and where a spot puts it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from cgpack.model.arrays import Floats
from cgpack.model.space import Piece, Ring, Spot

Pose = tuple[float, float]  # the angle in degrees, and 1 if it is mirrored first
DRAWN_SIDES, CHECKED_SIDES = 96, 2048  # of a curve: for searching and drawing, and for judging


def rings(piece: Piece, sides: int = DRAWN_SIDES, outside: bool = True) -> tuple[Ring, Sequence[Ring]]:
    """The outline and the holes. Curves lie just outside the material, or just inside it."""
    if piece.outline:
        return piece.outline, piece.holes
    if piece.diameter:
        bore = piece.inner_diameter
        holes = [_oval(bore, bore, sides, not outside)] if bore else []
        return _oval(piece.diameter, piece.diameter, sides, outside), holes
    if piece.oval:
        return _oval(piece.length, piece.width, sides, outside), []
    return ((0, 0), (piece.length, 0), (piece.length, piece.width), (0, piece.width)), []


@lru_cache(4096)
def polygon(piece: Piece) -> Polygon:
    """It contains the true shape."""
    return Polygon(*rings(piece))


@lru_cache(4096)
def inner_polygon(piece: Piece) -> Polygon:
    """What the checker judges: its outline and holes as given, or a polygon just within its curves."""
    return Polygon(*rings(piece, CHECKED_SIDES, outside=False))


@lru_cache(4096)
def hull(piece: Piece) -> Floats:
    return shapely.get_coordinates(polygon(piece).convex_hull)


@lru_cache(4096)
def inscribed_circle(piece: Piece) -> tuple[float, float, float]:
    """The centre and the radius of nearly the largest circle within its polygon."""
    radius = shapely.maximum_inscribed_circle(polygon(piece))
    return *radius.coords[0], radius.length


def pose_of(spot: Spot) -> Pose:
    return (spot.size[0], spot.size[1]) if spot.size else (0, 0)


def posed(points: Floats, pose: Pose) -> Floats:
    """Mirrored, and then turned about the origin."""
    angle, flip = math.radians(pose[0]), -1 if pose[1] else 1
    cos, sin = math.cos(angle), math.sin(angle)
    if not pose[0] % 90:  # so that square corners stay square
        cos, sin = round(cos), round(sin)
    return points @ np.array([[flip * cos, flip * sin], [-sin, cos]], float)


def placed(shape: Polygon, spot: Spot) -> Polygon:
    return shapely.transform(shape, lambda points: posed(points, pose_of(spot)) + spot[1:3])


@lru_cache(100_000)
def extent(piece: Piece, pose: Pose) -> tuple[float, float, float, float]:
    """Left, bottom, right and top, about its origin."""
    if piece.diameter:
        return -piece.diameter / 2, -piece.diameter / 2, piece.diameter / 2, piece.diameter / 2
    points = posed(hull(piece), pose)
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return left, bottom, right, top


def flips(piece: Piece) -> tuple[int, ...]:
    return (0, 1) if piece.mirror else (0,)


def allowed_angles(piece: Piece) -> Sequence[float] | None:
    """None for any."""
    return piece.angles if piece.rotate else (0,)


@lru_cache(4096)
def likely_angles(piece: Piece) -> Sequence[float]:
    """All that are listed. Where any is allowed, those that lay its least bounding rectangle along an axis."""
    if (listed := allowed_angles(piece)) is not None:
        return listed
    if not piece.outline:
        return (0, 90)
    (x, y), (u, v) = shapely.minimum_rotated_rectangle(polygon(piece)).exterior.coords[:2]
    angle = round(-math.degrees(math.atan2(v - y, u - x)), 7) % 90
    return angle, angle + 90


def _oval(length: float, width: float, sides: int, outside: bool) -> Ring:
    """From outside, its sides touch the curve at both axes, so that its bounding box is the true one."""
    grow, start = (0.5 / math.cos(math.pi / sides), 0.5) if outside else (0.5, 0)
    turns = (2 * math.pi * (side + start) / sides for side in range(sides))
    return tuple((grow * length * math.cos(turn), grow * width * math.sin(turn)) for turn in turns)
