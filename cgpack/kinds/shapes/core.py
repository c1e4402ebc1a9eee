"""A part's core: a polygon that is surely all material. Every proof about true shapes is made for cores.

A search needs the opposite, a polygon that surely holds all the material. For a part with curves the two differ, and
a bound for the larger would miss a nest that can really be cut.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import shapely

from cgpack.kinds.shapes.outlines import inner_polygon, inscribed_circle
from cgpack.model.arcs import Vertex, polygon_beside
from cgpack.model.space import Piece, Ring

ERROR = 1e-4  # of a drawn part's size, by which its core may fall short of an arc


@lru_cache(4096)
def filled_core(piece: Piece) -> Any:
    """With its holes filled."""
    listed = shapely.Polygon(inner_polygon(piece).exterior)
    drawn = listed.intersection(shapely.union_all(list(_contours(piece, "outline", outside=False))))
    return drawn.buffer(0) if drawn.area else listed


@lru_cache(4096)
def core(piece: Piece) -> Any:
    holes = [*map(shapely.Polygon, inner_polygon(piece).interiors), *_contours(piece, "hole", outside=True)]
    return filled_core(piece).difference(shapely.union_all(holes)) if holes else filled_core(piece)


def core_rings(piece: Piece) -> list[Ring]:
    """The outline and the holes. If a hole cuts the core in two, those of the larger side."""
    largest = max(shapely.get_parts(core(piece)), key=lambda part: part.area).simplify(0)
    return [tuple(ring.coords[:-1]) for ring in shapely.get_rings(largest)]


@lru_cache(4096)
def core_radius(piece: Piece) -> float:
    """Of a circle that lies within its core."""
    centre = shapely.Point(inscribed_circle(piece)[:2])
    return float(core(piece).boundary.distance(centre)) if core(piece).contains(centre) else 0


def _contours(piece: Piece, role: str, outside: bool) -> Iterator[Any]:
    """Of its drawing. A contour that changes its pen is several strokes, one after another."""
    left, bottom, right, top = inner_polygon(piece).bounds
    error = ERROR * max(right - left, top - bottom)
    vertices: list[Vertex] = []
    for stroke in piece.drawing:
        if stroke.role != role:
            continue
        vertices += stroke.points
        if stroke.closed or vertices[0][:2] == vertices[-1][:2]:
            if len(points := polygon_beside(vertices, error, outside)) > 2:
                yield shapely.Polygon(points).buffer(0)
            vertices = []
