"""Where parts may lie on stock of any outline: exactly for the checker, less for a search, and more for a proof."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from cgpack.model.arrays import Floats, Mask
from cgpack.model.space import TOLERANCE, Rules, Space, Zone

STEPS = 32  # along the length, of the boxes that stand for slanted edges
BUFFER_ERROR = 0.02  # a buffer is exact only to a hundredth of its distance
HAIR = 1e-9
MITRED: dict[str, Any] = {"join_style": "mitre", "mitre_limit": 1.5}


@lru_cache(1024)
def sheet_polygon(space: Space) -> Any:
    if space.outline:
        sheet = shapely.Polygon(space.outline, space.holes)
    else:
        sheet = shapely.box(0, 0, space.length, space.width)
    shapely.prepare(sheet)
    return sheet


def beyond_outline(space: Space, shapes: Sequence[Any], distances: Floats | float) -> Mask:
    """Which shapes are not on the sheet, or come nearer than so much to an edge."""
    sheet = sheet_polygon(space)
    return np.asarray(~shapely.contains(sheet, shapes) | shapely.dwithin(_edges(space), shapes, distances))


def blocks_beyond_outline(space: Space, margin: float, boxes: Floats, radii: Floats) -> Mask:
    """Each part is a box that is grown by a radius. A disc has an empty box."""
    shrunk = boxes + TOLERANCE * np.array([1, 1, -1, -1])
    shapes = np.where(radii > 0, shapely.points(boxes[:, :2]), shapely.box(*shrunk.T))
    return beyond_outline(space, shapes.tolist(), margin + np.maximum(radii - TOLERANCE, 0))


@lru_cache(1024)
def room_for_grown_parts(space: Space, rules: Rules) -> Any:
    """A part that is grown by half the gap is legal if it lies within this."""
    overhang, sheet = rules.gap / 2 - rules.margin, sheet_polygon(space)
    if overhang <= 0:
        return _inset(space, -overhang)
    if shapely.get_num_coordinates(sheet.simplify(BUFFER_ERROR * overhang)) < shapely.get_num_coordinates(sheet):
        return sheet  # a buffer would smooth its curves
    # Growing fills slots and small holes, and takes the point off each corner that juts into the sheet.
    room = sheet.buffer(overhang, **MITRED)
    filled = polygons_of(room.buffer(-overhang - 10 * HAIR).difference(sheet))
    return room.difference(shapely.union_all(filled))


def most_room(space: Space, margin: float, grown_by: float = 0) -> Any:
    """It contains every legal part, even when that is grown by so much."""
    within = sheet_polygon(space).buffer(-(1 - BUFFER_ERROR) * margin)
    return within.buffer((1 + BUFFER_ERROR) * grown_by + 3 * TOLERANCE, **MITRED)


def missing_boxes(space: Space) -> list[Zone]:
    sheet, zones = sheet_polygon(space), covering_boxes(space, 0)
    return [zone for zone in zones if sheet.intersection(zone_polygon(zone)).area < HAIR]


def zone_polygon(zone: Zone) -> Any:
    """It contains the zone."""
    if zone.diameter:
        return shapely.Point(zone.x, zone.y).buffer(zone.diameter / 2 / np.cos(np.pi / 16), quad_segs=4)
    return shapely.box(zone.x, zone.y, zone.x + zone.length, zone.y + zone.width)


def polygons_of(shape: Any, thinnest: float = HAIR) -> list[Any]:
    """Without the lines and the slivers that clipping leaves."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > thinnest * part.length]


def covering_boxes(space: Space, margin: float) -> Iterator[Zone]:
    """The bounding box of all that is barred in each slice across the sheet. Equal ones side by side are joined."""
    box = shapely.box(margin, margin, space.length - margin, space.width - margin)
    barred = shapely.MultiPolygon(polygons_of(box.difference(_inset(space, margin))))
    if barred.is_empty:
        return
    corners = np.unique(shapely.get_coordinates(barred)[:, 0])
    walls = np.linspace(0, space.length, STEPS + 1)
    walls = np.union1d(walls, corners) if len(corners) <= 2 * STEPS else walls
    begun: dict[tuple[float, float], list[float]] = {}
    for start, end in pairwise([*walls.tolist(), space.length + 1]):
        now: dict[tuple[float, float], list[float]] = {}
        for piece in polygons_of(barred.intersection(shapely.box(start, 0, end, space.width))):
            left, bottom, right, top = piece.bounds
            level = now.get((bottom, top), [left, right])
            now[bottom, top] = [min(left, level[0]), max(right, level[1])]
        for (bottom, top), (left, right) in begun.items():
            if right == start and now.get((bottom, top), [end])[0] == start:
                now[bottom, top] = [left, now[bottom, top][1]]
            else:
                yield Zone(x=left, y=bottom, length=right - left, width=top - bottom)
        begun = now


@lru_cache(1024)
def _inset(space: Space, by: float) -> Any:
    """All of it is at least so far from every edge."""
    inset = sheet_polygon(space).buffer(-by, **MITRED)
    if inset.distance(_edges(space)) < by - HAIR:
        return sheet_polygon(space).buffer(-(1 + BUFFER_ERROR) * by, **MITRED)
    return inset


@lru_cache(1024)
def _edges(space: Space) -> Any:
    edges = sheet_polygon(space).boundary
    shapely.prepare(edges)
    return edges
