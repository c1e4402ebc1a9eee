"""From pieces and zones to the shapes that the kernels collide."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from cgpack.plugin import Floats, Piece, Rules, Zone, edges, grown
from cgpack_separate.poles import find_poles
from cgpack_separate.records import POLES, Shapes

CORNERS = 56
RECTANGULAR = 0.92  # of its bounding box, which allows for round or notched corners
SAMPLES = 40  # along each side of the grid on which poles are sought
_GRID = np.stack(np.meshgrid(*[np.linspace(0, 1, SAMPLES)] * 2), axis=-1).reshape(-1, 2)


class Shape(NamedTuple):
    edges: Floats
    corners: Floats
    poles: Floats
    facts: tuple[float, float, float]
    angles: Sequence[float]
    centre: Floats  # about the piece's origin
    area: float
    hole: float  # the area of the largest
    is_rectangle: bool


@lru_cache(4096)
def piece_shape(piece: Piece, rules: Rules, mirrored: bool) -> Shape:
    rings, corners, angles, likely = grown("shapes", piece, rules, CORNERS)
    is_free = angles is None and not piece.diameter
    tried = [*likely, *(angle + 180 for angle in likely)] if is_free else likely[: 1 if piece.diameter else None]
    turns = [math.radians(-angle if mirrored and is_free else angle) for angle in tried]
    flip = np.array([-1 if mirrored else 1, 1])
    return _shape([ring * flip for ring in rings], turns, is_free, corners * flip)


@lru_cache(4096)
def zone_shape(zone: Zone, gap: float) -> Shape:
    """Parts are grown by half the gap and may touch a zone, so it shrinks, where it can, by as much."""
    inset = min(gap, 0.9 * (zone.diameter or min(zone.length, zone.width))) / 2
    if zone.diameter:
        turns = np.arange(24) * 2 * math.pi / 24
        radius = (zone.diameter / 2 - inset) / math.cos(math.pi / 24)
        return _shape([np.column_stack([np.cos(turns), np.sin(turns)]) * radius + (zone.x, zone.y)], [0], False)
    inset /= math.sqrt(2)  # a corner moves further than the sides
    box = shapely.box(zone.x + inset, zone.y + inset, zone.x + zone.length - inset, zone.y + zone.width - inset)
    return _shape([shapely.get_coordinates(box)[:-1]], [0], False)


def tabled(shapes: Sequence[Shape]) -> Shapes:
    counts = np.array(
        [(len(shape.edges), len(shape.angles), shape.poles[2].nonzero()[0].size) for shape in shapes], np.int64
    )
    all_edges, angles = np.zeros((len(shapes), counts[:, 0].max(), 4)), np.zeros((len(shapes), counts[:, 1].max()))
    corners = np.zeros((len(shapes), max(len(shape.corners) for shape in shapes), 2))
    for index, shape in enumerate(shapes):
        corners[index] = np.resize(shape.corners, corners.shape[1:])
        all_edges[index, : len(shape.edges)] = shape.edges
        angles[index, : len(shape.angles)] = shape.angles
    poles, facts = np.array([shape.poles for shape in shapes]), np.array([shape.facts for shape in shapes], float)
    return Shapes(all_edges, corners, counts, poles, facts, angles)


def _shape(rings: list[Floats], angles: Sequence[float], is_free: bool, corners: Floats | None = None) -> Shape:
    centre = (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2
    corners = (rings[0] if corners is None else corners) - centre
    rings = [ring - centre for ring in rings]
    polygon = shapely.Polygon(rings[0], rings[1:])
    facts = 2 * float(np.linalg.norm(rings[0], axis=1).max()), math.sqrt(polygon.convex_hull.area), float(is_free)
    hole = max((shapely.Polygon(ring).area for ring in rings[1:]), default=0)
    sides = edges(rings)
    is_rectangle = is_free and shapely.Polygon(rings[0]).area >= RECTANGULAR * polygon.minimum_rotated_rectangle.area
    return Shape(sides, corners, _poles(polygon, sides), facts, angles, centre, polygon.area, hole, is_rectangle)


def _poles(polygon: shapely.Polygon, sides: Floats) -> Floats:
    left, bottom, right, top = polygon.bounds
    grid = _GRID * (right - left, top - bottom) + (left, bottom)
    deepest = shapely.get_coordinates(shapely.maximum_inscribed_circle(polygon))[:1]
    points = np.vstack([deepest, grid[shapely.contains_xy(polygon, *grid.T)]])
    poles = np.zeros((3, POLES))
    poles[:2] = deepest.T
    find_poles(sides, np.column_stack([points, np.zeros(len(points))]), polygon.area, poles)
    return poles
