"""Closed contours as polygons, and which lies within which."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import shapely
from attrs import Factory, define
from shapely import Polygon

from cgpack.files.drawings.curves import Chain, Entity, Pen, where
from cgpack.files.drawings.sorting.study import DRAWN_TWICE, Study, extent

ERROR = 1e-4  # of a contour's size, by which its polygon may stray from it
NEAR = 0.5  # mm. No machine leaves a wall so thin, so contours that close together are one that was drawn twice.
NEAR_SHARE = 0.02  # of their size: the same for small contours, and for those that touch or cross


@define(eq=False, slots=False)
class Contour:
    chain: Chain
    polygon: Polygon
    error: float  # 0 if it has only straight lines
    inside: list["Contour"] = Factory(list)
    marks: list[Chain] = Factory(list)
    engravings: list[Entity] = Factory(list)  # texts and points

    @property
    def place(self) -> str:
        return where(self.chain[0].start)

    @cached_property
    def pens(self) -> set[Pen]:
        return {arc.entity.pen for arc in self.chain}

    @cached_property
    def area(self) -> float:
        return float(self.polygon.area)

    @cached_property
    def sides(self) -> tuple[float, float]:
        return sides_of(self.polygon)

    @property
    def is_rectangle(self) -> bool:
        """With square corners, and along the axes."""
        return self.area > 0.9999 * math.prod(self.sides)

    @cached_property
    def is_round(self) -> bool:
        return bool(4 * math.pi * self.area > 0.98 * self.polygon.length**2)

    @property
    def is_plain(self) -> bool:
        """Shaped as most holes are: a circle, a slot, or a rectangle, whose corners may be rounded."""
        is_convex = self.area > 0.99 * self.polygon.convex_hull.area
        return self.is_round or (is_convex and self.area > math.pi / 4 * self.polygon.oriented_envelope.area)

    def with_all_inside(self) -> Iterator["Contour"]:
        yield self
        for contour in self.inside:
            yield from contour.with_all_inside()


def sides_of(shape: Any) -> tuple[float, float]:
    left, bottom, right, top = shape.bounds
    return right - left, top - bottom


def leave_out(contours: Iterable[Contour], reason: str, study: Study) -> None:
    study.leave_out((arc for outer in contours for each in outer.with_all_inside() for arc in each.chain), reason)


def contours_of(chains: Iterable[Chain], study: Study) -> list[Contour]:
    contours = []
    for chain in chains:
        contour, crossing = as_contour(chain)
        if contour:
            contours.append(contour)
        elif crossing:
            study.crossings.append((chain, f"an outline crosses itself at {crossing}", set()))
        else:
            study.loose.append(chain)
    return contours


def as_contour(chain: Chain) -> tuple[Contour | None, str]:
    """None if it has no area; or if it crosses itself, and then with the place."""
    size = extent(chain)
    error = 0 if all(arc.is_straight for arc in chain) else ERROR * size
    points = [point for arc in chain for point in arc.points(error or 1)]
    if len(points) < 3:
        return None, ""
    if (polygon := shapely.polygons(points)).is_valid:
        return Contour(chain, polygon, error), ""
    # Ends that overshoot, and are then bridged, make a tiny loop. A real crossing makes a large one.
    largest = max(shapely.get_parts(shapely.make_valid(polygon, method="structure")), key=shapely.area, default=None)
    if largest is None or not largest.area:
        return None, ""
    stray = shapely.hausdorff_distance(largest.exterior, polygon.exterior)
    if stray <= 10 * ERROR * size:
        return Contour(chain, Polygon(largest.exterior), max(error, stray)), ""
    return None, where([float(number) for number in re.findall(r"-?\d[\d.e+-]*", shapely.is_valid_reason(polygon))])


def nested(contours: list[Contour], study: Study) -> list[Contour]:
    """The outermost; each other goes inside the smallest that holds it."""
    contours = sorted(
        _without_pitch_circles(_without_doubles(contours, study), study), key=lambda contour: -contour.area
    )
    polygons = [contour.polygon for contour in contours]
    shapely.prepare(polygons)
    tree, placed, outermost = shapely.STRtree(polygons), set[int](), list[Contour]()
    for index, contour in enumerate(contours):
        larger = (contours[n] for n in sorted(placed.intersection(tree.query(contour.polygon).tolist()), reverse=True))
        relations = ((other, _relation(contour, other, study)) for other in larger)
        other, relation = next((pair for pair in relations if pair[1] != "apart"), (None, "apart"))
        if other and relation == "crossing":
            at = shapely.get_coordinates(contour.polygon.exterior.intersection(other.polygon.exterior))[0]
            study.crossings.append((contour.chain, f"two contours cross at {where(at)}", other.pens))
        else:
            placed.add(index)
            (other.inside if other else outermost).append(contour)
    return outermost


def shared_edge(one: Contour, other: Contour, study: Study) -> Any:
    """A point where they run along each other, if they do."""
    reach = study.same + one.error + other.error
    if not shapely.dwithin(one.polygon.exterior, other.polygon.exterior, reach):
        return None
    edge = one.polygon.exterior.intersection(other.polygon.exterior.buffer(reach))
    # A circle that only touches a line is that near it for a few hundredths of its length.
    return (
        shapely.get_coordinates(edge)[0] if edge.length > 0.05 * min(one.polygon.length, other.polygon.length) else None
    )


def _relation(contour: Contour, larger: Contour, study: Study) -> str:
    if larger.polygon.contains(contour.polygon):
        return "within"
    if not larger.polygon.intersects(contour.polygon):
        return "apart"
    shared = contour.polygon.intersection(larger.polygon).area
    slack = min((2 * (contour.error + larger.error) + study.same) * contour.polygon.length, contour.area / 100)
    return "within" if contour.area - shared <= slack else "apart" if shared <= slack else "crossing"


def _without_pitch_circles(contours: list[Contour], study: Study) -> list[Contour]:
    """Those that run through the centres of several bolt holes."""
    circles = [contour for contour in contours if contour.is_round]
    centres = shapely.STRtree([circle.polygon.centroid for circle in circles])
    pitch = {c for c in circles if len(centres.query(c.polygon.exterior, "dwithin", study.gap + 2 * c.error)) > 1}
    leave_out(pitch, "a centre line", study)
    return [contour for contour in contours if contour not in pitch]


def _without_doubles(contours: list[Contour], study: Study) -> list[Contour]:
    """Of two, that whose pen is known to cut is kept; or else the outer, so that no part is nested too close."""
    contours = sorted(contours, key=lambda contour: (not study.role(contour.chain).basis, -round(contour.area, 6)))
    corners = shapely.points([contour.polygon.bounds[:2] for contour in contours] or [(0, 0)])[: len(contours)]
    reaches = [NEAR_SHARE * math.hypot(*contour.sides) for contour in contours]
    doubles, differing = set[int](), []
    for later, first in sorted(shapely.STRtree(corners).query(corners, "dwithin", reaches).T.tolist()):
        if first >= later or doubles & {first, later}:
            continue
        kept, copy = contours[first], contours[later]
        if math.dist(kept.sides, copy.sides) > 2 * reaches[later]:
            continue
        rings = kept.polygon.exterior, copy.polygon.exterior
        apart = 0 if shapely.equals_exact(*rings, study.same) else shapely.hausdorff_distance(*rings)
        if apart <= reaches[later] and (apart <= NEAR / study.millimetres or shapely.dwithin(*rings, study.same)):
            doubles.add(later)
            study.leave_out(copy.chain, DRAWN_TWICE)
            if apart > 2 * (kept.error + copy.error + study.same):
                differing.append((apart, kept.place))
    if differing:
        apart, place = max(differing)
        study.warn(f"the contour at {place} is drawn twice, {apart:.2g} apart, and only one of the two is cut")
    return [contour for index, contour in enumerate(contours) if index not in doubles]
