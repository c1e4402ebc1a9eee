"""What is left of a sheet, in its true shape: the morphological opening of the free metal by the least rectangle."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from cgpack.kinds.sheets.room import MITRED, polygons_of, sheet_polygon, zone_polygon
from cgpack.model.arrays import Floats
from cgpack.model.decimals import tidy
from cgpack.model.plan import Cut, Remnant
from cgpack.model.space import Ring, Space, Zone

Sides = Sequence[float]
Box = tuple[float, float, float, float]  # left, bottom, right and top
NEAR = 1e-4  # a remnant's corners are rounded, so it may pass an edge by so much
PLACES = 5
LARGE_ZONE = 0.1  # of the sheet's shorter side. At an edge, such a zone is missing metal, and no clamp or flaw.
PROBES = 4000  # at most, in the quick look for room
ROUGH = 0.02  # of the least rectangle's shorter side: by so much a cut may stay away from a curve, to be simpler


def metal_of(space: Space) -> Any:
    missing = [zone_polygon(zone) for zone in space.keep_out if is_missing(space, zone)]
    return sheet_polygon(space).difference(shapely.union_all(missing)) if missing else sheet_polygon(space)


def is_missing(space: Space, zone: Zone) -> bool:
    if min(zone.length, zone.width) < LARGE_ZONE * min(space.length, space.width):
        return False
    return bool(zone_polygon(zone).intersects(sheet_polygon(space).boundary))


def true_remnants(space: Space, parts: Sequence[Any], gap: float, least: Sides) -> list[Remnant]:
    """`parts` are polygons."""
    metal = metal_of(space)
    if metal.area - shapely.area(parts).sum() < least[0] * least[1] - NEAR or not _may_fit(metal, parts, least):
        return []
    return _left_by(space, shapely.union_all([_with_kerf(part, gap, ROUGH * min(least)) for part in parts]), least)


def strip_remnants(space: Space, strip: Box, least: Sides) -> list[Remnant]:
    """The metal within a box that is clear of all parts."""
    return _left_by(space, sheet_polygon(space).envelope.difference(shapely.box(*strip)), least)


def _left_by(space: Space, taken: Any, least: Sides) -> list[Remnant]:
    free = metal_of(space).difference(taken)
    kept = _opened(_without_flaws(space, free), least)
    # What lies only against the sheet's own edges needs no cut to part it from scrap, and so stays on.
    spurs = polygons_of(free.difference(kept.buffer(NEAR / 100, **MITRED)))
    scrap = [spur for spur in spurs if spur.distance(taken) < NEAR]
    whole = free.difference(shapely.union_all(shapely.buffer(scrap, NEAR / 1000, join_style="mitre")))
    return _as_remnants([piece for piece in polygons_of(whole) if piece.intersection(kept).area > NEAR])


def kept_boards(space: Space, boards: Sequence[Box], least: Sides) -> list[Remnant]:
    """Those of a saw's offcuts that are worth keeping."""
    large = (box for box in boards if min(box[2] - box[0], box[3] - box[1]) > min(least) - NEAR)
    pieces = (piece for box in large for piece in polygons_of(metal_of(space).intersection(shapely.box(*box))))
    return _as_remnants([piece for piece in pieces if not _opened(_without_flaws(space, piece), least).is_empty])


def is_whole(space: Space, box: Box) -> bool:
    return bool(metal_of(space).buffer(NEAR).contains(shapely.box(*box)))


def polygon_of(remnant: Remnant) -> Any:
    return shapely.Polygon(remnant.outline, remnant.holes)


def reaches(zone: Zone, remnant: Remnant) -> bool:
    return bool(polygon_of(remnant).buffer(-NEAR).intersects(zone_polygon(zone)))


def freeing_cuts(space: Space, remnant: Remnant) -> list[Ring]:
    """The stretches of its outline that are not the sheet's own edge. One that is closed ends where it begins."""
    edge = metal_of(space).boundary.buffer(NEAR)
    sides = []
    for ring in (remnant.outline, *remnant.holes):
        sides += [shapely.LineString(ends) for ends in zip(ring, (*ring[1:], ring[0]))]
    cut = [side for side in sides if not edge.contains(side)]
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(cut)))
    return [tuple(line.coords) for line in lines]


def label_place(remnant: Remnant) -> tuple[float, float, float]:
    """The centre and the radius of nearly the largest circle in it."""
    radius = shapely.maximum_inscribed_circle(polygon_of(remnant))
    return *radius.coords[0], radius.length


def remnant_faults(
    space: Space, remnants: Sequence[Remnant], parts: Sequence[Any], cuts: Sequence[Cut]
) -> Iterator[str]:
    taken = [*parts, *(shapely.LineString([(cut.x1, cut.y1), (cut.x2, cut.y2)]) for cut in cuts)]
    for number, remnant in enumerate(remnants, 1):
        if not (shape := polygon_of(remnant)).is_valid:
            yield f"the outline and the holes of its remnant {number} do not make one piece"
            continue
        inner = shape.buffer(-NEAR, join_style="mitre")
        if not sheet_polygon(space).contains(inner):
            yield f"its remnant {number} reaches beyond the stock"
        elif shapely.intersects(inner, taken).any():
            yield f"a part, a cut or another remnant lies on its remnant {number}"
        taken.append(inner)


def _may_fit(metal: Any, parts: Sequence[Any], least: Sides) -> bool:
    """A quick look, which rules out most full sheets. Near the middle of any such rectangle lies a clear probe."""
    left, bottom, right, top = metal.bounds
    step = max(min(least) / 6, math.sqrt((right - left) * (top - bottom) / PROBES))
    clearance = min(least) / 2 - step / math.sqrt(2) - NEAR
    if clearance <= 0:
        return True
    xs, ys = (np.arange(low + clearance, high - clearance + step, step) for low, high in ((left, right), (bottom, top)))
    probes = shapely.points(*(grid.ravel() for grid in np.meshgrid(xs, ys)))
    _, covered = shapely.STRtree(probes).query(parts, "dwithin", clearance)
    return len(np.unique(covered)) < len(probes)


def _with_kerf(part: Any, gap: float, error: float) -> Any:
    """With few corners, so that the cut along it is short and plain."""
    grown = part.buffer(gap, **MITRED)
    rough = grown.simplify(error)
    if shapely.get_num_coordinates(rough) == shapely.get_num_coordinates(grown):
        return grown
    for share in (0, 0.5, 1.05):
        if (moved := rough.buffer(share * error, **MITRED)).covers(grown):
            return moved
    return grown


def _without_flaws(space: Space, metal: Any) -> Any:
    return metal.difference(shapely.union_all([zone_polygon(zone) for zone in space.keep_out]))


def _opened(free: Any, least: Sides) -> Any:
    """All that the rectangle covers in any place: square to the sheet, or along the longest slanted edge."""
    radius = min(least) / 2
    near_room = free.buffer(-0.95 * radius, quad_segs=2).buffer(2 * radius, quad_segs=2)
    free = shapely.MultiPolygon(polygons_of(free.intersection(near_room)))
    if free.is_empty:
        return free
    covered = []
    for corners in _rectangles(_edges(free), least):
        centres = shapely.MultiPolygon(polygons_of(free.difference(_swept(free, corners))))
        if not centres.is_empty:
            covered += [centres, _swept(centres, corners)]
    return shapely.union_all(covered)


def _rectangles(edges: Floats, least: Sides) -> Iterator[Floats]:
    """The corners about its centre. It is a hair small, so that an exact fit leaves it some room."""
    runs = (edges[:, 1] - edges[:, 0]) @ np.array([1, 1j])
    slanted = runs[np.minimum(abs(runs.real), abs(runs.imag)) > 0.02 * abs(runs)]
    headings = [1, *(run / abs(run) for run in sorted(slanted, key=abs)[-1:] if abs(run) > min(least))]
    for heading in headings:
        for length, width in {(least[0], least[1]), (least[1], least[0])}:
            half = np.array([1, -1, -1, 1]) * (length - NEAR / 10) + 1j * np.array([1, 1, -1, -1]) * (width - NEAR / 10)
            yield np.column_stack([(heading * half / 2).real, (heading * half / 2).imag])


def _swept(shape: Any, corners: Floats) -> Any:
    """What the rectangle covers while its centre runs along the shape's edges."""
    ends = _edges(shape)[:, :, None] + corners
    return shapely.union_all(shapely.convex_hull(shapely.multipoints(ends.reshape(-1, 8, 2))), grid_size=NEAR / 1e4)


def _edges(shape: Any) -> Floats:
    rings = (shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape)))
    return np.vstack([np.stack([points[:-1], points[1:]], axis=1) for points in rings])


def _as_remnants(pieces: Sequence[Any]) -> list[Remnant]:
    """The largest first, and without the hairs that clipping leaves."""
    remnants = []
    for piece in pieces:
        shaved = piece.buffer(-NEAR, join_style="mitre").buffer(NEAR, join_style="mitre").intersection(piece)
        plain = shapely.set_precision(shaved, 10**-PLACES).simplify(NEAR / 5)
        for own in polygons_of(shapely.orient_polygons(plain)):
            outline, *holes = (_ring(ring) for ring in shapely.get_rings(own))
            if own.area > piece.area / 100:
                remnants.append(Remnant(outline, tuple(holes)))
    return sorted(remnants, key=lambda remnant: (-round(remnant.area, PLACES), remnant.outline))


def _ring(ring: Any) -> Ring:
    """From its lowest corner on the left, so that equal remnants are known for such."""
    points = [(tidy(round(x, PLACES)), tidy(round(y, PLACES))) for x, y in ring.coords[:-1]]
    first = points.index(min(points))
    return *points[first:], *points[:first]
