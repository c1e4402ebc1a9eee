"""Tells a part from its other views, and from the boxes and symbols that stand beside it."""

import math
from enum import Enum, auto

import shapely

from cgpack.files.drawings.answers import key_is
from cgpack.files.drawings.roles import mentions
from cgpack.files.drawings.sorting.contours import Contour, leave_out
from cgpack.files.drawings.sorting.study import Study

THICKEST_PLATE = 0.15  # of the part's length, as a side view shows it
USUAL_PLATE, SPECK = 12, 3  # mm: most plates are no thicker, and no part is smaller
SYMBOL, CRUMB = 0.03, 0.002  # of the part's area: smaller contours with no hole, among notes and without any
AROUND_A_VIEW = 0.01  # of the drawing's size: how far its centre lines reach out
ISOMETRIC = math.radians(30)
ANSWERS = key_is("views", "drop", "keep")


class Verdict(Enum):
    PART = auto()
    LIKELY_PART = auto()
    UNCLEAR = auto()
    LIKELY_VIEW = auto()
    VIEW = auto()


def without_views(contours: list[Contour], study: Study) -> list[Contour]:
    """A file of bare outlines holds parts. Once it has notes or a sheet, a second contour may be anything."""
    answer = study.answers.views
    if len(contours) < 2 or answer == "keep":
        return contours
    main = max(contours, key=lambda contour: _rank(contour, study))
    verdicts = {contour: _verdict(contour, main, study) for contour in contours if contour is not main}
    first = {verdict: contour.place for contour, verdict in reversed(verdicts.items())}
    if not answer and Verdict.UNCLEAR in first:
        study.ask(f"the contour at {first[Verdict.UNCLEAR]} may be a part, or only another view or a note", ANSWERS)
    if not answer and Verdict.LIKELY_VIEW in first:
        place = first[Verdict.LIKELY_VIEW]
        study.warn(f"the contour at {place} is taken for a view or a symbol, and is not cut", ANSWERS)
    if not answer and Verdict.LIKELY_PART in first:
        study.warn(f"the small contour at {first[Verdict.LIKELY_PART]} is taken for a part", ANSWERS)
    staying = (Verdict.PART,) if answer else (Verdict.PART, Verdict.LIKELY_PART)
    gone = {contour for contour, verdict in verdicts.items() if verdict not in staying}
    leave_out(gone, "another view, or a note", study)
    study.furniture += [contour.polygon.envelope.buffer(AROUND_A_VIEW * study.size) for contour in gone]
    return [contour for contour in contours if contour not in gone]


def _rank(contour: Contour, study: Study) -> tuple[object, ...]:
    """The part is shown square on. A detail is enlarged, and lies in a circle."""
    is_detail = contour.is_round and _is_labelled(contour, "detail", study)
    return not (_is_caption(contour, study) or _is_pictorial(contour, study) or is_detail), contour.area


def _verdict(contour: Contour, main: Contour, study: Study) -> Verdict:
    is_annotated = bool(study.sheets or study.dimension_lines or study.drawing.dimensions)
    is_small = not contour.inside and contour.area < SYMBOL * main.area
    in_line = [axis for axis in (0, 1) if _is_in_line(contour, main, axis, study)]
    is_edge_on = any(_is_thin(contour, main, axis) for axis in in_line)
    if is_edge_on and contour.is_rectangle and _shows_hidden_holes(contour, study):
        return Verdict.VIEW
    if max(contour.sides) < min(SPECK / study.millimetres, SYMBOL * max(main.sides)):
        return Verdict.LIKELY_VIEW
    if is_annotated and (is_small or _is_pictorial(contour, study) or _is_plate_edge(contour, main, study)):
        return Verdict.LIKELY_VIEW
    if study.sheets or is_edge_on or _is_caption(contour, study) or _is_labelled(contour, "view", study):
        return Verdict.UNCLEAR
    if is_annotated and (not contour.inside or contour.area < SYMBOL * main.area / 4):
        return Verdict.UNCLEAR
    return Verdict.LIKELY_PART if is_small and contour.area < CRUMB * main.area else Verdict.PART


def _is_in_line(view: Contour, part: Contour, axis: int, study: Study) -> bool:
    """Whether it begins and ends where the part does."""
    mine, theirs = view.polygon.bounds, part.polygon.bounds
    return abs(mine[axis] - theirs[axis]) + abs(mine[axis + 2] - theirs[axis + 2]) <= 2 * study.gap + 4 * part.error


def _is_thin(view: Contour, part: Contour, axis: int) -> bool:
    has_holes = any(view.polygon.contains_properly(each.polygon) for each in view.inside)
    thickness = 2 * view.area / view.polygon.length  # also of a bent section
    return not has_holes and thickness <= THICKEST_PLATE * min(part.sides[axis], 2 * part.sides[1 - axis])


def _is_plate_edge(view: Contour, part: Contour, study: Study) -> bool:
    """A side view, or a piece of a section."""
    fits = max(view.sides) <= max(part.sides) + study.gap and min(view.sides) * study.millimetres <= USUAL_PLATE
    return view.is_rectangle and fits and _is_thin(view, part, _long_axis(part))


def _long_axis(contour: Contour) -> int:
    return 1 if contour.sides[1] > contour.sides[0] else 0


def _shows_hidden_holes(view: Contour, study: Study) -> bool:
    """By broken lines across it. One along it is a bend in a strip."""
    along = _long_axis(view)
    broken = (entity for entity in study.of_sort("line") if entity.pen.dashes or study.role(entity).name == "ignore")
    arcs = (arc for entity in broken if study.role(entity).name != "mark" for arc in entity.arcs)
    across = (arc for arc in arcs if abs(arc.start[along] - arc.end[along]) <= study.gap)
    return sum(view.polygon.contains(shapely.Point(arc.middle)) for arc in across) > 1


def _is_pictorial(contour: Contour, study: Study) -> bool:
    """An isometric view has edges at 30°, and shows its round holes as ellipses or its far edges as inner lines."""
    slopes = ((math.atan2(abs(a.end[1] - a.start[1]), abs(a.end[0] - a.start[0])), a.chord) for a in contour.chain)
    if sum(chord for slope, chord in slopes if abs(slope - ISOMETRIC) < 0.02) < contour.polygon.length / 2:
        return False
    has_ellipses = any(hole.chain[0].smooth and not hole.is_round for hole in contour.inside)
    return has_ellipses or any(contour.polygon.dwithin(study.line(chain), study.gap) for chain in study.loose)


def _is_labelled(contour: Contour, sort: str, study: Study) -> bool:
    near = study.text_boxes.query(contour.polygon, "dwithin", max(contour.sides) / 3).tolist()
    return any(mentions(study.texts[index], sort, "detail") for index in near)


def _is_caption(contour: Contour, study: Study) -> bool:
    """A box or a balloon that its note nearly fills, or that has a title block's words."""
    if contour.inside or not (contour.is_rectangle or contour.is_round) or not study.texts:
        return False
    boxes = study.text_boxes.geometries[study.text_boxes.query(contour.polygon, "intersects")]
    is_titled = any(mentions(text, "title") for text in study.texts_in(contour.polygon))
    return is_titled or shapely.area(boxes).sum() > contour.area / 20
