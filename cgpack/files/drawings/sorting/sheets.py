"""The ruled parts of a whole drawing: the sheet's border with its title block, and tables beside the part."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from cgpack.files.drawings.answers import key_is
from cgpack.files.drawings.curves import Arc
from cgpack.files.drawings.roles import is_bend_note, mentions
from cgpack.files.drawings.sorting.contours import Contour, leave_out, sides_of
from cgpack.files.drawings.sorting.dimensions import stated_length
from cgpack.files.drawings.sorting.study import Sheet, Study

PAPERS = (297, 210), (420, 297), (594, 420), (841, 594), (1189, 841), (11, 8.5), (17, 11), (22, 17), (34, 22)
FIELD = 0.5  # of a sheet's area, at the least, is left for the drawing
MARGIN = 0.07  # of a border's size: how far beyond it the paper may reach
MANY_CELLS = 6  # so many make a title block, even if its words were exploded into lines
SURE_TITLES = 3  # cells with words such as "Drawn" and "Scale". No part is labelled so.
MOST_RULES = 5000  # more are hatching
FURNITURE = "the sheet's frame, or a table"


def without_sheet(arcs: list[Arc], study: Study) -> list[Arc]:
    """A border and its title block are ruled into cells, of which one is far the largest. The part lies in that."""
    if study.answers.frame == "keep":
        return arcs
    unbroken = (entity for entity in study.of_sort("line") if not entity.pen.dashes)
    unmarked = [arc for entity in unbroken if study.role(entity).name != "mark" for arc in entity.arcs]
    grids = list(_grids(unmarked, study))
    middles = shapely.STRtree(shapely.points(np.array([arc.middle for arc in arcs]).reshape(-1, 2)))
    for cells in grids:
        whole = shapely.union_all(cells).envelope
        field = shapely.Polygon(max(cells, key=shapely.area).exterior).buffer(-2 * study.gap, join_style="mitre")
        if field.area < FIELD * whole.area or not len(middles.query(field, "contains")):
            continue
        paper = whole.buffer(MARGIN * math.hypot(*sides_of(whole)), join_style="mitre")
        is_paper_size = any(is_paper(sides_of(each)) for each in (whole, *_outer_boxes(grids, whole, paper)))
        boxes = [cell for cell in cells if cell.area < FIELD * whole.area]
        titled, worded = _titled(boxes, study), _worded(boxes, study)
        is_sure = bool(worded) and titled >= (1 if is_paper_size else SURE_TITLES)
        is_likely = worded > 2 or (worded and (titled or is_paper_size)) or (is_paper_size and len(boxes) >= MANY_CELLS)
        if is_sure or is_likely:
            study.furniture.append(paper - field)
            study.sheets.append(Sheet(whole, is_sure, is_paper_size or titled > 1))
    furniture = shapely.union_all(study.furniture)
    shapely.prepare(furniture)
    covered = {entity for entity in study.of_sort("line") if study.sheets and _covers(furniture, entity.arcs)}
    study.leave_out((arc for arc in arcs if arc.entity in covered), FURNITURE)
    return [arc for arc in arcs if arc.entity not in covered]


def without_tables(contours: list[Contour], study: Study) -> list[Contour]:
    """A table stands beside the parts, and has words in several of its cells."""
    if study.answers.views == "keep" or not study.texts:
        return contours
    boxes = [each for outer in contours if outer.is_rectangle for each in outer.with_all_inside()]
    arcs = [arc for chain in (*study.loose, *(box.chain for box in boxes)) for arc in chain]
    parts = shapely.STRtree([contour.polygon for contour in contours])
    tables = []
    for cells in _grids(arcs, study):
        table = shapely.union_all(cells).envelope.buffer(study.gap, join_style="mitre")
        held = [each for n in parts.query(table, "contains").tolist() for each in contours[n].with_all_inside()]
        is_part = len(parts.query(table, "within")) or not all(each.is_rectangle for each in held)
        if _worded(cells, study) > 1 and (not is_part or _titled(cells, study) >= SURE_TITLES):
            tables.append(table)
    covered = shapely.union_all(tables)
    gone = [contour for contour in contours if covered.contains(contour.polygon)]
    if len(gone) == len(contours):
        return contours
    if gone and not (study.sheets or study.answers.views):
        cause = f"the ruled box with text at {gone[0].place} is taken for a table, and not for a part"
        study.warn(cause, key_is("views", "drop", "keep"))
    leave_out(gone, FURNITURE, study)
    study.furniture += tables
    return [contour for contour in contours if contour not in gone]


def is_paper(sides: Sequence[float]) -> bool:
    return any(math.dist(sorted(sides, reverse=True), paper) < 0.002 * paper[0] for paper in PAPERS)


def _grids(arcs: Sequence[Arc], study: Study) -> Iterator[list[Any]]:
    """The cells that level and upright lines enclose, in groups that hang together."""
    steps = ((arc, abs(arc.end[0] - arc.start[0]), abs(arc.end[1] - arc.start[1])) for arc in arcs if arc.is_straight)
    rules = [arc[:2] for arc, across, up in steps if min(across, up) <= study.gap and max(across, up) > 8 * study.gap]
    if not 0 < len(rules) <= MOST_RULES:
        return
    # As thick lines, they also meet where they fall a little short.
    inked = shapely.union_all(shapely.buffer(shapely.linestrings(rules), study.gap, cap_style="square"))
    for grid in shapely.get_parts(inked):
        if cells := [shapely.Polygon(ring).buffer(study.gap, join_style="mitre") for ring in grid.interiors]:
            yield cells


def _titled(cells: list[Any], study: Study) -> int:
    return sum(any(mentions(text, "title") for text in study.texts_in(cell)) for cell in cells)


def _worded(cells: list[Any], study: Study) -> int:
    """How many have words in them. None count if one is about bending, since the cells are then a part's faces."""
    texts = [study.texts_in(cell) for cell in cells]
    if any(is_bend_note(text) for own in texts for text in own):
        return 0
    return sum(any(stated_length(text) is None for text in own) for own in texts)


def _outer_boxes(grids: list[list[Any]], border: Any, paper: Any) -> Iterator[Any]:
    boxes = (shapely.union_all(cells).envelope for cells in grids)
    return (box for box in boxes if box.contains(border) and paper.contains(box))


def _covers(area: Any, arcs: Sequence[Arc]) -> bool:
    points = [point for arc in arcs for point in (arc.start, arc.middle, arc.end)]
    return bool(points) and bool(shapely.intersects_xy(area, points).all())
