"""The geometry of an SVG's elements: lengths, viewports and paths."""

import math
import re
from functools import partial
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

import svgelements
from svgelements import Matrix

from cgpack.files.drawings.curves import LEAST_FOR_A_CURVE, Drawing, Entity
from cgpack.files.drawings.formats.svg_styles import tag_of
from cgpack.model.arcs import Point
from cgpack.model.limits import VERTICES

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
PIXELS = {"": 1, "px": 1, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96, "pt": 96 / 72, "pc": 16, "q": 96 / 101.6}
PIXELS |= {"em": 16, "rem": 16, "ex": 8}  # at the usual size of a font
NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_LENGTH = re.compile(rf"\s*({NUMBER.pattern})\s*(%|[a-zA-Z]*)")
_COMMAND = re.compile(r"([MmLlHhVvCcSsQqTtAa])([^MmLlHhVvCcSsQqTtAa]*)")
_ARGUMENTS = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 7}
_ACROSS, _DOWN = ("x", "x1", "x2", "cx", "rx", "width"), ("y", "y1", "y2", "cy", "ry", "height")


def number_and_unit(text: str | None) -> tuple[float, str] | None:
    found = _LENGTH.match(text or "")
    return (float(found[1]), found[2].lower()) if found else None


def pixels(text: str | None, whole: float, default: float = 0) -> float:
    """`whole` is what 100% comes to."""
    number, unit = number_and_unit(text) or (default, "")
    if unit != "%" and unit not in PIXELS:
        raise ValueError(f"the unit of {text!r} is not known")
    return number * (whole / 100 if unit == "%" else PIXELS[unit])


def length(element: Element, key: str, viewport: Point, default: float = 0) -> float:
    whole = viewport[0] if key in _ACROSS else viewport[1] if key in _DOWN else math.hypot(*viewport) / math.sqrt(2)
    return pixels(element.get(key), whole, default)


def view_box(element: Element) -> list[float] | None:
    box = [float(number) for number in NUMBER.findall(element.get("viewBox", ""))]
    return box if len(box) == 4 and min(box[2:]) > 0 else None


def fitted(element: Element, size: Point) -> tuple[Matrix, Point]:
    """What fits its viewBox into a viewport of that size; and the size that percentages then refer to."""
    if not (box := view_box(element)):
        return Matrix(), size
    aspect = element.get("preserveAspectRatio", "")
    scales = [size[0] / box[2], size[1] / box[3]]
    if "none" not in aspect:
        scales = [max(scales) if "slice" in aspect else min(scales)] * 2
    shifts = []
    for axis, letter in enumerate("xY"):
        share = 0 if f"{letter}Min" in aspect else 1 if f"{letter}Max" in aspect else 0.5
        shifts.append(share * (size[axis] - box[axis + 2] * scales[axis]) - box[axis] * scales[axis])
    return Matrix(scales[0], 0, 0, scales[1], *shifts), (box[2], box[3])


def least_vertices(element: Element) -> int:
    """Quickly, without parsing its path. Counting stops soon after the limit."""
    data, count = element.get("d") or f"M{element.get('points', '')}", 0
    for command in _COMMAND.finditer(data):
        each = _ARGUMENTS[command[1].lower()]
        numbers = sum(1 for _ in zip(range(each * (VERTICES.most + 2)), NUMBER.finditer(command[2])))
        segments = max(numbers // each - 1, 0) if command[1] in "Mm" else numbers // each
        count += segments * (LEAST_FOR_A_CURVE if command[1] in "CcSsQqTt" else 1)
        if count > VERTICES.most:
            break
    return count


def segments_of(element: Element, viewport: Point) -> list[Any]:
    tag, get = tag_of(element), partial(length, element, viewport=viewport)
    if tag == "path":
        return list(svgelements.Path(element.get("d", "")))
    if tag in ("polyline", "polygon"):
        numbers = NUMBER.findall(element.get("points", ""))
        corners = " ".join(f"{x},{y}" for x, y in zip(numbers[::2], numbers[1::2]))
        return list(svgelements.Path(f"M{corners}{'Z' if tag == 'polygon' else ''}")) if corners else []
    if tag == "line":
        return [svgelements.Line((get("x1"), get("y1")), (get("x2"), get("y2")))]
    across, down = (
        (get("r"), get("r")) if tag == "circle" else (get("rx", default=get("ry")), get("ry", default=get("rx")))
    )
    if tag == "rect":
        return _rectangle(get("x"), get("y"), get("width"), get("height"), across, down)
    x, y, half = get("cx"), get("cy"), f"A{across},{down} 0 0 1"
    path = f"M{x + across},{y} {half} {x - across},{y} {half} {x + across},{y}"
    return list(svgelements.Path(path)) if min(across, down) > 0 else []


def _rectangle(x: float, y: float, width: float, height: float, across: float, down: float) -> list[Any]:
    if min(width, height) <= 0:
        return []
    across, down = (min(across, width / 2), min(down, height / 2)) if min(across, down) > 0 else (0, 0)
    right, bottom, corner = x + width, y + height, f"A{across},{down} 0 0 1" if across else "L"
    path = f"M{x + across},{y} H{right - across} {corner} {right},{y + down} V{bottom - down} {corner} "
    path += (
        f"{right - across},{bottom} H{x + across} {corner} {x},{bottom - down} V{y + down} {corner} {x + across},{y}"
    )
    return list(svgelements.Path(path))


def draw(segments: list[Any], matrix: Matrix, closes: bool, drawing: Drawing, entity: Entity) -> None:
    """With `closes`, each stretch is closed by a line, as the edge of a fill is."""
    first = last = None
    for segment in [*segments, svgelements.Move()]:
        if not isinstance(segment, svgelements.Move) and segment.start is not None:
            first, last = first or moved(segment.start, matrix), moved(segment.end, matrix)
            _add(segment, matrix, drawing, entity)
        elif first and last:
            drawing.add(entity, last, first if closes else last)
            first = None


def moved(point: Any, matrix: Matrix) -> Point:
    x, y = float(point[0]), float(point[1])
    return matrix.a * x + matrix.c * y + matrix.e, matrix.b * x + matrix.d * y + matrix.f


def _add(segment: Any, matrix: Matrix, drawing: Drawing, entity: Entity) -> None:
    """Points are transformed one by one, since the library misplaces an arc that is skewed."""
    across, along = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    skew = abs(matrix.a * matrix.c + matrix.b * matrix.d)
    keeps_arcs = math.isclose(across, along, rel_tol=1e-6) and skew < 1e-6 * across * along
    start, end = moved(segment.start, matrix), moved(segment.end, matrix)
    is_arc = isinstance(segment, svgelements.Arc)
    if isinstance(segment, svgelements.Linear) or (is_arc and not segment.sweep):
        drawing.add(entity, start, end)
    elif is_arc and keeps_arcs and math.isclose(segment.rx, segment.ry, rel_tol=1e-7) and start != end:
        flip = math.copysign(1, matrix.determinant)
        is_half = math.isclose(abs(segment.sweep), math.pi, rel_tol=1e-7)  # so that a circle stays one
        drawing.add(
            entity, start, end, flip * (math.copysign(1, segment.sweep) if is_half else math.tan(segment.sweep / 4))
        )
    elif is_arc:
        centre, *axes = (complex(*moved(point, matrix)) for point in (segment.center, segment.prx, segment.pry))
        first = segment.get_start_t()
        drawing.add_curve(entity, partial(_on_ellipse, centre, axes), (first, first + segment.sweep))
    else:
        corners = [complex(*moved(point, matrix)) for point in segment]
        drawing.add_curve(entity, partial(_on_bezier, corners), (0, 1))


def _on_ellipse(centre: complex, axes: list[complex], turn: float) -> Point:
    point = centre + (axes[0] - centre) * math.cos(turn) + (axes[1] - centre) * math.sin(turn)
    return point.real, point.imag


def _on_bezier(corners: list[complex], share: float) -> Point:
    """By de Casteljau's algorithm."""
    while len(corners) > 1:
        corners = [a * (1 - share) + b * share for a, b in pairwise(corners)]
    return corners[0].real, corners[0].imag
