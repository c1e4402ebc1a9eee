"""From pieces and zones to the shapes that the kernels collide."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from cgpack.plugin import Floats, Piece, Rules, Space, Zone, edges, grown, room_for_grown
from cgpack_separate.poles import find_poles
from cgpack_separate.records import POLES, Shapes

CORNERS = 56
RECTANGULAR = 0.92  # of its bounding box, which allows for round or notched corners
STOCK_CORNERS, TILE_CORNERS = 300, 24  # of a sheet's outline, and of each tile of what lies beyond it
SOLID, MOST_SPLITS = 0.6, 7  # a tile that fills less of its hull is split again, since poles would describe it badly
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


@lru_cache(1024)
def shapes_beyond_outline(space: Space, rules: Rules) -> list[Shape]:
    """What the sheet lacks of its bounding box, in tiles that stand like parts."""
    exact = room = room_for_grown(space, rules)
    error = 1e-4 * max(space.length, space.width)
    while shapely.get_num_coordinates(room) > STOCK_CORNERS and error < 0.05 * max(space.length, space.width):
        room, error = exact.simplify(error).buffer(-1.05 * error, join_style="mitre", mitre_limit=1.5), 1.5 * error
    edge = rules.margin - rules.gap / 2
    beyond = shapely.box(edge, edge, space.length - edge, space.width - edge).difference(room)
    rings = (shapely.get_rings(tile) for tile in _tiles(beyond, MOST_SPLITS))
    return [_shape([shapely.get_coordinates(ring)[:-1] for ring in own], [0], False) for own in rings]


def _tiles(region: Any, splits: int) -> Iterator[shapely.Polygon]:
    for piece in shapely.get_parts(shapely.get_parts(region)):
        if piece.area <= 1e-9 * piece.length:
            continue
        is_plain = shapely.get_num_coordinates(piece) <= TILE_CORNERS and piece.area >= SOLID * piece.convex_hull.area
        if is_plain or not splits:
            yield piece
            continue
        left, bottom, right, top = piece.bounds
        if right - left > top - bottom:
            half = shapely.box(left - 1, bottom - 1, (left + right) / 2, top + 1)
        else:
            half = shapely.box(left - 1, bottom - 1, right + 1, (bottom + top) / 2)
        yield from _tiles(piece.intersection(half), splits - 1)
        yield from _tiles(piece.difference(half), splits - 1)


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
