"""Shapely is slow to load, so the modules that use it wait for a job of this kind."""

import math
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from attrs import evolve

from cgpack.kinds.common import samples
from cgpack.kinds.common.flat import FlatKind
from cgpack.kinds.common.grids import SLACK, coil_pitch
from cgpack.kinds.kind import Contours, Fit, Grown, Outline, Silhouette
from cgpack.model.arrays import Floats
from cgpack.model.decimals import exact, show, tidy
from cgpack.model.plan import Placement
from cgpack.model.space import Layout, Piece, Problem, Ring, Rules, Space, Spot, ring_area

Turn = tuple[float, ...]


class Shapes(FlatKind):
    """A spot's `size` is its pose: the angle, and 1 if it is mirrored. Empty means as given."""

    name = "shapes"
    menu_words = "Of any shape"
    item_sizes = ()
    keys = FlatKind.keys | {
        *("diameter", "inner_diameter", "nesting", "oval", "angles", "mirror", "drawing"),
    }
    stock_only_keys = ()
    drawn = True
    position_keys, position_words = ("x", "y", "angle", "mirrored"), "origins"

    def suits_table(self, columns: Collection[str], stock: Collection[str]) -> int:
        return 6 if "file" in columns else 0

    def form_faults(self, piece: Piece) -> Iterator[str]:
        from cgpack.kinds.shapes.forms import form_faults

        return form_faults(piece)

    def orientations(self, piece: Piece) -> list[Turn]:
        """Its bounding boxes at the likely angles."""
        return list(_corners(piece))

    def spot_in(self, index: int, piece: Piece, turn: Turn, x: float, y: float, z: float) -> Spot:
        left, bottom, pose = _corners(piece)[turn]
        return Spot(index, x - left, y - bottom, z, pose)

    def size(self, thing: Piece | Space) -> float:
        if isinstance(thing, Space):
            return thing.area
        if thing.outline:
            return ring_area(thing.outline)
        if thing.diameter:
            return math.pi * thing.diameter**2 / 4
        return thing.length * thing.width * (math.pi / 4 if thing.oval else 1)

    def exact_size(self, piece: Piece) -> Fraction:
        return exact(self.size(piece))

    def solid(self, piece: Piece) -> float:
        return self.size(piece) - sum(map(ring_area, piece.holes)) - math.pi * piece.inner_diameter**2 / 4

    def least_size(self, piece: Piece, with_holes: bool) -> float:
        from cgpack.kinds.shapes.core import core, filled_core

        return float((core if with_holes else filled_core)(piece).area)

    def diagonal(self, piece: Piece) -> float:
        return piece.diameter or 2 * max(math.hypot(*point) for point in piece.outline or [(piece.length, piece.width)])

    def turning_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        from cgpack.kinds.shapes.legality import turning_faults

        return turning_faults(problem, spots)

    def placing_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        from cgpack.kinds.shapes.legality import shape_faults

        return shape_faults(problem, spots)

    def in_the_clear(self, problem: Problem, spots: list[Spot]) -> list[Spot]:
        from cgpack.kinds.shapes.legality import in_the_clear

        return in_the_clear(problem, spots) if spots else spots

    def grown(self, piece: Piece, rules: Rules, corners: int) -> Grown:
        from cgpack.kinds.shapes.growing import grown

        return grown(piece, rules, corners)

    def core_rings(self, piece: Piece) -> list[Ring]:
        from cgpack.kinds.shapes.core import core_rings

        return core_rings(piece)

    def ceilings(self, problem: Problem) -> list[Floats]:
        from cgpack.kinds.shapes.ceilings import shape_ceilings

        return list(shape_ceilings(problem))

    def grid(self, problem: Problem, piece: int, most: int) -> Layout:
        layout = super().grid(problem, piece, most)
        if layout.spots or not most or not isinstance(spot := _lone_place(problem, piece), Spot):
            return layout
        left, _, right, _, _ = self.outline(problem.pieces[piece], Placement("", 0, **self.placed_size(Piece(), spot)))
        pitch = coil_pitch(right - left + problem.rules.gap) if problem.space.coil else 0
        return Layout((spot._replace(piece=piece),), pitch)

    def fit(self, problem: Problem, piece: int) -> Fit:
        if super().grid(problem, piece, 1).spots:
            return Fit.FOUND
        return Fit.FOUND if isinstance(place := _lone_place(problem, piece), Spot) else place

    def sample_problems(self) -> Iterator[Problem]:
        ell = Piece(outline=((0, 0), (50, 0), (50, 15), (15, 15), (15, 40), (0, 40)), weight=2, mirror=True)
        ring, oval = Piece(diameter=44, inner_diameter=32), Piece(length=24, width=14, oval=True, angles=(0, 45))
        for rules in samples.RULES:
            for space in (*samples.SHEETS, samples.COIL, Space(coil=True), Space(diameter=120)):
                yield Problem(self.name, space, (ell, ring, oval), evolve(rules, nesting="multiple"))

    def spot_size(self, part: Placement) -> Turn:
        return part.angle, int(part.mirrored)

    def placed_size(self, piece: Piece, spot: Spot) -> dict[str, Any]:
        return {"angle": tidy(spot.size[0]), "mirrored": bool(spot.size[1])} if spot.size else {}

    def outline(self, piece: Piece, part: Placement) -> Outline:
        from cgpack.kinds.shapes.outlines import extent

        left, bottom, right, top = extent(piece, (part.angle, part.mirrored))
        return Outline(part.x + left, part.y + bottom, part.x + right, part.y + top)

    def silhouette(self, piece: Piece, part: Placement) -> Silhouette:
        from cgpack.kinds.shapes.outlines import inscribed_circle, posed, rings

        (outline, holes), (x, y, radius) = rings(piece), inscribed_circle(piece)
        pose, origin = (part.angle, part.mirrored), np.array([part.x, part.y])
        middle, *moved = ((posed(np.array(ring), pose) + origin).tolist() for ring in ([(x, y)], outline, *holes))
        return Silhouette(moved[0], moved[1:], middle[0], radius)

    def polygons(self, problem: Problem, spots: Sequence[Spot], within: bool = False) -> list[Any]:
        from cgpack.kinds.shapes.outlines import inner_polygon, placed, polygon

        return [placed((inner_polygon if within else polygon)(problem.pieces[spot.piece]), spot) for spot in spots]

    def contours(self, piece: Piece) -> Contours:
        from cgpack.kinds.shapes.contours import contours

        return contours(piece)

    def straight_edges(self, piece: Piece, part: Placement) -> Floats:
        from cgpack.kinds.shapes.contours import straight_edges
        from cgpack.kinds.shapes.outlines import posed

        ends = posed(straight_edges(piece).reshape(-1, 2, 2), (part.angle, part.mirrored)) + np.array([part.x, part.y])
        return ends[:, :: -1 if part.mirrored else 1].reshape(-1, 4)

    def size_in_words(self, piece: Piece) -> str:
        if piece.diameter:
            return f"Ø{show(piece.diameter)}" + (f"/{show(piece.inner_diameter)}" if piece.inner_diameter else "")
        length, width = _drawn_size(piece) if piece.outline else (piece.length, piece.width)
        size = f"{length:.5g} × {width:.5g}"
        return f"{size} oval" if piece.oval else size


def _lone_place(problem: Problem, index: int) -> Spot | Fit:
    from cgpack.kinds.shapes.lone_place import lone_place

    piece = problem.pieces[index]
    if problem.space.height and piece.height > problem.space.height + SLACK:
        return Fit.RULED_OUT
    return lone_place(evolve(problem, pieces=(piece,)))


def _drawn_size(piece: Piece) -> list[float]:
    """Plans of earlier releases have outlines that are a little larger than the part."""
    from cgpack.kinds.shapes.core import filled_core

    left, bottom, right, top = filled_core(piece).bounds
    return [right - left, top - bottom]


@lru_cache(4096)
def _corners(piece: Piece) -> dict[Turn, tuple[float, float, Turn]]:
    """For each bounding box: its lowest corner about the piece's origin, and the pose."""
    from cgpack.kinds.shapes.calipers import roomiest_angle
    from cgpack.kinds.shapes.outlines import allowed_angles, extent, flips, likely_angles, polygon

    poses = [(angle, flip) for flip in flips(piece) for angle in likely_angles(piece)]
    if piece.outline and allowed_angles(piece) is None:
        narrowest = roomiest_angle(polygon(piece), math.inf, 0)[0]
        poses = [(angle, 0) for angle in (0, 90, *likely_angles(piece), narrowest)]  # a mirror gives no other box
    corners: dict[Turn, tuple[float, float, Turn]] = {}
    for pose in poses:
        left, bottom, right, top = extent(piece, pose)
        corners.setdefault((tidy(right - left), tidy(top - bottom)), (left, bottom, pose))
    return corners
