"""Decides which of the contours in a part are cut out of it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import shapely

from cgpack.files.drawings.answers import folded, key_is
from cgpack.files.drawings.curves import Pen
from cgpack.files.drawings.roles import NAMED
from cgpack.files.drawings.sorting.contours import Contour, leave_out, shared_edge
from cgpack.files.drawings.sorting.study import Study, is_among, pen_of, singled_out

FLOOR = 0.2  # of a tray's flat pattern, at the least
USUAL_DRILL = 13  # mm
WIDEST_BORE = 0.35  # of the part's narrower side
DEEPEST_STEP = 3  # a counterbore's diameter, over that of its through hole
# The shares of a part's area that a hole seldom exceeds, and an engraving mostly does.
DRILLED, ROUND_HOLE, PLAIN_HOLE = 0.01, 0.1, 0.02


def with_holes(outlines: list[Contour], study: Study) -> list[Contour]:
    """The parts. Only holes are left `inside` each."""
    _doubt_outlines(outlines, study)
    for outline in outlines:
        # One that runs along the outline leaves no wall, so it is no hole. It divides the part.
        dividing = [contour for contour in outline.inside if _divides(contour, outline, study)]
        study.loose += [[arc] for contour in dividing for arc in contour.chain]
        _lift(outline, dividing)
    _settle_counterbores(outlines, study)
    _settle_other_pens(outlines, study)
    return [part for outline in outlines for part in _with_islands(outline, study)]


def _doubt_outlines(outlines: list[Contour], study: Study) -> None:
    """Where a layer is named for cutting and has parts, what stands beside them on other layers is in doubt."""
    roles = {pen: study.roles[pen] for outline in outlines for pen in outline.pens}
    named = {pen for pen, role in roles.items() if role.basis == NAMED}
    trusted = named or {pen for pen, role in roles.items() if not role.hint}
    doubted = [each for each in outlines if trusted and not each.pens & trusted and not study.role(each.chain).basis]
    for pen in dict.fromkeys(pen_of(outline.chain) for outline in doubted):
        words, answers = singled_out(pen, trusted, "cut", "ignore")
        study.ask(f"the closed contours {words} may be parts, or only notes", answers)


def _divides(contour: Contour, outline: Contour, study: Study) -> bool:
    """Or it is the four bends around the floor of a tray, which reach the outline at its corners or have notes."""
    if contour.is_round or not is_among(pen_of(contour.chain), outline.pens):
        return False
    if contour.area > FLOOR * outline.area:
        corners = shapely.points([arc.start for arc in contour.chain])
        on_outline = shapely.dwithin(corners, outline.polygon.exterior, study.gap).sum()
        if on_outline > 1 or study.has_bend_note(contour.polygon.exterior):
            return True
    return shared_edge(contour, outline, study) is not None


def _lift(part: Contour, contours: Sequence[Contour]) -> None:
    """Takes them from the part's holes. What lay in them then lies in the part."""
    gone = set(contours)
    part.inside = [each for hole in part.inside for each in (hole.inside if hole in gone else [hole])]


def _as_marks(part: Contour, contours: Sequence[Contour]) -> None:
    part.marks += [contour.chain for contour in contours]
    _lift(part, contours)


def _settle_counterbores(parts: Sequence[Contour], study: Study) -> None:
    """A small hole with a smaller one in its middle is a counterbore, a countersink or a thread."""
    first = None
    for part in parts if not study.answers.islands else ():
        while bores := [hole for hole in part.inside if is_counterbore(hole, part)]:
            _as_marks(part, bores)
            first = first or bores[0]
    if first:
        cause = (
            f"of a hole within a hole, as at {first.place}, only the inner is cut: the outer is taken for a counterbore"
        )
        study.warn(cause, key_is("islands", "holes", "parts"))


def is_counterbore(hole: Contour, part: Contour) -> bool:
    if len(hole.inside) != 1 or not (hole.is_plain and (inner := hole.inside[0]).is_plain):
        return False
    is_centred = hole.polygon.centroid.distance(inner.polygon.centroid) < 0.01 * min(hole.sides)
    is_small = min(hole.sides) < WIDEST_BORE * min(part.sides) and min(hole.sides) < DEEPEST_STEP * min(inner.sides)
    return bool(is_centred and is_small)


def _settle_other_pens(parts: Sequence[Contour], study: Study) -> None:
    """A contour in the pen of its outline is a hole. One in another pen may as well be an engraving."""
    others: dict[Pen, list[tuple[Contour, Contour]]] = defaultdict(list)
    for part in parts:
        for hole in part.inside:
            if not any(is_among(pen, part.pens) for pen in hole.pens):
                others[pen_of(hole.chain)].append((hole, part))
    if not others:
        return
    cutting = {pen for found in others.values() for _, part in found for pen in part.pens}
    known = [pen for pen in others if _is_known_to_cut(pen, cutting, study)]
    has_holes = bool(known) or sum(len(part.inside) for part in parts) > sum(map(len, others.values()))
    for pen, found in others.items():
        if pen in known:
            continue
        words, answers = singled_out(pen, [*cutting, *known], "cut", "mark", "ignore")
        answers = answers or singled_out(pen, cutting, "cut", "mark", "ignore")[1]
        has_own_layer = all(pen.layer != other.layer for other in cutting)
        if not study.roles[pen].hint and all(_is_like_a_hole(*pair, has_holes, has_own_layer, study) for pair in found):
            study.warn(f"the small contours {words} are taken for holes", answers)
            continue
        if len(parts) == 1 and parts[0].is_rectangle and not has_holes and not study.answers.frame:
            answers += key_is("frame", "drop")
        study.ask(f"the closed contours {words} may be holes, or only marks", answers)
        for part in parts:
            _as_marks(part, [hole for hole, owner in found if owner is part])


def _is_known_to_cut(pen: Pen, cutting: set[Pen], study: Study) -> bool:
    """What is known of a layer that also has outlines says nothing of a second colour on it."""
    if dict(study.answers.colours).get(pen.colour) == "cut":
        return True
    is_cut_layer = study.roles[pen].basis == NAMED or dict(study.answers.layers).get(folded(pen.layer)) == "cut"
    return is_cut_layer and all(pen.layer != other.layer for other in cutting)


def _is_like_a_hole(contour: Contour, part: Contour, has_holes: bool, has_own_layer: bool, study: Study) -> bool:
    """Many programs give inner contours a pen of their own. That is no reason if the part has other holes."""
    share = contour.area / part.area
    if contour.inside:
        return False
    if has_holes:
        is_drilled = share < DRILLED or max(contour.sides) * study.millimetres <= USUAL_DRILL
        return has_own_layer and contour.is_round and is_drilled
    return share < ROUND_HOLE if contour.is_round else contour.is_plain and share < PLAIN_HOLE


def _with_islands(part: Contour, study: Study) -> Iterator[Contour]:
    """What lies within a hole may be a part, a hole within a mark, or scrap such as the middle of an O."""
    answer, answers = study.answers.islands, key_is("islands", "parts", "holes", "scrap")
    while answer == "holes" and (hosts := [hole for hole in part.inside if hole.inside]):
        _as_marks(part, hosts)
    yield part
    hosts = [hole for hole in part.inside if hole.inside]
    islands = [island for hole in hosts for island in hole.inside]
    for hole in hosts:
        hole.inside = []
    if not islands:
        return
    if answer == "scrap":
        return leave_out(islands, "it falls out with its hole", study)
    is_inner_line = any(math.isclose(hole.area, part.area, rel_tol=0.1) for hole in hosts)
    if not answer and all(island.inside for island in islands) and not is_inner_line:
        study.warn(f"what lies within a hole, as at {islands[0].place}, is taken for a part of its own", answers)
    elif not answer:
        study.ask(f"what lies within a hole, as at {islands[0].place}, may be a part, a hole, or scrap", answers)
    for island in islands:
        yield from _with_islands(island, study)
