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
ANSWERS = key_is("frame", "drop", "keep")


def without_frames(outermost: list[Contour], study: Study) -> list[Contour]:
    if study.sheets:
        _doubt_sheet(outermost, study)
        return outermost
    frames = [contour for contour in outermost if _is_frame(contour, len(outermost) == 1, study)]
    return [each for contour in outermost for each in (_within(contour, study) if contour in frames else [contour])]


def _doubt_sheet(contours: list[Contour], study: Study) -> None:
    """What was taken for a sheet may be a plate that is ruled and labelled, if all in it could be holes."""
    sheet = study.sheets[0]
    if sheet.is_sure or study.answers.frame or _has_all_notes(sheet.area, study):
        return
    if contours and all(contour.is_plain and not contour.inside for contour in contours):
        study.ask(f"the rectangle at {where(sheet.area.bounds)} may be a sheet's frame, or a part", ANSWERS)


def _is_frame(outer: Contour, is_alone: bool, study: Study) -> bool:
    answer, inside = study.answers.frame, outer.inside
    if not inside or answer == "keep":
        return False
    if answer == "drop" and is_alone:
        return True
    if not outer.is_rectangle:
        return False
    covered = sum(contour.area for contour in inside) / outer.area
    # Holes are mostly round, square or slots. Parts are mostly not.
    odd = 3 * sum(contour.area < 0.95 * contour.polygon.convex_hull.area for contour in inside) > len(inside)
    has_parts = any(
        (contour.inside and not is_counterbore(contour, outer)) or _touches(contour, outer) for contour in inside
    )
    has_shapes = covered > NOTICEABLE and not all(contour.is_round for contour in inside)
    has_notes = _has_all_notes(outer.polygon, study)
    if has_parts and is_paper(outer.sides) and (has_notes or study.texts):
        return True
    is_crowded = len(inside) > 3 and covered > (0.2 if odd else 0.5)
    is_likely = has_parts or is_crowded or (has_shapes and (has_notes or is_paper(outer.sides)))
    is_possible = odd or is_paper(outer.sides)
    if is_alone and is_likely:
        study.ask(f"the rectangle at {outer.place} may be a sheet's frame, or a part", ANSWERS)
    elif is_alone and is_possible:
        study.warn(f"the rectangle at {outer.place} is taken for a part, and not for a frame", ANSWERS)
    return is_alone and is_likely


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
