"""A rectangle around other contours is a plate with holes, or the frame around its parts."""

import shapely

from cgpack.files.drawings.answers import key_is
from cgpack.files.drawings.curves import where
from cgpack.files.drawings.sorting.contours import Contour
from cgpack.files.drawings.sorting.holes import is_counterbore
from cgpack.files.drawings.sorting.sheets import FURNITURE, is_paper
from cgpack.files.drawings.sorting.study import Study

BORDER = 0.75  # of a frame's area: a rectangle in it that is as large is its inner border
NOTICEABLE = 0.02  # of a sheet's area: its part is hardly smaller
PERFORATED = 20  # equal holes
ANSWERS = key_is("frame", "drop", "keep")


def without_frames(outermost: list[Contour], study: Study) -> list[Contour]:
    if study.sheets:
        _doubt_sheet(outermost, study)
        return outermost
    frames = [contour for contour in outermost if _is_frame(contour, len(outermost) == 1, study)]
    return [each for contour in outermost for each in (_within(contour, study) if contour in frames else [contour])]


def _doubt_sheet(contours: list[Contour], study: Study) -> None:
    """What was taken for a sheet may be a plate that is ruled and labelled, and what is in it its holes."""
    sheet = study.sheets[0]
    if not contours or study.answers.frame or _has_all_notes(sheet.area, study):
        return
    has_part = not all(each.is_plain for contour in contours for each in contour.with_all_inside())
    has_part = has_part or any(_has_holes(contour) for contour in contours)
    may_be_drilled = len(contours) > 1 and all(contour.is_round for contour in contours)
    if not ((sheet.is_sure and not may_be_drilled) or (sheet.is_likely and has_part)):
        study.ask(f"the rectangle at {where(sheet.area.bounds)} may be a sheet's frame, or a part", ANSWERS)


def _is_frame(outer: Contour, is_alone: bool, study: Study) -> bool:
    answer, inside = study.answers.frame, outer.inside
    if not inside or answer == "keep":
        return False
    if answer == "drop" and is_alone:
        return True
    if not outer.is_rectangle:
        return False
    areas = [contour.area / outer.area for contour in inside]
    # Holes are mostly round, square or slots. Parts are mostly not.
    odd = 3 * sum(contour.area < 0.95 * contour.polygon.convex_hull.area for contour in inside) > len(inside)
    has_parts = any(contour.inside and not is_counterbore(contour, outer) for contour in inside)
    has_notes, is_on_paper = _has_all_notes(outer.polygon, study), is_paper(outer.sides)
    if is_on_paper and any(map(_has_holes, inside)) and (has_notes or study.texts_in(outer.polygon)):
        return True
    # Neither one large window nor a perforation is a crowd of parts.
    is_mixed = max(areas) < 2 * sum(areas) / 3 and (odd or len(inside) < PERFORATED or max(areas) > 1.01 * min(areas))
    is_crowded = len(inside) > 3 and is_mixed and sum(areas) > (0.2 if odd else 0.5)
    has_shapes = max(areas) > NOTICEABLE and (has_notes or (is_on_paper and not all(each.is_round for each in inside)))
    is_nest = is_crowded or sum(_touches(contour, outer) for contour in inside) > 1
    is_likely = has_parts or (is_alone and (is_nest or has_shapes))
    is_labelled = min(areas) > NOTICEABLE and bool(study.texts_in(outer.polygon))
    if is_likely and not answer:
        study.ask(f"the rectangle at {outer.place} may be a sheet's frame, or a part", ANSWERS)
    elif is_alone and (odd or is_on_paper or is_labelled):
        study.warn(f"the rectangle at {outer.place} is taken for a part, and not for a frame", ANSWERS)
    return is_likely


def _has_holes(contour: Contour) -> bool:
    """One circle in another does not count, since it may be a counterbore."""
    return len(contour.inside) > 1 or (bool(contour.inside) and not contour.is_round)


def _within(frame: Contour, study: Study) -> list[Contour]:
    """A sheet of paper also has an inner border, and boxes against it."""
    border, kept = frame, frame.inside
    if is_paper(frame.sides):
        borders = [each for each in frame.inside if each.is_rectangle and each.area > BORDER * frame.area]
        border = (borders or [frame])[0]
        kept = [each for each in border.inside if not (each.is_rectangle and _touches(each, border))]
        study.furniture.append(frame.polygon.buffer(study.gap) - border.polygon.buffer(-study.gap))
    staying = {each for contour in kept for each in contour.with_all_inside()}
    study.leave_out((arc for each in frame.with_all_inside() if each not in staying for arc in each.chain), FURNITURE)
    return kept


def _touches(contour: Contour, outer: Contour) -> bool:
    return not outer.polygon.contains_properly(contour.polygon)


def _has_all_notes(area: shapely.Polygon, study: Study) -> bool:
    """A part's dimensions stand around it. Those of a sheet's parts stand within the sheet."""
    notes = [*study.dimension_lines, *(study.line([arc]) for entity in study.of_sort("note") for arc in entity.arcs)]
    return bool(notes) and bool(shapely.contains_properly(area, notes).all())
