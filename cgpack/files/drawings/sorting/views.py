"""Tells a part from its side views, and from the boxes and symbols that stand beside it."""

import shapely

from cgpack.files.drawings.answers import key_is
from cgpack.files.drawings.roles import mentions
from cgpack.files.drawings.sorting.contours import Contour, leave_out
from cgpack.files.drawings.sorting.study import Study

THICKEST_PLATE = 0.15  # of the part's length, as a side view shows it
SYMBOL = 0.03  # of the part's area: on a sheet, a smaller contour with no hole is a symbol or a letter
AROUND_A_VIEW = 0.01  # of the drawing's size: how far its centre lines reach out
ANSWERS = key_is("views", "drop", "keep")


def without_views(contours: list[Contour], study: Study) -> list[Contour]:
    """A plate seen from the side is a thin rectangle in line with it. Anything else could be a second part."""
    answer = study.answers.views
    if len(contours) < 2 or answer == "keep":
        return contours
    main = max(contours, key=lambda contour: (not _is_caption(contour, study), contour.area))
    others = [contour for contour in contours if contour is not main]
    views = [contour for contour in others if _is_edge_on(contour, main, study)]
    is_annotated = bool(study.sheets or study.dimension_lines or study.drawing.dimensions)
    plates = [view for view in views if view.is_rectangle]
    sure = [view for view in plates if _has_hidden_lines(view, study)]
    likely = [view for view in plates if is_annotated]
    likely += [each for each in others if study.sheets and not each.inside and each.area < SYMBOL * main.area]
    doubtful = others if study.sheets else [*views, *(each for each in others if _is_caption(each, study))]
    gone = {*sure, *likely, *doubtful}
    if not answer and (asked := [each for each in doubtful if each not in sure and each not in likely]):
        study.ask(f"the contour at {asked[0].place} may be a part, or only another view or a note", ANSWERS)
    if not answer and (guessed := [each for each in likely if each not in sure]):
        study.warn(f"the contour at {guessed[0].place} is taken for a side view or a symbol, and is not cut", ANSWERS)
    leave_out(gone, "another view, or a note", study)
    study.furniture += [contour.polygon.envelope.buffer(AROUND_A_VIEW * study.size) for contour in gone]
    return [contour for contour in contours if contour not in gone]


def _is_edge_on(view: Contour, part: Contour, study: Study) -> bool:
    """Whether it is thin, has no holes, and begins and ends where the part does."""
    if any(not each.is_rectangle or view.polygon.contains_properly(each.polygon) for each in view.inside):
        return False
    mine, theirs = view.polygon.bounds, part.polygon.bounds
    thickness = 2 * view.area / view.polygon.length  # also of a bent section
    return view.area < part.area / 2 and any(
        abs(mine[axis] - theirs[axis]) + abs(mine[axis + 2] - theirs[axis + 2]) <= 2 * study.gap + 4 * part.error
        and thickness <= THICKEST_PLATE * min(part.sides[axis], 2 * part.sides[1 - axis])
        for axis in (0, 1)
    )


def _has_hidden_lines(view: Contour, study: Study) -> bool:
    """The holes of the plate, as its side view shows them."""
    dashed = (entity for entity in study.of_sort("line") if entity.pen.dashes or study.role(entity).name == "ignore")
    return any(view.polygon.contains(shapely.Point(arc.middle)) for entity in dashed for arc in entity.arcs)


def _is_caption(contour: Contour, study: Study) -> bool:
    """A box or a balloon that its text nearly fills, or that has a title block's words."""
    if contour.inside or not (contour.is_rectangle or contour.is_round) or not study.texts:
        return False
    boxes = study.text_boxes.geometries[study.text_boxes.query(contour.polygon, "intersects")]
    is_titled = any(mentions(text, "title") for text in study.texts_in(contour.polygon))
    return is_titled or shapely.area(boxes).sum() > contour.area / 10
