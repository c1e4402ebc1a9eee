"""The steps by which a drawing's entities become parts. Each entity ends with a fate."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain as chained
from itertools import groupby

import shapely

from cgpack.files.drawings.answers import layer_is
from cgpack.files.drawings.curves import Arc, Chain, Entity, Pen, where
from cgpack.files.drawings.roles import GIVEN, NAMED, Role
from cgpack.files.drawings.sorting.contours import Contour, as_contour, contours_of, nested
from cgpack.files.drawings.sorting.dimensions import without_dimensions
from cgpack.files.drawings.sorting.dividers import divided
from cgpack.files.drawings.sorting.frames import without_frames
from cgpack.files.drawings.sorting.gaps import doubt_broken_outlines, doubt_crossings, mended
from cgpack.files.drawings.sorting.holes import with_holes
from cgpack.files.drawings.sorting.joining import joined
from cgpack.files.drawings.sorting.marks import Marker, runs_of
from cgpack.files.drawings.sorting.sheets import is_paper, without_sheet, without_tables
from cgpack.files.drawings.sorting.study import DRAWN_TWICE, Study, singled_out
from cgpack.files.drawings.sorting.views import SYMBOL, without_views

MOST_LEGS = 3  # of a leader or an extension line


def parts_of(study: Study) -> list[Contour]:
    """From left to right. The contours `inside` a part are its holes."""
    cutting = _cutting(study)
    arcs = without_dimensions([arc for entity in cutting for arc in entity.arcs], study)
    contours = _closed(without_sheet(arcs, study), study)
    contours += mended(contours, study)
    outlines = without_frames(nested(contours, study), study)
    outlines = without_views(without_tables(outlines, study), study)
    parts = with_holes(outlines, study)
    _leave_out_what_is_explained(parts, study)
    parts = sorted(divided(parts, study), key=lambda part: part.polygon.bounds)
    doubt_broken_outlines(parts, study)
    doubt_crossings(parts, study)
    _hand_out_marks(parts, set(cutting), study)
    _doubt_passed_over(parts, set(cutting), study)
    _account_for_the_rest(parts, study)
    return parts


def _cutting(study: Study) -> list[Entity]:
    """The unbroken lines that may be cut. With none, the part must be in those that a name or a look set aside."""
    lines = [entity for entity in study.of_sort("line") if entity.arcs and study.role(entity).name == "cut"]
    # A layer that is to be cut, and has nothing but dashed lines, is cut as it is.
    solid_layers = {entity.pen.layer for entity in lines if not entity.pen.dashes}
    meant = [e for e in lines if not e.pen.dashes or (study.role(e).basis and e.pen.layer not in solid_layers)]
    if lines:
        return meant or lines
    for sort, role in (("fill", "cut"), ("line", "mark"), ("line", "ignore")):
        found = [e for e in study.of_sort(sort) if e.arcs and study.role(e).name == role]
        if found := [entity for entity in found if role == "cut" or study.role(entity).basis == NAMED]:
            layers = sorted({entity.pen.layer for entity in found if role != "cut"})
            study.roles |= {entity.pen: Role("cut") for entity in found}
            for layer in layers:
                study.warn(f"the layer {layer!r} is cut, since nothing else could be", [layer_is(layer, "cut")])
            return found
    return []


def _closed(arcs: list[Arc], study: Study) -> list[Contour]:
    """Each pen's lines are joined first, so that a leader or a bend line that touches an outline stays apart."""
    by_pen: dict[Pen, list[Arc]] = defaultdict(list)
    for arc in arcs:
        by_pen[arc.entity.pen].append(arc)
    closed: list[Chain] = []
    for own in by_pen.values():
        rings, rest = joined(own, study.same, study.gap)
        closed += rings
        study.loose += rest
    if len(by_pen) > 1:
        rings, study.loose = joined(list(chained(*study.loose)), study.same, study.gap)
        closed += rings
    return contours_of(closed, study)


def _leave_out_what_is_explained(parts: Sequence[Contour], study: Study) -> None:
    marker, furniture = Marker(parts, study), shapely.union_all(study.furniture)
    dimensions, outlines = shapely.STRtree(study.dimension_lines), shapely.STRtree([part.polygon for part in parts])
    shapely.prepare(furniture)
    unexplained = []
    for chain in chained(*map(_by_pen, study.loose)):
        line, is_simple = study.line(chain), _is_simple(chain)
        if marker.doubles_an_edge(chain):
            study.leave_out(chain, DRAWN_TWICE)
        elif furniture.covers(line) and not len(outlines.query(line, "within")):
            study.leave_out(chain, "the sheet's frame or title block, or another view")
        elif is_simple and not marker.runs_across(chain) and len(dimensions.query(line, "dwithin", study.gap)):
            study.leave_out(chain, "a dimension or a leader")
        else:
            unexplained.append(chain)
    study.loose = unexplained


def _is_simple(chain: Chain) -> bool:
    return len(chain) <= MOST_LEGS and all(arc.is_straight for arc in chain)


def _by_pen(chain: Chain) -> list[Chain]:
    """An extension line may have been joined to the bend line that it measures."""
    return [list(arcs) for _, arcs in groupby(chain, lambda arc: arc.entity.pen)] if _is_simple(chain) else [chain]


def _hand_out_marks(parts: Sequence[Contour], cutting: set[Entity], study: Study) -> None:
    for part in parts:
        study.settle(part.chain, "outline")
        study.settle((arc for hole in part.inside for arc in hole.chain), "hole")
        study.settle(chained(*part.marks), "mark")
    marker = Marker(parts, study)
    marker.hand_out_named([e for e in study.of_sort("line", "fill") if study.role(e).name == "mark"])
    dashed = [e for e in study.of_sort("line") if study.role(e).name == "cut" and e not in cutting]
    marker.hand_out_loose([*study.loose, *(run for entity in dashed for run in runs_of(entity.arcs))])
    marker.hand_out_engravings()


def _doubt_passed_over(parts: Sequence[Contour], cutting: set[Entity], study: Study) -> None:
    """A layer's name may mislead, and so may an answer that was meant for other files."""
    passed_over: dict[Pen, list[Arc]] = defaultdict(list)
    for entity in study.of_sort("line"):
        if entity not in cutting and not entity.pen.dashes:
            passed_over[entity.pen] += entity.arcs
    own, furniture = {pen for part in parts for pen in part.pens}, shapely.union_all(study.furniture)
    for pen, arcs in passed_over.items() if parts else ():
        contours = (each for chain in joined(arcs, study.same, study.gap)[0] if (each := as_contour(chain)[0]))
        contours = (each for each in contours if not furniture.intersects(each.polygon.exterior))
        found = {_resemblance(contour, parts, study): contour for contour in contours}
        (words, answers), role = singled_out(pen, own, "cut", "ignore"), study.roles[pen]
        if role.basis != GIVEN and answers and found.keys() & {"outline", "part"}:
            study.ask(f"the closed contours {words} may be parts, or only notes", answers)
        elif suspect := found.get("outline") or (found.get("part") if role.name == "mark" else None):
            study.warn(f"the closed contour at {suspect.place}, {words}, is not cut, and may be a part's outline")
        elif "hole" in found and role == Role("ignore", NAMED):
            study.warn(f"the circles {words} are taken for notes, and not for holes", answers)


def _resemblance(contour: Contour, parts: Sequence[Contour], study: Study) -> str:
    """What it could be: the `outline` around what was read as parts, another `part`, a `hole`, or nothing."""
    met = [part for part in parts if contour.polygon.intersects(part.polygon)]
    if study.texts_in(contour.polygon) and (contour.is_rectangle or not met or contour.area < SYMBOL * met[0].area):
        return ""
    if not met:
        return "part" if contour.area > SYMBOL * max(part.area for part in parts) and not study.sheets else ""
    if all(contour.polygon.contains_properly(part.polygon) for part in met):
        is_frame = contour.is_rectangle and (is_paper(contour.sides) or not all(part.is_plain for part in met))
        return "" if is_frame or any(part.inside for part in met) else "outline"
    is_clear = not any(contour.polygon.intersects(hole.polygon) for hole in met[0].inside)
    return "hole" if contour.is_round and is_clear and met[0].polygon.contains(contour.polygon) else ""


def _account_for_the_rest(parts: Sequence[Contour], study: Study) -> None:
    """A line that no step has placed must double one that was read. Anything else would be a loss."""
    marker, own = Marker(parts, study), {pen for part in parts for pen in part.pens}
    rest = [entity for entity in study.drawing.entities if entity not in study.fates]
    may_have_doubles = any(entity.sort == "line" and study.role(entity).name != "ignore" for entity in rest)
    placed = [entity for entity in study.of_sort("line") if entity in study.fates] if may_have_doubles else []
    others = shapely.STRtree([study.line(run) for entity in placed for run in runs_of(entity.arcs)])
    for entity in rest:
        role = study.role(entity)
        if role.name == "ignore" and entity.sort != "unseen":
            study.leave_out([entity], f"ignored, {role.basis}")
        elif entity.sort != "line":
            study.leave_out([entity], entity.what)
            _doubt_unread(entity, marker, own, study)
        elif sum(arc.chord for arc in entity.arcs) <= study.gap:
            study.leave_out([entity], "it has no length")
        elif all(len(others.query(shapely.Point(arc.middle), "dwithin", study.gap)) for arc in entity.arcs):
            study.leave_out([entity], DRAWN_TWICE)
        else:
            study.leave_out([entity], "not understood")
            study.ask(f"the line at {where(entity.arcs[0].start)} is not understood; draw it again, or delete it")
    if not parts and not study.findings.blocked:
        has_lines = any(entity.arcs for entity in study.of_sort("line"))
        study.ask("it has no closed outline to cut" if has_lines else "it has no lines, arcs or curves")


def _doubt_unread(entity: Entity, marker: Marker, own: set[Pen], study: Study) -> None:
    if entity.sort == "unreadable":
        cause = f"it has {entity.what}, which cannot be read, and may be a part or a hole. Save it as lines and arcs"
        study.ask(cause, singled_out(entity.pen, own, "ignore")[1])
    elif entity.sort == "fill" and any(marker.is_a_patch(run) for run in runs_of(entity.arcs)):
        words, answers = singled_out(entity.pen, own, "mark", "ignore")
        study.warn(f"a filled area {words} lies on a part, and is neither cut nor marked", answers)
