"""Draws to scale in a job's own coordinates, with dimensions and labels that fit."""

from collections.abc import Sequence

from cgpack.model.decimals import show
from cgpack.model.space import Ring, Zone
from cgpack.report.colours import STOCK_COLOUR
from cgpack.report.drawing.scene import FAINT, Disc, Path, Point, Scene, Style, Text, rectangle, text_width

STOCK = Style(STOCK_COLOUR, weight=1.2)
BARRED = Style("#444444")
EMPTY = Style(None, FAINT, 0.7, dashed=True)
THIN = Style(None, FAINT, 0.5)
LEFT, TOP, RIGHT, BOTTOM = 30, 8, 10, 30
SMALLEST_LABEL = 6


class Canvas:
    """Its second axis runs up the page."""

    def __init__(self, length: float, width: float, room: Point, corner: Point = (0, 0)) -> None:
        """`corner` has the job's coordinates of its lower left."""
        self.length, self.width, self.corner = length, width, corner
        self.scale = min((room[0] - LEFT - RIGHT) / length, (room[1] - TOP - BOTTOM) / width)
        self.scene = Scene(length * self.scale + LEFT + RIGHT, width * self.scale + TOP + BOTTOM)

    def point(self, x: float, y: float) -> Point:
        return LEFT + (x - self.corner[0]) * self.scale, TOP + (self.width + self.corner[1] - y) * self.scale

    def box(self, x: float, y: float, length: float, width: float, style: Style, item: str = "") -> None:
        self.scene.add(rectangle(*self.point(x, y + width), length * self.scale, width * self.scale, style, item))

    def disc(self, x: float, y: float, diameter: float, style: Style, item: str = "") -> None:
        self.scene.add(Disc(*self.point(x, y), diameter * self.scale / 2, style, item))

    def polygon(self, points: Sequence[Sequence[float]], style: Style, item: str = "") -> None:
        self.scene.add(Path([self.point(x, y) for x, y in points], style, item))

    def with_holes(self, outline: Ring, holes: Sequence[Ring], style: Style, beneath: str | None) -> None:
        self.polygon(outline, style)
        for hole in holes:
            self.polygon(hole, style._replace(fill=beneath))

    def line(self, start: Point, end: Point, style: Style) -> None:
        self.scene.add(Path((self.point(*start), self.point(*end)), style))

    def zone(self, zone: Zone) -> None:
        if zone.diameter:
            self.disc(zone.x, zone.y, zone.diameter, BARRED)
        else:
            x, y = self.corner
            left, bottom = max(zone.x, x), max(zone.y, y)
            right, top = min(zone.x + zone.length, x + self.length), min(zone.y + zone.width, y + self.width)
            self.box(left, bottom, max(right - left, 0), max(top - bottom, 0), BARRED)

    def label(self, centre: Point, room: Point, *lines: str, largest: float = 13) -> None:
        """The first line as large as fits, turned if that helps; further lines only if they fit too.

        Of a part's label that is too long, the item's letter may still fit.
        """
        x, y = self.point(*centre)
        across, down = room[0] * self.scale - 1, room[1] * self.scale
        size = min(largest, across / text_width(lines[0], 1), down * 0.9)
        turned = min(largest, down / text_width(lines[0], 1), across * 0.9)
        if size < SMALLEST_LABEL <= turned:
            self.scene.add(Text(x + turned * 0.36, y, lines[0], turned, "middle", bold=True, upright=False))
        elif size >= SMALLEST_LABEL:
            small = min(size * 0.75, 8.5)
            extra = [line for line in lines[1:] if small >= SMALLEST_LABEL and text_width(line, small) <= across]
            extra = extra[: max(int((down - size) / (small * 1.15)), 0)]
            y += size * 0.36 - len(extra) * small * 0.58
            self.scene.add(Text(x, y, lines[0], size, "middle", bold=True))
            self.scene.add(*(Text(x, y + n * small * 1.15, line, small, "middle") for n, line in enumerate(extra, 1)))
        elif (key := lines[0].rstrip("0123456789")) not in ("", lines[0]):
            self.label(centre, room, key, largest=SMALLEST_LABEL + 1)

    def dimensions(self, along: str, across: str = "", origin: bool = True) -> None:
        """Dimension lines below and on the left, which start at the origin."""
        left, bottom = self.point(*self.corner)
        right, top = self.point(self.corner[0] + self.length, self.corner[1] + self.width)
        self._rule((left, bottom + 10), (right, bottom + 10), (0, 3))
        self.scene.add(Text(max((left + right) / 2, text_width(along, 9) / 2), bottom + 22, along, 9, "middle"))
        if across:
            self._rule((left - 10, bottom), (left - 10, top), (3, 0))
            self.scene.add(Text(left - 15, (top + bottom) / 2, across, 9, "middle", upright=False))
        if any(self.corner):
            words = ", ".join(f"{at:.5g}" for at in self.corner)
            self.scene.add(Text(left, bottom + 22, f"({words})", 7.5, colour=FAINT))
        elif origin:
            self.scene.add(Text(left - 6, bottom + 14, "0", 9, "end", colour=FAINT))

    def _rule(self, start: Point, end: Point, tick: Point) -> None:
        self.scene.add(Path((start, end), THIN))
        self.scene.add(*(Path(((x - tick[0], y - tick[1]), (x + tick[0], y + tick[1])), THIN) for x, y in (start, end)))


def dimension(axis: str, size: float, units: str) -> str:
    return f"{axis}: {show(size)} {units}"
