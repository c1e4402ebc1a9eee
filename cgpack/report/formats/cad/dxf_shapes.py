"""A true shape in a DXF: with the arcs, words and pens of its own drawing, and in the order in which to cut."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from ezdxf.enums import TextEntityAlignment

from cgpack.model.job import Item
from cgpack.model.pens import Colour, colour_name, mirrored_align, rgb
from cgpack.model.plan import Placement
from cgpack.model.space import Stroke
from cgpack.model.text import one_line

ORDER = ("mark", "slit", "hole", "outline")  # once its outline is cut, a part no longer lies still
# The nest's own layers, with their colours. Only the first three are cut or marked with the parts.
LAYERS = {"PARTS": 7, "HOLES": 4, "MARKS": 2, "STOCK": 8, "TEXT": 3, "KEEP_OUT": 1, "COMMON_LINES": 5, "REMNANTS": 40}
SHARED_LAYERS = ("PARTS", "HOLES", "MARKS")
SPARE_COLOURS = (6, *range(30, 250, 20), *range(11, 250))
LONGEST_NAME = 200
_FORBIDDEN = re.compile(r'[<>/\\":;,?*|=`\x00-\x1f\x7f]')


class Pens:
    """The layers and line types of one document. Its own avoid the colours that mean something else in the drawings."""

    def __init__(self, document: Any, items: Sequence[Item]) -> None:
        self._document = document
        self._layers: dict[str, str] = {}
        self._defined: set[str] = set()
        strokes = [stroke for item in items for stroke in item.drawing]
        self._named = {stroke.layer.casefold() for stroke in strokes}
        cut = {_numbered(stroke.colour) for stroke in strokes if stroke.colour and stroke.role != "mark"}
        marked = {_numbered(stroke.colour) for stroke in strokes if stroke.colour} - cut
        spare = (colour for colour in SPARE_COLOURS if colour not in cut | marked)
        barred = dict.fromkeys(LAYERS, cut | marked) | {"PARTS": marked, "HOLES": marked, "MARKS": cut}
        self._colours = {name: next(spare, own) if own in barred[name] else own for name, own in LAYERS.items()}

    def own(self, name: str) -> Any:
        if name not in self._document.layers:
            self._document.layers.add(name, color=self._colours[name])
        return self._document.layers.get(name)

    def of(self, stroke: Stroke, cuts: set[tuple[object, ...]]) -> dict[str, Any]:
        """A mark that looks just like one of its part's `cuts` would be cut through, so it is set apart."""
        is_like_a_cut = stroke.role != "outline" and _look(stroke) in cuts
        if is_like_a_cut and stroke.role == "mark":
            return {"layer": self.own("MARKS").dxf.name, "color": self._colours["MARKS"]}
        if stroke.colour is None:  # it has no drawing, or comes from a plan that kept only layers
            return {"layer": self.own("HOLES").dxf.name if is_like_a_cut else self._layer(stroke.layer, {})}
        attributes: dict[str, Any] = {"color": _numbered(stroke.colour), "linetype": self._line_type(stroke)}
        if isinstance(stroke.colour, str):
            attributes["true_color"] = int(stroke.colour[1:], 16)
        return {"layer": self._layer(stroke.layer, attributes), **attributes}

    def _layer(self, name: str, attributes: dict[str, Any]) -> str:
        """The drawing's own name, unless DXF forbids it or it would mix a part with the sheet."""
        if name not in self._layers:
            legal = _legal(name)
            if legal.upper() in LAYERS and legal.upper() not in SHARED_LAYERS:
                legal = f"PART_{legal}"
            while legal != name and (legal.casefold() in self._named or legal in self._document.layers):
                legal += "_"
            self._layers[name] = legal
            if legal not in self._document.layers:
                self._document.layers.add(legal)
            if legal.casefold() not in self._defined:
                self._defined.add(legal.casefold())
                self._document.layers.get(legal).update_dxf_attribs(attributes)
        return self._layers[name]

    def _line_type(self, stroke: Stroke) -> str:
        if not (stroke.line_type and stroke.dashes):
            return "Continuous"
        name = _legal(stroke.line_type)
        if name not in self._document.linetypes:
            self._document.linetypes.add(name, [sum(map(abs, stroke.dashes)), *stroke.dashes])
        return name


def draw_true_shape(space: Any, pens: Pens, item: Item, part: Placement, roles: Sequence[str] = ORDER) -> None:
    if item.oval and "outline" not in roles:
        return
    if item.oval:
        long, turn = max(item.length, item.width), math.radians(part.angle + (90 if item.width > item.length else 0))
        axis = long / 2 * math.cos(turn), long / 2 * math.sin(turn)
        space.add_ellipse((part.x, part.y), axis, min(item.length, item.width) / long, dxfattribs={"layer": "PARTS"})
        return
    strokes = sorted(item.drawing or _plain_strokes(item), key=lambda stroke: ORDER.index(stroke.role))
    cuts = {_look(each) for each in strokes if each.role == "outline" or (each.role == "hole" and each.colour)}
    for stroke in (stroke for stroke in strokes if stroke.role in roles):
        points, pen = _placed(stroke, part), pens.of(stroke, cuts)
        (x, y, _), (u, v, _) = points[:2]
        if stroke.text:
            align = mirrored_align(stroke.align) if part.mirrored else stroke.align
            angle = math.degrees(math.atan2(v - y, u - x)) + (180 if part.mirrored else 0)
            text = space.add_text(
                dxf_text(stroke.text), height=math.hypot(u - x, v - y), rotation=angle, dxfattribs=pen
            )
            text.dxf.width = stroke.stretch
            text.set_placement((x, y), align=TextEntityAlignment[align.upper().replace(" ", "_").replace("TRE", "TER")])
        elif len(points) == 2 and (x, y) == (u, v):
            space.add_point((x, y), pen)
        elif stroke.closed and len(points) == 2 and points[0][2] == points[1][2] in (1, -1):
            space.add_circle(((x + u) / 2, (y + v) / 2), math.hypot(u - x, v - y) / 2, pen)
        else:
            space.add_lwpolyline(points, "xyb", close=stroke.closed, dxfattribs=pen)


def colours_of_both(items: Iterable[Item]) -> list[str]:
    """The colours that some mark and some cut have, on different layers or in different parts."""
    cut, marked = set[Colour](), set[Colour]()
    for item in items:
        cuts = {_look(stroke) for stroke in item.drawing if stroke.role != "mark"}
        cut |= {stroke.colour for stroke in item.drawing if stroke.role != "mark" and stroke.colour}
        marked |= {stroke.colour for stroke in item.drawing if stroke.colour and _look(stroke) not in cuts}
    return sorted(map(colour_name, cut & marked))


def dxf_text(words: str) -> str:
    plain = one_line(words).replace("^", "^ ").replace("%%", "%%%%%%")  # both are control codes in DXF
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", plain[:240])  # so is \U+0041, unless its backslash is spelt out


def _look(stroke: Stroke) -> tuple[object, ...]:
    return stroke.layer.casefold(), stroke.colour, stroke.line_type


def _legal(name: str) -> str:
    return _FORBIDDEN.sub("_", one_line(name))[:LONGEST_NAME].strip() or "_"


@cache
def _numbered(colour: Colour) -> int:
    """The nearest, for programs that know only numbered colours."""
    if isinstance(colour, int):
        return colour
    return min(range(1, 256), key=lambda number: math.dist(rgb(number), rgb(colour)))


def _plain_strokes(item: Item) -> list[Stroke]:
    if item.diameter:
        circles = {"outline": item.diameter / 2, "hole": item.inner_diameter / 2}
        return [Stroke(role, "PARTS", ((-r, 0, 1), (r, 0, 1)), True) for role, r in circles.items() if r]
    outline = item.outline or ((0, 0), (item.length, 0), (item.length, item.width), (0, item.width))
    rings = [("outline", outline), *(("hole", hole) for hole in item.holes)]
    return [Stroke(role, "PARTS", tuple((x, y, 0) for x, y in ring), True) for role, ring in rings]


def _placed(stroke: Stroke, part: Placement) -> list[tuple[float, float, float]]:
    cos, sin, flip = math.cos(math.radians(part.angle)), math.sin(math.radians(part.angle)), -1 if part.mirrored else 1
    return [
        (part.x + flip * x * cos - y * sin, part.y + flip * x * sin + y * cos, flip * bulge)
        for x, y, bulge in stroke.points
    ]
