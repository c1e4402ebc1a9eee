"""What a drawing holds once its format is left behind: entities, each drawn with a pen, and made of lines and arcs."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple
from unicodedata import east_asian_width

from attrs import Factory, define

from cgpack.errors import file_error
from cgpack.model.arcs import Point, arc_points
from cgpack.model.job import MILLIMETRES
from cgpack.model.limits import ENTITIES, VERTICES
from cgpack.model.pens import BLACK, Colour

FLATNESS = 2e-5  # of a curve's size, by which the lines that stand in for it may stray
# A small curve, such as a letter's, needs fewer: it may stray by FINE mm, or by ROUGH of its size if that is less.
FINE, ROUGH = 0.005, 5e-4
LEAST_FOR_A_CURVE = 4  # the vertices that it counts for, before it is worked out
MOST_HALVINGS = 12  # a cusp never becomes flat
LARGEST_NUMBER = 1e12
LETTER_WIDTH = 0.7  # of its height, in the usual fonts of CAD programs
TAILED, TAIL = "gjpqyQ,;()_", 0.3  # these reach below the line, by so much of the height

# A note is a dimension, a leader or the like. What is unseen is in the file, but no viewer shows it.
Sort = Literal["line", "fill", "text", "point", "note", "unseen", "unreadable"]


class Pen(NamedTuple):
    layer: str = "0"
    colour: Colour = BLACK
    line_type: str = ""  # none for an unbroken line
    dashes: tuple[float, ...] = ()  # a dash is positive, a gap negative, and a dot 0


class Lettering(NamedTuple):
    """One line of text."""

    words: str
    at: Point
    height: float
    angle: float = 0  # in radians
    align: str = "left"  # these two as a stroke's
    stretch: float = 1

    def corners(self) -> list[Point]:
        """An estimate, since the font is not at hand."""
        return self._box(LETTER_WIDTH * len(self.words), 0)

    def furthest_corners(self) -> list[Point]:
        """In a wide font such as Arial, since the machine engraves it in one of its own."""
        has_tails = any(letter in TAILED or not letter.isascii() for letter in self.words)
        return self._box(sum(map(_widest, self.words)), TAIL if has_tails else 0)

    def _box(self, width: float, tail: float) -> list[Point]:
        """Both are in heights."""
        length = width * self.height * self.stretch
        level, _, side = self.align.rpartition(" ")
        left = -length * {"left": 0, "centre": 0.5, "right": 1}[side]
        bottom = -self.height * {"middle": 0.5, "top": 1}.get(level, 0)
        right, top = left + length, bottom + self.height
        bottom -= tail * self.height
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        box = (left, bottom), (right, bottom), (right, top), (left, top)
        return [(self.at[0] + x * cos - y * sin, self.at[1] + x * sin + y * cos) for x, y in box]


def _widest(letter: str) -> float:
    if letter in "MWmw@%" or east_asian_width(letter) in "WF":
        return 1.4
    if letter in "Iijl.,:;'|()-/ ":
        return 0.45
    return 1 if letter.isupper() else 0.8


@define(eq=False)
class Entity:
    sort: Sort
    pen: Pen
    what: str = ""  # in words, where its sort alone leaves it out
    arcs: list["Arc"] = Factory(list)
    lettering: Sequence[Lettering] = ()
    spot: Point | None = None  # of a point


class Arc(NamedTuple):
    """A straight line if its bulge is 0."""

    start: Point
    end: Point
    bulge: float
    entity: Entity
    smooth: bool = False  # one of the short lines that stand in for a spline or an ellipse

    @property
    def middle(self) -> Point:
        (x, y), (u, v) = self.start, self.end
        return (x + u + self.bulge * (v - y)) / 2, (y + v - self.bulge * (u - x)) / 2

    @property
    def chord(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def is_straight(self) -> bool:
        return not self.bulge and not self.smooth

    def reversed(self) -> "Arc":
        return self._replace(start=self.end, end=self.start, bulge=-self.bulge)

    def points(self, error: float) -> list[Point]:
        return arc_points(self.start, self.end, self.bulge, error)

    def split(self, points: Iterable[Point]) -> list["Arc"]:
        """At points that lie on it. The pieces of an arc are true arcs."""
        stops = sorted((self._share(point), point) for point in set(points) - {self.start, self.end})
        stops = [(0, self.start), *(stop for stop in stops if 0 < stop[0] < 1), (1, self.end)]
        quarter = math.atan(self.bulge)
        return [
            self._replace(start=start, end=end, bulge=math.tan((last - first) * quarter))
            for (first, start), (last, end) in pairwise(stops)
        ]

    def _share(self, point: Point) -> float:
        """How far along it a point lies. Seen from the arc's end, the stretch up to there spans half its angle."""
        start, end, between = complex(*self.start), complex(*self.end), complex(*point)
        if abs(self.bulge) < 1e-6:
            return ((between - start) / (end - start)).real
        turn = (between - end) / (start - end)
        return abs(math.atan2(turn.imag, turn.real) / (2 * math.atan(self.bulge)))


Chain = list[Arc]


@define
class Drawing:
    place: str  # for messages
    unit: str | None = None  # as the file states it
    pixel: float | None = None  # where it gives no real size: millimetres for each of its units, at so many
    pixels_per_inch: int = 96
    entities: list[Entity] = Factory(list)
    dimensions: list[tuple[str, float]] = Factory(list)  # what each says, and the length that it spans
    warnings: list[str] = Factory(list)
    vertices: int = 0

    def new(self, sort: Sort, pen: Pen, what: str = "") -> Entity:
        self.entities.append(entity := Entity(sort, pen, what))
        return entity

    def add(self, entity: Entity, start: Point, end: Point, bulge: float = 0, smooth: bool = False) -> None:
        self.require_finite(*start, *end, bulge)
        self.vertices += 1
        self.require_within_limits(0, self.vertices)
        if start != end:
            entity.arcs.append(Arc(start, end, bulge, entity, smooth))

    def add_curve(self, entity: Entity, point_at: Callable[[float], Point], stops: Sequence[float]) -> None:
        """As short lines. The curve may have a corner at each of the parameter's `stops`, and at no other value."""
        rough = [point_at(stops[0] + (stops[-1] - stops[0]) * share) for share in (0, 0.2, 0.45, 0.7, 1)]
        self.require_finite(*(number for point in rough for number in point))
        size = max(math.dist(rough[0], point) for point in rough)
        millimetres = self.pixel or (1 if self.unit == "mm" else MILLIMETRES["in"])  # the worst that is likely
        error = max(FLATNESS * size, min(ROUGH * size, FINE / millimetres))
        for (first, last), ends in zip(pairwise(stops), pairwise(map(point_at, stops))):
            for start, end in _flattened(point_at, first, last, *ends, error, 0):
                self.add(entity, start, end, smooth=True)

    def require_finite(self, *numbers: float) -> None:
        if not all(abs(number) < LARGEST_NUMBER for number in numbers):
            raise file_error(self.place, "it has a coordinate that is not finite, or is absurdly large")

    def require_within_limits(self, entities: int, vertices: int) -> None:
        if entities > ENTITIES.most:
            raise file_error(self.place, ENTITIES.refusal(f"it has more than {ENTITIES.most:,} entities"))
        if vertices > VERTICES.most:
            raise file_error(self.place, VERTICES.refusal(f"it has more than {VERTICES.most:,} vertices"))


def where(point: Sequence[float]) -> str:
    return f"({round(point[0], 9) + 0:.6g}, {round(point[1], 9) + 0:.6g})"


def _flattened(
    point_at: Callable[[float], Point], first: float, last: float, start: Point, end: Point, error: float, depth: int
) -> Iterator[tuple[Point, Point]]:
    """The middle of an S lies on its chord, so a whole stretch is also tried at its quarters."""
    half = (first + last) / 2
    middle = point_at(half)
    probes = [middle] if depth > 1 else [middle, point_at((first + half) / 2), point_at((half + last) / 2)]
    if depth == MOST_HALVINGS or all(_distance(probe, start, end) <= error for probe in probes):
        yield start, end
    else:
        yield from _flattened(point_at, first, half, start, middle, error, depth + 1)
        yield from _flattened(point_at, half, last, middle, end, error, depth + 1)


def _distance(point: Point, start: Point, end: Point) -> float:
    offset, line = complex(*point) - complex(*start), complex(*end) - complex(*start)
    share = min(max((offset / line).real, 0), 1) if line else 0
    return abs(offset - share * line)
