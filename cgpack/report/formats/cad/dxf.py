"""A DXF drawing of each pattern, 1:1 in the job's units."""

import io
import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from attrs import evolve
from ezdxf import units
from ezdxf.bbox import extents
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.math import Vec3

from cgpack.kinds.checker import as_layout
from cgpack.kinds.cutting import common_length, lines_in_common
from cgpack.kinds.registry import kind_of
from cgpack.kinds.sheets.common_lines import nesting_depths
from cgpack.model.decimals import show
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Pattern, Plan
from cgpack.model.space import moved_ring
from cgpack.report.drawing.flat_views import Mark
from cgpack.report.formats.cad.dxf_shapes import ORDER, Pens, colours_of_both, draw_true_shape, dxf_text
from cgpack.report.paperwork import Paperwork
from cgpack.report.store import remnants_as_stock

UNITS = {"mm": units.MM, "cm": units.CM, "dm": units.DM, "m": units.M, "in": units.IN, "ft": units.FT}
Box = tuple[float, float, float, float]  # x, y, length, width


def pattern_dxfs(plan: Plan, common_lines: bool = False) -> list[str]:
    return _drawings(plan, range(len(plan.patterns)), common_lines, centres=False)


def template_dxfs(plan: Plan, indexes: Sequence[int]) -> list[str]:
    """For a plotter or a projector: with a cross in the middle of each part, where it is marked."""
    return _drawings(plan, indexes, common_lines=False, centres=True)


def _drawings(plan: Plan, indexes: Sequence[int], common_lines: bool, centres: bool) -> list[str]:
    """One document is filled and emptied in turn, since making one takes longer than drawing a pattern."""
    paperwork, document = Paperwork(plan), new("R2010", units=UNITS[plan.job.units])
    pens = Pens(document, plan.job.items)
    for name in ("STOCK", "PARTS", "HOLES", "TEXT", "KEEP_OUT"):
        pens.own(name)
    if common_lines or plan.job.rules.common_lines:
        pens.own("COMMON_LINES").off()
    if any(pattern.remnants and not pattern.cuts for pattern in plan.patterns):
        pens.own("REMNANTS")
    if centres:
        pens.own("MARKS")
    if both := colours_of_both(plan.job.items):
        cause = f"In the drawings, and so in the nest, both marks and cuts are {' and '.join(both)}"
        logging.getLogger("cgpack").warning(f"{cause}. A machine that goes by colour alone would cut those marks.")
    drawings = []
    for index in indexes:
        pattern = plan.patterns[index]
        space = document.modelspace()
        space.delete_all_entities()
        document.entitydb.purge()
        height = _draw(space, pens, paperwork, pattern, paperwork.heading(index + 1, pattern), common_lines, centres)
        _set_extents(document)
        length, (left, bottom) = pattern.pitch or plan.stocks[pattern.stock].sides[0], plan.stocks[pattern.stock].corner
        document.set_modelspace_vport(1.2 * max(height, length / 1.5), (left + length / 2, bottom + height / 2))
        document.write(file := io.StringIO())
        drawings.append(file.getvalue())
    return drawings


def _draw(
    space: Any, pens: Pens, paperwork: Paperwork, pattern: Pattern, title: str, common_lines: bool, centres: bool
) -> float:
    """Levels lie one above another in y, so that no line covers another. Returns the height of it all."""
    stock = paperwork.plan.stocks[pattern.stock]
    stock = evolve(stock, width=stock.width or pattern.coil_width)
    length = pattern.pitch or stock.sides[0]
    width = stock.sides[1] or length / 40  # a bar has none of its own
    marks = sorted((mark for layer in paperwork.layers(pattern) for mark in layer), key=lambda mark: mark.part.z)
    levels = [(z, list(level)) for z, level in groupby(marks, lambda mark: mark.part.z)] or [(0, [])]
    left, bottom = stock.corner
    size = min(max(length, width) / 60, width / 8)
    for index, (z, level) in enumerate(levels):
        base = index * width * 1.25
        _stock(space, stock, length, width, base)
        has_every_edge = common_lines and not paperwork.plan.job.rules.gap and not kind_of(paperwork.plan.job).drawn
        if common_length(paperwork.plan.job, pattern) and not has_every_edge:
            _with_common_lines(space, pens, paperwork.plan.job, stock, level)
            boxes = []
        else:
            boxes = _parts(space, pens, level, width, base)
        for mark in level if centres else ():
            _cross(space, mark, base)
        if common_lines and len(lines := list(_single_lines(boxes))) < 4 * len(boxes):
            for start, end in lines:
                space.add_line(start, end, {"layer": "COMMON_LINES"})
        caption = f"{title}, z = {show(z)}" if stock.height else title
        _text(space, caption, left, bottom + base + width + size, size, TextEntityAlignment.LEFT)
    if pattern.remnants and not pattern.cuts:
        _remnants(space, paperwork.plan.job, pattern, size)
    noted = dict.fromkeys(mark.entry for mark in marks if mark.entry.item.note)
    for line, words in enumerate([paperwork.title, *(f"{e.key} {e.item.name}: {e.item.note}" for e in noted)], 1):
        _text(space, words, left, bottom - 2 * size * line, size, TextEntityAlignment.LEFT)
    return len(levels) * width * 1.25


def _set_extents(document: Any) -> None:
    """Some programs show or import only what lies within them."""
    space = document.modelspace()
    around = extents(space.query("* !TEXT"), fast=True)
    around.extend(text.dxf.insert + Vec3(0, rise) for text in space.query("TEXT") for rise in (0, text.dxf.height))
    space.reset_extents(around.extmin, around.extmax)
    document.header["$EXTMIN"], document.header["$EXTMAX"] = around.extmin, around.extmax


def _stock(space: Any, stock: Stock, length: float, width: float, base: float) -> None:
    if stock.outline:
        for ring in (stock.outline, *stock.holes):
            space.add_lwpolyline(moved_ring(ring, 0, base), close=True, dxfattribs={"layer": "STOCK"})
    elif stock.diameter:
        space.add_circle((length / 2, base + length / 2), length / 2, {"layer": "STOCK"})
    else:
        _outline(space, (0, base, length, width), "STOCK")
    for zone in stock.keep_out:
        if zone.diameter:
            space.add_circle((zone.x, base + zone.y), zone.diameter / 2, {"layer": "KEEP_OUT"})
        else:
            _outline(space, (zone.x, base + zone.y, zone.length, zone.width), "KEEP_OUT")


def _remnants(space: Any, job: Job, pattern: Pattern, size: float) -> None:
    """Their cuts come last, since the whole sheet holds the parts still."""
    from cgpack.kinds.sheets.remnants import freeing_cuts, label_place  # it loads shapely

    for remnant, piece in zip(pattern.remnants, remnants_as_stock(job, pattern)):
        for cut in freeing_cuts(job.stock_named[pattern.stock], remnant):
            is_closed = cut[0] == cut[-1]
            space.add_lwpolyline(cut[:-1] if is_closed else cut, close=is_closed, dxfattribs={"layer": "REMNANTS"})
        x, y, radius = label_place(remnant)
        _text(space, piece.name, x, y, min(size, 2 * radius / len(piece.name)), TextEntityAlignment.MIDDLE_CENTER)


def _with_common_lines(space: Any, pens: Pens, job: Job, stock: Stock, marks: Sequence[Mark]) -> None:
    """A neighbour's edge can free a part, so all holes are cut before any outline. Parts in holes go first of all."""
    problem, layout = as_layout(job, job.named, stock, Pattern(stock.name, 1, tuple(mark.part for mark in marks)))
    depths = nesting_depths(kind_of(job).polygons(problem, layout.spots))
    for depth in sorted(set(depths), reverse=True):
        own = [mark for mark, its in zip(marks, depths) if its == depth]
        for mark in own if kind_of(job).drawn else ():
            draw_true_shape(space, pens, mark.entry.item, mark.part, ORDER[:-1])
        for line in lines_in_common(job, [mark.part for mark in own]):
            space.add_line(line.start, line.end, {"layer": "COMMON_LINES"})
        _parts(space, pens, own, 0, 0, ORDER[-1:])


def _parts(
    space: Any, pens: Pens, marks: Sequence[Mark], bar_width: float, base: float, roles: Sequence[str] = ORDER
) -> list[Box]:
    """Returns the rectangles among them."""
    boxes = []
    circles: dict[tuple[float, float, float], tuple[tuple[float, float], str]] = {}
    for mark in sorted(marks, key=_guests_first):
        item, x, y = mark.entry.item, mark.part.x, base + mark.part.y
        words = f"{mark.label} {item.name}"
        if shape := mark.entry.kind.silhouette(item, mark.part):
            draw_true_shape(space, pens, item, evolve(mark.part, y=y), roles)
            (x, y), room = (shape.middle[0], base + shape.middle[1]), (2 * shape.radius, 2 * shape.radius)
        elif item.diameter:
            # With no clearance a nested part's edge is its host's bore, and is drawn once.
            circles[round(x, 6), round(y, 6), item.diameter] = (x, y), "PARTS"
            if item.inner_diameter:
                circles.setdefault((round(x, 6), round(y, 6), item.inner_diameter), ((x, y), "HOLES"))
            room = item.diameter * 0.7, item.diameter
            if mark.hosts:
                y += (item.diameter + item.inner_diameter) / 4
        else:
            room = mark.part.length or item.length, mark.part.width or bar_width
            boxes.append((x, y, *room))
            _outline(space, boxes[-1], "PARTS")
            x, y = x + room[0] / 2, y + room[1] / 2
        _text(space, words, x, y, min(room[0] / (len(words) + 2), room[1] / 4), TextEntityAlignment.MIDDLE_CENTER)
    for (_, _, diameter), (centre, layer) in sorted(circles.items(), key=lambda circle: circle[0][2]):
        space.add_circle(centre, diameter / 2, {"layer": layer})
    return boxes


def _cross(space: Any, mark: Mark, base: float) -> None:
    left, bottom, right, top, radius = mark.outline
    shape = mark.entry.kind.silhouette(mark.entry.item, mark.part)
    x, y = shape.middle if shape else ((left + right) / 2, (bottom + top) / 2)
    arm = (shape.radius if shape else radius or min(right - left, top - bottom) / 2) / 4
    for across, up in ((arm, 0), (0, arm)):
        space.add_line((x - across, base + y - up), (x + across, base + y + up), {"layer": "MARKS"})


def _guests_first(mark: Mark) -> float:
    """A part in a hole must be cut before that hole falls out."""
    return mark.entry.kind.size(mark.entry.item) if mark.entry.kind.drawn else 0


def _single_lines(boxes: Sequence[Box]) -> Iterator[tuple[tuple[float, float], tuple[float, float]]]:
    """The parts' edges, with those that touch merged: what a cutter needs where there is no gap."""
    edges = defaultdict(list)
    for box in boxes:
        for axis in (0, 1):
            for at in (box[axis], box[axis] + box[axis + 2]):
                edges[axis, round(at, 6)].append([box[1 - axis], box[1 - axis] + box[3 - axis]])
    for (axis, at), spans in edges.items():
        merged: list[list[float]] = []
        for span in sorted(spans):
            if merged and span[0] <= merged[-1][1] + 1e-6:
                merged[-1][1] = max(merged[-1][1], span[1])
            else:
                merged.append(span)
        yield from (((low, at), (high, at)) if axis else ((at, low), (at, high)) for low, high in merged)


def _outline(space: Any, box: Box, layer: str) -> None:
    x, y, length, width = box
    corners = (x, y), (x + length, y), (x + length, y + width), (x, y + width)
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def _text(space: Any, words: str, x: float, y: float, size: float, align: TextEntityAlignment) -> None:
    space.add_text(dxf_text(words), height=size, dxfattribs={"layer": "TEXT"}).set_placement((x, y), align=align)
