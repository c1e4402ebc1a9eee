"""Views of boxes: the whole load in isometric projection, and each step of loading from above."""

import math
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from attrs import evolve

from cgpack.model.arrays import Floats
from cgpack.model.decimals import show
from cgpack.model.job import Stock
from cgpack.report.drawing.canvas import LEFT, RIGHT, SMALLEST_LABEL, STOCK, THIN, Canvas, dimension
from cgpack.report.drawing.flat_views import Mark
from cgpack.report.drawing.scene import FAINT, Path, Point, Scene, Style, Text, text_width

ALREADY_THERE = Style("#e2e2e2", "#b0b0b0", 0.4)
COSINE = math.sqrt(3) / 2
BORDER = 26
MOST_SORTED = 3000


def isometric_view(stock: Stock, marks: Sequence[Mark], units: str, room: Point) -> Scene:
    """Seen from above the front right corner; the origin is on the left."""
    length, width, height = stock.sides
    across, down = (length + width) * COSINE, height + (length + width) / 2
    scale = min((room[0] - 2 * BORDER) / across, (room[1] - BORDER) / down)
    scene = Scene(across * scale + 2 * BORDER, down * scale + BORDER)

    def point(x: float, y: float, z: float) -> Point:
        return BORDER + (x + y) * COSINE * scale, 6 + (height - z + (width + x - y) / 2) * scale

    def face(low: Sequence[float], high: Sequence[float], axis: int, at: float, style: Style, key: str = "") -> None:
        u, v = (k for k in range(3) if k != axis)
        corners = [{axis: at, u: a[u], v: b[v]} for a, b in ((low, low), (high, low), (high, high), (low, high))]
        scene.add(Path([point(corner[0], corner[1], corner[2]) for corner in corners], style, key))

    for axis, at in ((0, 0), (1, width), (2, 0)):
        face((0, 0, 0), stock.sides, axis, at, STOCK if axis == 2 else THIN)
    lows = np.array([(m.part.x, m.part.y, m.part.z) for m in marks], float).reshape(-1, 3)
    highs = lows + np.array([(m.part.length, m.part.width, m.part.height) for m in marks]).reshape(-1, 3)
    for index in _back_to_front(lows, highs):
        low, high, entry = lows[index].tolist(), highs[index].tolist(), marks[index].entry
        for axis, at, shade in ((2, high[2], 1), (1, low[1], 0.88), (0, high[0], 0.74)):
            face(low, high, axis, at, Style(_darker(entry.colour, shade), weight=0.5), entry.key)
    x, y = point(length / 2, 0, 0)
    right, below = point(length, width / 2, 0)
    left, middle = point(0, 0, height / 2)
    scene.add(
        Text(max(x - 4, 70), y + 16, dimension("x", length, units), 9, "end"),
        Text(min(right + 4, scene.width - 70), below + 16, dimension("y", width, units), 9),
        Text(left - 8, middle, dimension("z", height, units), 9, "middle", upright=False),
        Text(left - 3, point(0, 0, 0)[1] + 9, "0", 9, "end", colour=FAINT),
    )
    return scene


def step_views(
    stock: Stock, earlier: Sequence[Mark], marks: Sequence[Mark], units: str, room: Point
) -> Iterator[Scene]:
    """One view; or several stretches of the length, where that makes the labels large enough to read."""
    needed = max(_least_scale(mark) for mark in marks)
    stretch = min(max((room[0] - LEFT - RIGHT) / needed, stock.width * room[0] / room[1]), stock.length)
    waiting = sorted(marks, key=lambda mark: mark.part.x)
    while waiting:
        start = max(min(waiting[0].part.x, stock.length - stretch), 0)
        end = max(start + stretch, waiting[0].part.x + waiting[0].part.length)
        within = [mark.part.x + mark.part.length <= end + 1e-6 for mark in waiting]
        yield _stretch_view(stock, earlier, list(compress(waiting, within)), (start, end), units, room)
        waiting = [mark for mark, is_within in zip(waiting, within) if not is_within]


def _least_scale(mark: Mark) -> float:
    narrow, long = sorted((mark.part.length, mark.part.width))
    return 1.05 * max((text_width(mark.label, SMALLEST_LABEL) + 1) / long, (SMALLEST_LABEL / 0.9 + 1) / narrow)


def _stretch_view(
    stock: Stock, earlier: Sequence[Mark], marks: Sequence[Mark], span: Point, units: str, room: Point
) -> Scene:
    start, end = span
    canvas = Canvas(end - start, stock.width, room)
    canvas.box(0, 0, end - start, stock.width, STOCK)
    for zone in stock.keep_out:
        if start < zone.x + zone.length + zone.diameter / 2 and zone.x - zone.diameter / 2 < end:
            canvas.zone(evolve(zone, x=zone.x - start))
    for _, part, _, _ in earlier:
        left, right = max(part.x, start), min(part.x + part.length, end)
        if left < right:
            canvas.box(left - start, part.y, right - left, part.width, ALREADY_THERE)
    for label, part, entry, _ in marks:
        canvas.box(part.x - start, part.y, part.length, part.width, Style(entry.colour), entry.key)
        centre = part.x - start + part.length / 2, part.y + part.width / 2
        canvas.label(centre, (part.length, part.width), label, f"z = {show(part.z)}", f"{show(part.height)} high")
    whole = end - start >= stock.length
    along = dimension("x", stock.length, units) if whole else f"x: from {start:.5g} to {end:.5g} {units}"
    canvas.dimensions(along, dimension("y", stock.width, units), origin=not start)
    return canvas.scene


def _back_to_front(lows: Floats, highs: Floats) -> list[int]:
    """An order in which each box is painted after those that it hides."""
    if len(lows) > MOST_SORTED:
        return list(np.lexsort((lows[:, 0], -lows[:, 1], lows[:, 2])).tolist())
    near = np.column_stack([highs[:, 0], -lows[:, 1], highs[:, 2]])
    far = np.column_stack([lows[:, 0], -highs[:, 1], lows[:, 2]])
    behind = np.asarray((near[:, None] <= far[None] + 1e-6).any(axis=2))
    for u, v in ((0, 1), (0, 2), (1, 2)):  # only boxes whose outlines overlap on the page need an order
        start, end = far[:, u] - near[:, v], near[:, u] - far[:, v]
        behind &= (start[:, None] < end[None] - 1e-6) & (start[None] < end[:, None] - 1e-6)
    waiting, order = behind.sum(axis=0).astype(float), []
    for _ in lows:
        order.append(index := int(waiting.argmin()))
        waiting -= behind[index]
        waiting[index] = np.inf
    return order


def _darker(colour: str, shade: float) -> str:
    return "#" + "".join(f"{round(int(colour[at : at + 2], 16) * shade):02x}" for at in (1, 3, 5))
