"""An arc as drawings give it: its two ends and its bulge, the tangent of a quarter of its angle."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

Point = tuple[float, float]
Vertex = tuple[float, float, float]  # x, y, and the bulge of the arc to the next
MOST_CHORDS = 4096  # they stray by less than a millionth of the radius, and an absurd one would otherwise take hours
QUARTER = math.pi / 2
FLAT = 1e-9  # a bulge below this strays less than the centre of its circle can be worked out


class _Arc(NamedTuple):
    centre: complex
    radius: float
    first: float  # the direction from the centre to its start
    sweep: float  # counter-clockwise

    @classmethod
    def of(cls, start: Point, end: Point, bulge: float) -> "_Arc":
        chord = complex(*end) - complex(*start)
        centre = complex(*start) + chord * complex(0.5, (1 - bulge**2) / (4 * bulge))
        return cls(centre, *cmath.polar(complex(*start) - centre), 4 * math.atan(bulge))

    def step(self, error: float) -> float:
        """The turn of a chord that strays by so much."""
        return max(2 * math.acos(max(1 - error / self.radius, 0.92)), abs(self.sweep) / MOST_CHORDS)

    def point(self, turn: float, stretch: float = 1) -> Point:
        point = self.centre + cmath.rect(stretch * self.radius, turn)
        return point.real, point.imag


def arc_points(start: Point, end: Point, bulge: float, error: float) -> list[Point]:
    """From its start, without its end, on chords that stray from it by at most so much."""
    if abs(bulge) * math.dist(start, end) / 2 <= error / 100:
        return [start]
    arc = _Arc.of(start, end, bulge)
    chords = math.ceil(abs(arc.sweep) / arc.step(error))
    return [start, *(arc.point(arc.first + arc.sweep * n / chords) for n in range(1, chords))]


def arc_length(start: Point, end: Point, bulge: float) -> float:
    if abs(bulge) <= FLAT or start == end:
        return math.dist(start, end)
    arc = _Arc.of(start, end, bulge)
    return arc.radius * abs(arc.sweep)


def signed_area(contour: Sequence[Vertex]) -> float:
    """Within a closed contour; negative if that runs clockwise."""
    return math.fsum(_area_swept(*side) for side in _sides(contour))


def polygon_beside(contour: Sequence[Vertex], error: float, outside: bool) -> list[Point]:
    """A polygon that contains the closed contour, or lies within it, and strays by about so much.

    It keeps every straight edge, and touches each arc where that reaches furthest along an axis. So a part which just
    fits its sheet still does.
    """
    runs_left = signed_area(contour) > 0
    points = []
    for start, end, bulge in _sides(contour):
        points.append(start)
        if abs(bulge) > FLAT:
            bulges_out = (bulge > 0) == runs_left
            points += _beside(_Arc.of(start, end, bulge), error, on_tangents=bulges_out == outside)
    return points


def _sides(contour: Sequence[Vertex]) -> list[tuple[Point, Point, float]]:
    return [(start[:2], end[:2], start[2]) for start, end in pairwise([*contour, contour[0]]) if start[:2] != end[:2]]


def _beside(arc: _Arc, error: float, on_tangents: bool) -> Iterator[Point]:
    """The corners between its ends."""
    turns = [arc.first]
    for first, last in pairwise([arc.first, *_axes_crossed(arc), arc.first + arc.sweep]):
        steps = math.ceil(abs(last - first) / arc.step(error))
        turns += [first + (last - first) * n / steps for n in range(1, steps + 1)]
    if on_tangents:
        return (arc.point((one + other) / 2, 1 / math.cos((other - one) / 2)) for one, other in pairwise(turns))
    return map(arc.point, turns[1:-1])


def _axes_crossed(arc: _Arc) -> list[float]:
    low, high = sorted((arc.first / QUARTER, (arc.first + arc.sweep) / QUARTER))
    quarters = range(math.floor(low + FLAT) + 1, math.ceil(high - FLAT))
    return sorted((quarter * QUARTER for quarter in quarters), reverse=arc.sweep < 0)


def _area_swept(start: Point, end: Point, bulge: float) -> float:
    """By a line from the origin. Round a contour, these add up to its area."""
    triangle = (start[0] * end[1] - start[1] * end[0]) / 2
    if abs(bulge) <= FLAT:
        return triangle
    arc = _Arc.of(start, end, bulge)
    return triangle + arc.radius**2 * (arc.sweep - math.sin(arc.sweep)) / 2
