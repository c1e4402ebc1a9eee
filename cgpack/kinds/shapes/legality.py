"""A legal layer of true shapes. It works on the outlines as given, and shares nothing with the searches."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from cgpack.kinds.common.pairs import overlapping_batches
from cgpack.kinds.common.wording import naming, zone_fault
from cgpack.kinds.shapes.outlines import Pose, allowed_angles, inner_polygon, placed, pose_of
from cgpack.kinds.sheets.room import beyond_outline
from cgpack.model.arrays import Floats, Mask
from cgpack.model.decimals import show
from cgpack.model.space import TOLERANCE, Piece, Problem, Rules, Spot


def turning_faults(problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
    for spot in {(spot.piece, spot.size): spot for spot in spots}.values():
        piece, (angle, mirrored) = problem.pieces[spot.piece], pose_of(spot)
        allowed = allowed_angles(piece) or (angle,)
        if not any(abs((angle - other + 180) % 360 - 180) <= TOLERANCE for other in allowed):
            yield f"{naming(problem, spot, 2)} may not lie at {show(angle)} degrees"
        if mirrored and not piece.mirror:
            yield f"{naming(problem, spot, 2)} may not be mirrored"


def shape_faults(problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
    rules, boxes = problem.rules, _boxes(problem, spots)
    for index in np.flatnonzero(_outside(problem, spots, boxes)).tolist():
        yield f"{naming(problem, spots[index], 2)} crosses the {'margin' if rules.margin else 'edge'}"
    for index in np.flatnonzero(_on_zones(problem, spots)).tolist():
        yield zone_fault(problem, spots[index], 2)
    for firsts, seconds in overlapping_batches(boxes[:, :2] - rules.gap / 2, boxes[:, 2:] + rules.gap / 2):
        for one, other in zip((spots[n] for n in firsts.tolist()), (spots[n] for n in seconds.tolist())):
            first, second = problem.pieces[one.piece], problem.pieces[other.piece]
            offset = round(other.x - one.x, 8), round(other.y - one.y, 8)
            if fault := _pair_fault(first, pose_of(one), second, pose_of(other), offset, rules):
                yield f"{naming(problem, one, 2)} and {naming(problem, other, 2)} {fault}"


def in_the_clear(problem: Problem, spots: Sequence[Spot]) -> list[Spot]:
    """Those that are within the stock, and off its zones."""
    barred = _outside(problem, spots, _boxes(problem, spots)) | _on_zones(problem, spots)
    return [spot for spot, is_barred in zip(spots, barred.tolist()) if not is_barred]


@lru_cache(50_000)
def _pair_fault(first: Piece, pose: Pose, second: Piece, its_pose: Pose, offset: Pose, rules: Rules) -> str | None:
    """Remembered, since a lattice repeats a few pairs, and a search moves only some parts of a known layout."""
    one, other = _turned(first, pose), shapely.transform(_turned(second, its_pose), lambda points: points + offset)
    if not (shapely.dwithin(one, other, rules.gap) if rules.gap else one.intersects(other)):
        return None
    hosts = (first, Spot(0, 0, 0, 0, pose), one, other), (second, Spot(0, *offset, 0, its_pose), other, one)
    for piece, spot, host, guest in hosts if rules.nesting != "none" else ():
        if host.contains(guest) and placed(_shrunk(piece), spot).distance(guest) > rules.clearance:
            return None
    return "overlap" if one.intersects(other) else "are too close"


@lru_cache(4096)
def _shrunk(piece: Piece, with_holes: bool = True) -> Polygon:
    """By the tolerance, so that parts which touch lie apart."""
    shape = inner_polygon(piece) if with_holes else Polygon(inner_polygon(piece).exterior)
    return shape.buffer(-TOLERANCE, join_style="mitre")


@lru_cache(1024)
def _turned(piece: Piece, pose: Pose) -> Polygon:
    """With its holes filled."""
    return placed(_shrunk(piece, False), Spot(0, 0, 0, 0, pose))


def _boxes(problem: Problem, spots: Sequence[Spot]) -> Floats:
    boxes = shapely.bounds([_turned(problem.pieces[spot.piece], pose_of(spot)) for spot in spots])
    return np.asarray(boxes + np.tile([spot[1:3] for spot in spots], 2))


def _outside(problem: Problem, spots: Sequence[Spot], boxes: Floats) -> Mask:
    space, margin = problem.space, problem.rules.margin
    if space.outline:
        # A curve has thousands of corners, and most parts are clear of every edge with their whole bounding box.
        outside = beyond_outline(space, shapely.box(*boxes.T), margin)
        doubtful = (spots[index] for index in np.flatnonzero(outside).tolist())
        shapes = [placed(_shrunk(problem.pieces[spot.piece]), spot) for spot in doubtful]
        outside[outside] = beyond_outline(space, shapes, margin) if shapes else []
        return outside
    if not space.diameter:
        return np.asarray(
            np.minimum(boxes[:, :2], space.sides[:2] - boxes[:, 2:])[:, int(space.coil) :].min(1) < margin
        )
    corners = (shapely.get_coordinates(_turned(problem.pieces[s.piece], pose_of(s))) + s[1:3] for s in spots)
    furthest = np.array([np.hypot(*(points - space.diameter / 2).T).max() for points in corners])
    return np.asarray(furthest > space.diameter / 2 - margin)


def _on_zones(problem: Problem, spots: Sequence[Spot]) -> Mask:
    """A zone may lie in a part's hole."""
    covers = np.zeros(len(spots), bool)
    if not (problem.space.keep_out and spots):
        return covers
    tree = shapely.STRtree([placed(_shrunk(problem.pieces[spot.piece]), spot) for spot in spots])
    for zone in problem.space.keep_out:
        x, y, reach = zone.x, zone.y, zone.diameter / 2 + problem.rules.zone_gap
        core = shapely.Point(x, y) if zone.diameter else shapely.box(x, y, x + zone.length, y + zone.width)
        covers[tree.query(core, "dwithin", reach) if reach else tree.query(core, "intersects")] = True
    return covers
