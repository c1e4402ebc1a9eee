"""True shapes as a search wants them: grown, so that they may touch, and with few corners."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from cgpack.kinds.kind import Grown
from cgpack.kinds.shapes.outlines import allowed_angles, likely_angles, polygon
from cgpack.kinds.sheets.room import MITRED
from cgpack.model.space import TOLERANCE, Piece, Rules

LONG = 0.03  # of an outline's length
SHRINK = TOLERANCE / 6  # so that parts which only touch do not collide; sizes that gave way need the rest


@lru_cache(4096)
def grown(piece: Piece, rules: Rules, corners: int) -> Grown:
    shape = polygon(piece)
    holes = [shapely.Polygon(ring) for ring in shape.interiors if rules.nesting != "none"]
    true = shapely.Polygon(shape.exterior).buffer(rules.gap / 2, **MITRED)
    outer = simplified(true, corners, 1)
    if rules.common_lines and outer is not true:
        outer = _with_straight_edges(outer, true)
    reach = max(rules.clearance, rules.gap) - rules.gap / 2
    inner = [simplified(hole.buffer(-reach, **MITRED), corners // 2, -1) for hole in holes]
    rooms = [room for hole in inner for room in shapely.get_parts(hole) if room.area > 0.01 * outer.area]
    rings = [shapely.get_coordinates(ring.exterior)[:-1] for ring in (outer.buffer(-SHRINK, **MITRED), *rooms)]
    allowed = allowed_angles(piece)
    return Grown(
        rings,
        shapely.get_coordinates(outer.exterior)[:-1],
        None if allowed is None else tuple(allowed),
        tuple(likely_angles(piece)),
    )


def _with_straight_edges(rough: Any, true: Any) -> Any:
    """Shaves off what simplifying has added before the long edges, so that parts can lie one kerf apart there."""
    depth = 2 * rough.exterior.hausdorff_distance(true.exterior) + TOLERANCE
    corners = shapely.get_coordinates(shapely.orient_polygons(true).exterior) @ np.array([1, 1j])
    for start, end in pairwise(corners):
        if abs(end - start) > LONG * true.length:
            along = (end - start) / abs(end - start)
            for beyond in (abs(end - start) / 4, 0):  # past a rounded corner, but not into a hollow one
                ends = np.array([start - beyond * along, end + beyond * along])
                strip = np.concatenate([ends, ends[::-1] - 1j * along * depth])
                shaved = rough.difference(shapely.Polygon(np.column_stack([strip.real, strip.imag])))
                if shaved.geom_type == "Polygon" and shaved.buffer(SHRINK / 10, **MITRED).covers(true):
                    rough = shaved
                    break
    return shapely.Polygon(rough.exterior).simplify(SHRINK / 100)


def simplified(shape: Any, corners: int, direction: int) -> Any:
    """Outwards for the direction 1, and inwards for -1."""
    simple, error = shape, shape.length * 1e-5
    while shapely.get_num_coordinates(simple) > corners + 1 and error < shape.length / 100:
        rough = shape.simplify(error)
        # Where the rough outline cuts no corner of the true one, it need not move as far.
        for share in (0.25, 0.5, 1.01):
            moved = rough.buffer(direction * share * error, **MITRED)
            if moved.covers(shape) if direction > 0 else shape.covers(moved):
                simple = moved
                break
        error *= 1.5
    return simple
