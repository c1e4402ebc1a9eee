"""What is cut to make a true shape: its real arcs where it has a drawing, and not the polygon that it is nested as."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from cgpack.kinds.kind import Contours
from cgpack.kinds.shapes.outlines import rings
from cgpack.model.arcs import FLAT, Vertex, arc_length, signed_area
from cgpack.model.arrays import Floats
from cgpack.model.space import Piece

Path = list[Vertex]  # one that is closed ends where it begins


@lru_cache(4096)
def contours(piece: Piece) -> Contours:
    if piece.oval:
        return Contours(_oval_length(piece.length / 2, piece.width / 2), 1, math.pi * piece.length * piece.width / 4)
    paths = {role: list(_paths(piece, role)) for role in ("outline", "hole", "slit")}
    every = [path for own in paths.values() for path in own]
    length = math.fsum(arc_length(one[:2], other[:2], one[2]) for path in every for one, other in pairwise(path))
    inside, holes = (math.fsum(abs(signed_area(path)) for path in paths[role]) for role in ("outline", "hole"))
    return Contours(length, len(every), inside - holes)


@lru_cache(4096)
def straight_edges(piece: Piece) -> Floats:
    """Of its outline, about its origin: a row (x, y, x, y) each, anticlockwise."""
    edges: list[tuple[float, ...]] = []
    for path in () if piece.oval else _paths(piece, "outline"):
        own = [(*one[:2], *other[:2]) for one, other in pairwise(path) if abs(one[2]) <= FLAT and one[:2] != other[:2]]
        edges += _joined(own) if signed_area(path) > 0 else [(*edge[2:], *edge[:2]) for edge in _joined(own)]
    return np.array(edges, float).reshape(-1, 4)


def _joined(edges: Sequence[tuple[float, ...]]) -> list[tuple[float, ...]]:
    """An edge that was drawn in several pieces is one."""
    whole: list[tuple[float, ...]] = []
    for edge in edges:
        whole.append((*whole.pop()[:2], *edge[2:]) if whole and _goes_on(whole[-1], edge) else edge)
    if len(whole) > 1 and _goes_on(whole[-1], whole[0]):
        whole[0] = *whole.pop()[:2], *whole[0][2:]
    return whole


def _goes_on(first: tuple[float, ...], second: tuple[float, ...]) -> bool:
    turn = (complex(*second[2:]) - complex(*second[:2])) / (complex(*first[2:]) - complex(*first[:2]))
    return first[2:] == second[:2] and abs(turn.imag) < 1e-7 * turn.real


def _paths(piece: Piece, role: str) -> Iterator[Path]:
    if any(stroke.role == "outline" for stroke in piece.drawing):
        yield from _drawn_paths(piece, role)
    elif piece.diameter:
        if radius := {"outline": piece.diameter, "hole": piece.inner_diameter}.get(role, 0) / 2:
            yield [(-radius, 0, 1), (radius, 0, 1), (-radius, 0, 0)]
    else:
        outline, holes = rings(piece)
        for ring in {"outline": [outline], "hole": holes}.get(role, ()):
            yield [(x, y, 0) for x, y in (*ring, ring[0])]


def _drawn_paths(piece: Piece, role: str) -> Iterator[Path]:
    """A path that changes its pen is several strokes, one after another."""
    path: Path = []
    for stroke in (stroke for stroke in piece.drawing if stroke.role == role):
        if path and (stroke.closed or path[-1][:2] != stroke.points[0][:2] or path[-1][:2] == path[0][:2]):
            yield path
            path = []
        path = [*path[:-1], *stroke.points, *(stroke.points[:1] if stroke.closed else ())]
    if path:
        yield path


def _oval_length(a: float, b: float) -> float:
    """Ramanujan's second formula."""
    h = ((a - b) / (a + b)) ** 2
    return math.pi * (a + b) * (1 + 3 * h / (10 + math.sqrt(4 - 3 * h)))
