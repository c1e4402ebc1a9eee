"""What a browser paints of an SVG, with y turned to run upward. Images and links to other files are never followed."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring

import shapely
from svgelements import Color, Matrix

from cgpack.errors import InputError, file_error
from cgpack.files.drawings.curves import Drawing, Entity, Lettering, Pen, where
from cgpack.files.drawings.formats import svg_shapes as shapes
from cgpack.files.drawings.formats.svg_styles import INHERITED, Style, Styles, tag_of
from cgpack.files.drawings.roles import cuts_nothing, names_a_role
from cgpack.files.text import MARKS, read_bytes
from cgpack.model.arcs import Point
from cgpack.model.limits import BLOCK_DEPTH
from cgpack.model.pens import BLACK, colour_of

MM_PER_PIXEL = 25.4 / 96
REAL_UNITS = ("mm", "cm", "in", "pt", "pc", "q")
CAPITALS = 0.7  # of a font's size: the height of its letters
GROUPS = ("g", "a", "switch", "svg")
NOTES = {"image": "a picture", "foreignObject": "a picture", "flowRoot": "text"}
ANCHORS = {"middle": "centre", "end": "right"}
WHITE = "#ffffff"
_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"


class _Setting(NamedTuple):
    """What an element takes from those around it."""

    matrix: Matrix
    viewport: Point
    style: Style = INHERITED
    layer: str = "0"
    is_hidden: bool = False
    clips: tuple[Any, ...] = ()  # the boxes of its clipping paths and masks


class _Shape(NamedTuple):
    entity: Entity
    stroke: str | None
    fill: str | None
    is_whole_page: bool  # by its own words


def read_svg(path: Path) -> Drawing:
    """A stated size in a real unit makes it mm. Otherwise its numbers stay, and are presumed to be pixels."""
    data, drawing = read_bytes(path), Drawing(str(path))
    try:
        text = _decoded(data)
        if re.search(r"<!ENTITY\s+(%|\S+\s+(SYSTEM|PUBLIC|[\"'][^\"']*&))", text):
            raise ValueError("it declares entities that refer to others, or to files")
        drawing.require_within_limits(text.count("<") - text.count("</") - text.count("<!") - text.count("<?"), 0)
        if "Adobe Illustrator" in text[:1000]:
            drawing.pixels_per_inch = 72
        _Reader(fromstring(text), drawing).read()
    except InputError:
        raise
    except RecursionError:
        raise file_error(path, BLOCK_DEPTH.refusal("its groups are nested too deeply")) from None
    except Exception as error:  # a damaged file can fail in any layer of the libraries
        raise file_error(path, f"not a readable SVG: {error}") from None
    return drawing


def _decoded(data: bytes) -> str:
    """The XML parser itself knows no encoding with several bytes to a letter, but for Unicode's."""
    stated = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data)
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    encoding = marked or (stated[1].decode() if stated and not stated[1].lower().startswith(b"utf") else "utf-8")
    return re.sub(r"^\s*(<\?xml\s[^>]*>)?", "", data.decode(encoding, "replace"))


class _Reader:
    def __init__(self, root: Element, drawing: Drawing) -> None:
        if tag_of(root) != "svg":
            raise ValueError("it does not begin with <svg>")
        self._root, self._drawing = root, drawing
        self._named = {f"#{element.get('id')}": element for element in reversed(list(root.iter()))}
        self._counts: dict[tuple[Element, int], tuple[int, int]] = {}
        self._require_within_limits(root, 0)
        self._top = set(root)
        self._styles = Styles(root)
        self._shapes: list[_Shape] = []

    def read(self) -> None:
        matrix, viewport, page = self._page()
        style = self._styles.of(self._root, INHERITED)
        setting = _Setting(Matrix(style.get("transform", "")) * matrix, viewport, style)
        for child in self._root:
            self._read(child, setting)
        _hide_what_is_not_seen(self._shapes, page, self._drawing)

    def _page(self) -> tuple[Matrix, Point, Any]:
        """Also settles the drawing's unit. Where there is no size, the page has no edge."""
        root, box = self._root, shapes.view_box(self._root)
        stated = [shapes.number_and_unit(root.get(key)) or (0, "") for key in ("width", "height")]
        sides = [0 if unit == "%" else shapes.pixels(f"{number}{unit}", 0) for number, unit in stated]
        zoom = (sides[0] / box[2] or sides[1] / box[3] or 1) if box else 1
        size = sides[0] or (box[2] * zoom if box else 0), sides[1] or (box[3] * zoom if box else 0)
        matrix, viewport = shapes.fitted(root, size)
        if any(unit in REAL_UNITS for _, unit in stated):
            self._drawing.unit, scale = "mm", MM_PER_PIXEL
        else:
            self._drawing.pixel, scale = matrix.a * 25.4 / self._drawing.pixels_per_inch, 1 / matrix.a
        page = shapely.box(0, -size[1] * scale, size[0] * scale, 0) if min(size) > 0 else None
        return matrix * Matrix.scale(scale, -scale), viewport, page

    def _require_within_limits(self, element: Element, depth: int) -> tuple[int, int]:
        """Counts the elements and the vertices that the clones would spell out, before any is."""
        if depth > BLOCK_DEPTH.most:
            raise file_error(self._drawing.place, BLOCK_DEPTH.refusal("its clones are nested too deeply"))
        if (element, depth) not in self._counts:
            entities, vertices = 1, shapes.least_vertices(element)
            inner = [(child, depth) for child in element]
            if tag_of(element) == "use":
                inner.append((self._original(element), depth + 1))
            for child, child_depth in inner:
                counts = self._require_within_limits(child, child_depth)
                entities += counts[0]
                vertices += 0 if tag_of(child) == "defs" else counts[1]
                self._drawing.require_within_limits(entities, vertices)
            self._counts[element, depth] = entities, vertices
        return self._counts[element, depth]

    def _original(self, clone: Element) -> Element:
        link = next((value.strip() for key, value in clone.items() if key.endswith("href")), "")
        if link not in self._named:
            raise file_error(self._drawing.place, f"it uses {link[:60]!r}, which is not in the file")
        return self._named[link]

    def _read(self, element: Element, outer: _Setting, clone: Element | None = None) -> None:
        tag, setting = tag_of(element), self._setting(element, outer)
        if tag == "svg" or (tag == "symbol" and clone is not None):
            setting = _in_viewport(element, clone, setting)
        if tag in GROUPS or (tag == "symbol" and clone is not None):
            for child in _chosen(element) if tag == "switch" else element:
                self._read(child, setting)
        elif tag == "use":
            shift = Matrix.translate(*(shapes.length(element, key, setting.viewport) for key in "xy"))
            self._read(self._original(element), setting._replace(matrix=shift * setting.matrix), element)
        elif tag in (*shapes.SHAPES, "text", *NOTES):
            self._entity(element, setting)

    def _setting(self, element: Element, outer: _Setting) -> _Setting:
        style = self._styles.of(element, outer.style)
        is_hidden = outer.is_hidden or style.get("display") == "none" or _is_zero(style.get("opacity"))
        matrix = Matrix(style["transform"]) * outer.matrix if "transform" in style else outer.matrix
        layer = _layer(element, outer.layer, element in self._top)
        setting = _Setting(matrix, outer.viewport, style, layer, is_hidden)
        links = (re.search(r"#[^\"')]+", style.get(key, "")) for key in ("clip-path", "mask"))
        clips = [self._named[link[0]] for link in links if link and link[0] in self._named]
        return setting._replace(clips=(*outer.clips, *(self._box_of(clip, setting) for clip in clips)))

    def _box_of(self, clip: Element, setting: _Setting) -> Any:
        scratch = Drawing(self._drawing.place)
        for child in clip:
            matrix = Matrix(child.get("transform", "")) * Matrix(clip.get("transform", "")) * setting.matrix
            shape = self._original(child) if tag_of(child) == "use" else child
            if tag_of(shape) in shapes.SHAPES:
                shapes.draw(
                    shapes.segments_of(shape, setting.viewport), matrix, True, scratch, scratch.new("line", Pen())
                )
        return shapely.union_all([_box(entity) for entity in scratch.entities if entity.arcs])

    def _entity(self, element: Element, setting: _Setting) -> None:
        tag, style, drawing = tag_of(element), setting.style, self._drawing
        stroke, fill = _paint(style, "stroke"), None if tag == "line" else _paint(style, "fill")
        pen = Pen(setting.layer, colour_of(stroke or fill or BLACK))
        if stroke and (dashes := _dashes(setting)):
            pen = pen._replace(line_type="DASHED", dashes=dashes)
        if setting.is_hidden or style["visibility"] in ("hidden", "collapse"):
            drawing.new("unseen", pen, "hidden")
        elif tag in NOTES:
            drawing.new("note", pen, NOTES[tag])
        elif tag == "text":
            drawing.new("text", pen, "text").lettering = self._lettering(element, setting)
        else:
            entity = drawing.new("line", pen)
            segments = shapes.segments_of(element, setting.viewport)
            shapes.draw(segments, setting.matrix, bool(fill and not stroke), drawing, entity)
            if entity.arcs and self._is_shown_whole(entity, setting):
                self._shapes.append(
                    _Shape(entity, stroke, fill, element.get("width") == element.get("height") == "100%")
                )

    def _is_shown_whole(self, entity: Entity, setting: _Setting) -> bool:
        """One that is only partly clipped counts as whole, with a warning."""
        box = _box(entity) if setting.clips else None
        if any(not clip.intersects(box) for clip in setting.clips):
            _hide(entity, "clipped away")
        elif any(not clip.buffer(clip.length / 1000).contains(box) for clip in setting.clips):
            self._drawing.warnings.append("it shows only a part of some shapes, by clipping, and they are read whole")
        return entity.sort == "line"

    def _lettering(self, text: Element, setting: _Setting) -> list[Lettering]:
        """Inkscape makes a span of each line."""
        spans = [span for span in text if span.get("y") and "".join(span.itertext()).strip()]
        lines, matrix = [], setting.matrix
        for span in spans if spans and not (text.text or "").strip() else [text]:
            style = self._styles.of(span, setting.style)
            x, y = (shapes.length(span, k, setting.viewport, shapes.length(text, k, setting.viewport)) for k in "xy")
            height = CAPITALS * shapes.pixels(style["font-size"], 16, 16) * math.hypot(matrix.c, matrix.d)
            at, words = shapes.moved((x, y), matrix), " ".join("".join(span.itertext()).split())
            self._drawing.require_finite(*at, height)
            align = ANCHORS.get(style["text-anchor"], "left")
            lines.append(Lettering(words, at, height, math.atan2(matrix.b, matrix.a), align))
        return [line for line in lines if line.words]


def _in_viewport(element: Element, clone: Element | None, setting: _Setting) -> _Setting:
    outer = setting.viewport
    own = [shapes.length(element, key, outer, whole) for key, whole in zip(("width", "height"), outer)]
    if clone is not None:
        own = [shapes.length(clone, key, outer, side) for key, side in zip(("width", "height"), own)]
    matrix, viewport = shapes.fitted(element, (own[0], own[1]))
    shift = Matrix.translate(*(shapes.length(element, key, outer) for key in "xy"))
    return setting._replace(matrix=matrix * shift * setting.matrix, viewport=viewport)


def _chosen(switch: Element) -> list[Element]:
    """The first child that needs no extension. Illustrator puts its own data before the drawing."""
    drawn = [child for child in switch if tag_of(child) not in ("", "title", "desc", "metadata")]
    return [child for child in drawn if child.get("requiredExtensions") is None][:1]


def _layer(element: Element, outer: str, is_at_top: bool) -> str:
    """Inkscape labels its layers. Other programs only name their top groups, and most other names say nothing."""
    name = (element.get(f"{_INKSCAPE}label") or element.get("data-name") or element.get("id", "")).strip()
    is_named_group = tag_of(element) == "g" and is_at_top and not re.fullmatch(r"(g|group|svg)?[\W\d_]*", name, re.I)
    is_layer = element.get(f"{_INKSCAPE}groupmode") == "layer" or is_named_group
    has_role = names_a_role(name) if tag_of(element) == "g" else cuts_nothing(name)
    return name if name and (is_layer or has_role) and not cuts_nothing(outer) else outer


def _paint(style: Style, key: str) -> str | None:
    """As #rrggbb. A gradient or a pattern counts as black."""
    given = style["color"] if style[key].lower() == "currentcolor" else style[key]
    if (
        given.lower() in ("none", "transparent")
        or _is_zero(style[f"{key}-opacity"])
        or _is_zero(style.get(f"{key}-width"))
    ):
        return None
    colour = Color("black" if given.startswith("url") else given)
    return colour.hexrgb if colour.alpha else None


def _dashes(setting: _Setting) -> tuple[float, ...]:
    lengths = [float(number) for number in shapes.NUMBER.findall(setting.style["stroke-dasharray"])]
    lengths = lengths + lengths if len(lengths) % 2 else lengths
    scale = math.sqrt(abs(setting.matrix.determinant))
    return tuple(n * scale * (-1) ** place for place, n in enumerate(lengths)) if any(lengths[1::2]) else ()


def _is_zero(amount: str | None) -> bool:
    return (shapes.number_and_unit(amount) or (1, ""))[0] <= 0


def _hide_what_is_not_seen(all_shapes: list[_Shape], page: Any, drawing: Drawing) -> None:
    """None of the reasons holds if it would leave nothing: some programs give their lines no paint, or no page."""
    boxes = {shape.entity: _box(shape.entity) for shape in all_shapes}

    def hide(reason: str, among: list[_Shape]) -> list[_Shape]:
        if len(among) == len(left()):
            return []
        for shape in among:
            _hide(shape.entity, reason)
        return among

    def left() -> list[_Shape]:
        return [shape for shape in all_shapes if shape.entity.sort == "line"]

    hide("not painted", [shape for shape in left() if not shape.stroke and not shape.fill])
    hide("the page's background", [shape for shape in left() if shape.is_whole_page])
    # A part that reaches over the edge of the page keeps its holes.
    reached = shapely.STRtree(
        [boxes[shape.entity] for shape in left() if not page or page.intersects(boxes[shape.entity])]
    )
    if beyond := hide("beyond the page", [shape for shape in left() if not len(reached.query(boxes[shape.entity]))]):
        at = where(boxes[beyond[0].entity].bounds)
        drawing.warnings.append(f"what lies beyond the edge of the page, as at {at}, is left out")
    # Laser programs engrave a fill and cut a line, so where a file has both, the two must be told apart.
    for shape in left() if any(shape.stroke and not shape.fill for shape in left()) else ():
        if not shape.stroke and not names_a_role(shape.entity.pen.layer):
            shape.entity.pen = shape.entity.pen._replace(layer=f"{shape.entity.pen.layer} filled".removeprefix("0 "))
    # White shows only on a fill of another colour, and is then the edge of that.
    filled = [shape for shape in left() if shape.fill not in (None, WHITE)]
    tree, blank = shapely.STRtree([boxes[shape.entity] for shape in filled]), []
    order = {shape.entity: number for number, shape in enumerate(all_shapes)}
    for shape in (shape for shape in left() if shape.fill == WHITE and not shape.stroke):
        near = (filled[index].entity for index in tree.query(boxes[shape.entity]))
        if below := [entity for entity in near if order[entity] < order[shape.entity]]:
            shape.entity.pen = max(below, key=order.__getitem__).pen
        else:
            blank.append(shape)
    hide("white on white", blank)
    for inner, outer in tree.query(tree.geometries, "within").T.tolist() if filled else ():
        if inner > outer and filled[inner].fill == filled[outer].fill and not filled[inner].stroke:
            drawing.warnings.append("a shape that does not show, since it lies on the same fill, is read as a contour")


def _hide(entity: Entity, reason: str) -> None:
    entity.sort, entity.what, entity.arcs = "unseen", reason, []


def _box(entity: Entity) -> Any:
    return shapely.multipoints([point for arc in entity.arcs for point in (arc.start, arc.middle, arc.end)]).envelope
