"""True shapes as a search wants them: grown, so that they may touch, and with few corners."""

from functools import lru_cache
from typing import Any

import shapely

from cgpack.kinds.kind import Grown
from cgpack.kinds.shapes.outlines import allowed_angles, likely_angles, polygon
from cgpack.model.space import TOLERANCE, Piece, Rules

SHRINK = TOLERANCE / 6  # so that parts which only touch do not collide; sizes that gave way need the rest
_MITRED: dict[str, Any] = {"join_style": "mitre", "mitre_limit": 1.5}


@lru_cache(4096)
def grown(piece: Piece, rules: Rules, corners: int) -> Grown:
    shape = polygon(piece)
    holes = [shapely.Polygon(ring) for ring in shape.interiors if rules.nesting != "none"]
    outer = simplified(shapely.Polygon(shape.exterior).buffer(rules.gap / 2, **_MITRED), corners, 1)
    reach = max(rules.clearance, rules.gap) - rules.gap / 2
    inner = [simplified(hole.buffer(-reach, **_MITRED), corners // 2, -1) for hole in holes]
    rooms = [room for hole in inner for room in shapely.get_parts(hole) if room.area > 0.01 * outer.area]
    rings = [shapely.get_coordinates(ring.exterior)[:-1] for ring in (outer.buffer(-SHRINK, **_MITRED), *rooms)]
    allowed = allowed_angles(piece)
    return Grown(
        rings,
        shapely.get_coordinates(outer.exterior)[:-1],
        None if allowed is None else tuple(allowed),
        tuple(likely_angles(piece)),
    )


def simplified(shape: Any, corners: int, direction: int) -> Any:
    """Outwards for the direction 1, and inwards for -1."""
    simple, error = shape, shape.length * 1e-5
    while shapely.get_num_coordinates(simple) > corners + 1 and error < shape.length / 100:
        rough = shape.simplify(error)
        # Where the rough outline cuts no corner of the true one, it need not move as far.
        for share in (0.25, 0.5, 1.01):
            moved = rough.buffer(direction * share * error, **_MITRED)
            if moved.covers(shape) if direction > 0 else shape.covers(moved):
                simple = moved
                break
        error *= 1.5
    return simple
