"""Views of bars, of sheets and layers from above, and of a stack of layers from the side."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from cgpack.kinds.kind import Outline
from cgpack.kinds.sheets.common_lines import CommonLine
from cgpack.model.decimals import show
from cgpack.model.job import Stock
from cgpack.model.plan import Cut, Pattern, Placement, Remnant
from cgpack.report.drawing.canvas import EMPTY, SMALLEST_LABEL, STOCK, THIN, Canvas, dimension
from cgpack.report.drawing.scene import FAINT, INK, Disc, Path, Point, Scene, Style, Text, rectangle, text_width
from cgpack.report.legend import Entry

CUT_LINE = Style(None, "#b00020", 0.9, dashed=True)
COMMON_LINE = Style(None, "#b00020", 1.1)
PAPER = "#ffffff"
KEPT = Style("#e3f1df", FAINT, 0.8, dashed=True)
MOST_CUTS_NUMBERED = 45  # more would hide the parts
DOT, DOT_PLACES = 4.8, (0.2, 0.8, 0.35, 0.65, 0.1, 0.9, 0.5, 0.04, 0.96)  # its radius; and shares of the cut's length


class Mark(NamedTuple):
    """A placement as a report shows it."""

    label: str
    part: Placement
    entry: Entry
    hosts: bool = False  # other parts lie in its bore

    @property
    def outline(self) -> Outline:
        return self.entry.kind.outline(self.entry.item, self.part)

    @property
    def height(self) -> float:
        return self.entry.item.height_of(self.part.holds)


def bar_view(stock: Stock, marks: Sequence[Mark], units: str, room: Point) -> Scene:
    """Only the length is to scale."""
    thickness = stock.length * 44 / room[0]
    canvas = Canvas(stock.length, thickness, room)
    canvas.box(0, 0, stock.length, thickness, STOCK)
    for mark in marks:
        length = mark.entry.item.length
        canvas.box(mark.part.x, 0, length, thickness, Style(mark.entry.colour), mark.entry.key)
        canvas.label((mark.part.x + length / 2, thickness / 2), (length, thickness), *_lines(mark))
    canvas.dimensions(dimension("width" if stock.run else "x", stock.length, units))
    return canvas.scene


def top_view(
    stock: Stock, marks: Sequence[Mark], empty: Sequence[Mark], units: str, room: Point, kept: Sequence[Remnant] = ()
) -> Canvas:
    canvas = Canvas(stock.sides[0], stock.sides[1], room, stock.corner)
    if stock.diameter:
        canvas.box(0, 0, stock.diameter, stock.diameter, Style(None, "#bbbbbb", 0.4))
    draw_stock(canvas, stock, STOCK)
    for remnant in kept:
        canvas.with_holes(remnant.outline, remnant.holes, KEPT, STOCK.fill)
    for hole in stock.holes if kept else ():
        canvas.polygon(hole, STOCK._replace(fill=PAPER))
    for zone in stock.keep_out:
        canvas.zone(zone)
    for mark in empty:
        centre, inside = draw_outline(canvas, mark, EMPTY)
        canvas.label(centre, inside, "empty", largest=8)
    _draw_parts(canvas, marks)
    length, width = (float(f"{side:.5g}") if stock.outline else side for side in stock.sides[:2])
    canvas.dimensions(dimension("x", length, units), dimension("y", width, units))
    return canvas


def coil_view(stock: Stock, pattern: Pattern, marks: Sequence[Mark], units: str, room: Point) -> Scene:
    """One stroke in colour, and the next ones in outline."""
    stock = evolve(stock, width=stock.width or pattern.coil_width)
    start = min(mark.outline.left - mark.outline.radius for mark in marks)
    end = max(mark.outline.right + mark.outline.radius for mark in marks)
    later = min(pattern.count - 1, max(3, math.ceil(stock.width / pattern.pitch)), 12)
    shift = max(-start, 0)
    canvas = Canvas(max(shift + end + later * pattern.pitch, pattern.pitch), stock.width, room)
    canvas.box(0, 0, canvas.length, stock.width, Style(STOCK.fill, None))
    for edge in (0, stock.width):
        canvas.line((0, edge), (canvas.length, edge), STOCK)
    for stroke in range(later, -1, -1):
        moved = [m._replace(part=evolve(m.part, x=m.part.x + shift + stroke * pattern.pitch)) for m in marks]
        if stroke:
            for mark in moved:
                draw_outline(canvas, mark, THIN)
    _draw_parts(canvas, moved)
    canvas.length = pattern.pitch
    canvas.dimensions(dimension("pitch", pattern.pitch, units), dimension("y", stock.width, units))
    return canvas.scene


def side_view(stock: Stock, layers: Sequence[Sequence[Mark]], units: str, room: Point) -> Scene:
    canvas = Canvas(stock.sides[0], stock.height, (room[0] - 70, room[1]))
    canvas.box(0, 0, stock.sides[0], stock.height, STOCK)
    for number, marks in enumerate(layers, 1):
        z, height = marks[0].part.z, max(mark.height for mark in marks)
        for mark in sorted(marks, key=lambda mark: mark.outline.radius - mark.outline.bottom):
            left, _, right, _, radius = mark.outline
            entry, length = mark.entry, right - left + 2 * radius
            canvas.box(left - radius, z, length, mark.height, Style(entry.colour), entry.key)
        canvas.line((0, z), (stock.sides[0], z), Style(weight=1.2))
        x, y = canvas.point(stock.sides[0], z + height / 2)
        if (size := min(8, height * canvas.scale)) >= SMALLEST_LABEL:
            canvas.scene.add(Text(x + 4, y + size * 0.36, f"{number}: z = {show(z)}", size))
    canvas.dimensions(dimension("x", stock.sides[0], units), dimension("z", stock.height, units))
    canvas.scene.width += 70
    return canvas.scene


def draw_stock(canvas: Canvas, stock: Stock, style: Style) -> None:
    if stock.outline:
        canvas.with_holes(stock.outline, stock.holes, style, style.fill and PAPER)
    elif stock.diameter:
        canvas.disc(stock.diameter / 2, stock.diameter / 2, stock.diameter, style)
    else:
        canvas.box(0, 0, stock.length, stock.width, style)


def label_end_strip(canvas: Canvas, length: float, word: str) -> None:
    left, bottom = canvas.corner
    centre = left + canvas.length - length / 2, bottom + canvas.width / 2
    canvas.label(centre, (length, canvas.width), word, show(round(length, 2)), largest=9)


def label_remnant(canvas: Canvas, stock: Stock, remnant: Remnant, lines: Sequence[str], is_cut_free: bool) -> None:
    """A saw's own cuts free its remnants. Any other machine needs a cut for that."""
    from cgpack.kinds.sheets.remnants import freeing_cuts, label_place  # it loads shapely

    for cut in freeing_cuts(stock, remnant) if is_cut_free else ():
        canvas.scene.add(Path([canvas.point(*point) for point in cut], CUT_LINE, closed=False))
    x, y, radius = label_place(remnant)
    canvas.label((x, y), (1.9 * radius, 1.4 * radius), *lines, largest=9)


def draw_common_lines(canvas: Canvas, lines: Sequence[CommonLine]) -> None:
    for line in lines:
        canvas.line(line.start, line.end, COMMON_LINE)


def draw_cuts(canvas: Canvas, cuts: Sequence[Cut]) -> None:
    """Where there are too many to number, those of the first stage are. One with no room clear of labels has none."""
    for cut in cuts:
        canvas.line((cut.x1, cut.y1), (cut.x2, cut.y2), CUT_LINE)
    taken = [_box_of(shape) for shape in canvas.scene.shapes if isinstance(shape, Text)]
    numbered = [(n, cut) for n, cut in enumerate(cuts, 1) if len(cuts) <= MOST_CUTS_NUMBERED or cut.stage == 1]
    for number, cut in numbered[:MOST_CUTS_NUMBERED]:
        places = (canvas.point(cut.x1 + s * (cut.x2 - cut.x1), cut.y1 + s * (cut.y2 - cut.y1)) for s in DOT_PLACES)
        for x, y in places:
            if not any(x + DOT > a and y + DOT > b and x - DOT < c and y - DOT < d for a, b, c, d in taken):
                taken.append((x - DOT, y - DOT, x + DOT, y + DOT))
                canvas.scene.add(Disc(x, y, DOT, Style(INK, None)))
                canvas.scene.add(Text(x, y + 2.1, str(number), 6, "middle", True, "#ffffff"))
                break


def _box_of(text: Text) -> tuple[float, float, float, float]:
    """Of a centred text."""
    half, rise, drop = text_width(text.words, text.size) / 2, 0.8 * text.size, 0.25 * text.size
    if text.upright:
        return text.x - half, text.y - rise, text.x + half, text.y + drop
    return text.x - rise, text.y - half, text.x + drop, text.y + half


def _draw_parts(canvas: Canvas, marks: Sequence[Mark]) -> None:
    labels = []
    for mark in sorted(marks, key=_hosts_first):
        item, part = mark.entry.item, mark.part
        centre, inside = draw_outline(canvas, mark, Style(mark.entry.colour), mark.entry.key)
        if item.inner_diameter and not mark.entry.kind.drawn:
            canvas.disc(part.x, part.y, item.inner_diameter, Style("#ffffff", weight=0.5))
        if mark.hosts:
            labels.append((mark, part.y + (item.diameter + item.inner_diameter) / 4))
        else:
            canvas.label(centre, inside, *_lines(mark))
    for mark, y in labels:
        _tag(canvas, mark, y)


def _hosts_first(mark: Mark) -> float:
    entry = mark.entry
    return -entry.kind.size(entry.item) if entry.kind.drawn else -entry.item.diameter


def _tag(canvas: Canvas, mark: Mark, y: float) -> None:
    """A ring with parts inside has no free middle, so its label sits on its wall."""
    size = min(7.5, mark.entry.item.diameter * canvas.scale / 4.5)
    if size >= SMALLEST_LABEL:
        half, (x, top) = 0.36 * size * len(mark.label) + 1, canvas.point(mark.part.x, y)
        style = Style(mark.entry.colour, weight=0.3)
        canvas.scene.add(rectangle(x - half, top - size / 2, 2 * half, size, style, mark.entry.key))
        canvas.scene.add(Text(x, top + size * 0.36, mark.label, size, "middle", True))


def draw_outline(canvas: Canvas, mark: Mark, style: Style, key: str = "") -> tuple[Point, Point]:
    """Draws a part, and returns its centre and the room for a label."""
    part, diameter = mark.part, 2 * mark.outline.radius
    if shape := mark.entry.kind.silhouette(mark.entry.item, part):
        canvas.polygon(shape.outline, style, key)
        for hole in shape.holes:
            canvas.polygon(hole, style._replace(fill=style.fill and "#ffffff", weight=0.5))
        return (shape.middle[0], shape.middle[1]), (1.8 * shape.radius, 1.4 * shape.radius)
    if diameter:
        canvas.disc(part.x, part.y, diameter, style, key)
        return (part.x, part.y), (diameter * 0.82, diameter * 0.62)
    canvas.box(part.x, part.y, part.length, part.width, style, key)
    return (part.x + part.length / 2, part.y + part.width / 2), (part.length, part.width)


def _lines(mark: Mark) -> list[str]:
    part = mark.part
    size = f"{show(part.length)} × {show(part.width)}" if part.width else mark.entry.size
    return [mark.label, *([f"{part.holds} pcs"] if mark.entry.item.per_stack > 1 else []), size]
