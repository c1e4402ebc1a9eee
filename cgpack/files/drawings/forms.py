"""A part as the keys of an item: polygons to nest, and its own strokes to cut."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from cgpack.files.drawings.curves import Chain, Entity, Pen
from cgpack.files.drawings.sorting.contours import ERROR, Contour
from cgpack.files.drawings.sorting.study import is_among, pen_of
from cgpack.model.arcs import Vertex, polygon_beside

ROUGHEST = 0.005  # of a hole's size
MOST_CORNERS = 1000  # of an outline that keeps them all. Only long splines have more.
PLACES = 7  # decimals of the job's unit
Table = dict[str, Any]


class Form:
    """About the part's lowest corner, and in the job's unit."""

    def __init__(self, part: Contour, scale: float, cuts_slits: bool) -> None:
        self._part, self._scale, self._cuts_slits = part, scale, cuts_slits
        # Rounded like every point, so that rounding changes no distance between two of them.
        self._left, self._bottom = (round(side * scale, PLACES) for side in part.polygon.bounds[:2])

    def keys(self) -> Table:
        """The outline contains the true curve, and each hole lies within the true one."""
        part, outline = self._part, _around(self._part)
        # A hole that touches the outline, or another hole, can hold nothing of use.
        slack = ERROR * max(part.sides) / 2
        rooms = [room for hole in part.inside for room in shapely.get_parts(_within(hole, slack)) if room.area]
        tree = shapely.STRtree(rooms)
        shapely.prepare(outline)
        rooms = [room for room in rooms if outline.contains_properly(room) and len(tree.query(room, "intersects")) == 1]
        rings = [self._ring(polygon) for polygon in (outline, *rooms)]
        return {"outline": rings[0], "holes": rings[1:], "drawing": list(self._drawing())}

    def _drawing(self) -> Iterator[Table]:
        part = self._part
        for entity in part.engravings:
            yield from self._engraving(entity)
        for mark in part.marks:
            is_slit = self._cuts_slits and mark[0].start != mark[-1].end and is_among(pen_of(mark), part.pens)
            yield from self._strokes("slit" if is_slit else "mark", mark)
        for hole in part.inside:
            yield from self._strokes("hole", hole.chain)
        yield from self._strokes("outline", part.chain)

    def _strokes(self, role: str, chain: Chain) -> Iterator[Table]:
        """One for each stretch in one pen."""
        stretches = [(pen, list(arcs)) for pen, arcs in groupby(chain, lambda arc: arc.entity.pen)]
        closed = len(stretches) == 1 and chain[0].start == chain[-1].end
        for pen, arcs in stretches:
            points = [[*self._moved(*arc.start), round(arc.bulge, 12)] for arc in arcs]
            if not closed:
                points.append([*self._moved(*arcs[-1].end), 0])
            yield {"role": role, **self._pen(pen), "points": points, "closed": closed}

    def _engraving(self, entity: Entity) -> Iterator[Table]:
        mark = {"role": "mark", **self._pen(entity.pen)}
        if entity.spot:
            yield mark | {"points": 2 * [[*self._moved(*entity.spot), 0]]}
        for words, (x, y), height, angle, align, stretch in entity.lettering:
            ends = (x, y), (x + height * math.cos(angle), y + height * math.sin(angle))
            yield mark | {
                "points": [[*self._moved(*end), 0] for end in ends],
                "text": words,
                "align": align,
                "stretch": stretch,
            }

    def _pen(self, pen: Pen) -> Table:
        keys: Table = {"layer": pen.layer, "colour": pen.colour}
        if pen.dashes:
            keys |= {"line_type": pen.line_type, "dashes": [round(dash * self._scale, PLACES) for dash in pen.dashes]}
        return keys

    def _ring(self, polygon: Any) -> list[list[float]]:
        points = shapely.get_coordinates(polygon.exterior)[:-1] * self._scale - (self._left, self._bottom)
        return np.round(points, PLACES).tolist()

    def _moved(self, x: float, y: float) -> list[float]:
        return [round(x * self._scale - self._left, PLACES), round(y * self._scale - self._bottom, PLACES)]


def true_sides(part: Contour) -> list[float]:
    """Its own polygon lies a little within its arcs."""
    return np.ptp(polygon_beside(_vertices(part), part.error, outside=False), axis=0).tolist()


def _vertices(contour: Contour) -> list[Vertex]:
    return [(*arc.start, arc.bulge) for arc in contour.chain]


def _around(part: Contour) -> Any:
    """It has the part's own straight edges, and its own length and width."""
    if not part.error:
        return part.polygon.simplify(0)
    exact = shapely.Polygon(polygon_beside(_vertices(part), part.error, outside=True)).buffer(0).simplify(0)
    if isinstance(exact, shapely.Polygon) and 0 < len(exact.exterior.coords) <= MOST_CORNERS:
        return shapely.Polygon(exact.exterior)
    return _thinned(part, part.error / 2, 1).intersection(part.polygon.union(exact).envelope)


def _within(hole: Contour, slack: float) -> Any:
    """With `slack`, a small hole gets fewer corners: a perforated plate has thousands."""
    if not hole.error:
        return hole.polygon.simplify(0)
    stray = max(hole.error / 2, min(slack, ROUGHEST * max(hole.sides)))
    if any(arc.smooth for arc in hole.chain):
        return _thinned(hole, stray, -1)
    return shapely.Polygon(polygon_beside(_vertices(hole), 2 * stray, outside=False)).buffer(0)


def _thinned(contour: Contour, stray: float, direction: int) -> Any:
    """With fewer corners, and so moved outwards, or for the direction -1 inwards."""
    distance = stray + 1.1 * contour.error  # its polygon strays too
    return contour.polygon.simplify(stray).buffer(direction * distance, join_style="mitre", mitre_limit=1.5)
