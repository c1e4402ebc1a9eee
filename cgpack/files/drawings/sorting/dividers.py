"""Lines that divide an outline, or add a face to it: a fold in one part, or the common cut of two."""

from collections.abc import Sequence
from itertools import chain as chained

import shapely

from cgpack.files.drawings.answers import key_is
from cgpack.files.drawings.curves import Chain, where
from cgpack.files.drawings.roles import is_bend_note
from cgpack.files.drawings.sorting.contours import Contour, as_contour, shared_edge
from cgpack.files.drawings.sorting.joining import faces, network, rims
from cgpack.files.drawings.sorting.study import DRAWN_TWICE, Study, is_among, pen_of, singled_out


def divided(outlines: Sequence[Contour], study: Study) -> list[Contour]:
    _warn_of_shared_edges(outlines, study)
    if study.answers.open_lines == "ignore" or not study.loose:
        return list(outlines)
    return [part for outline in outlines for part in _divided(outline, study)]


def _divided(outline: Contour, study: Study) -> list[Contour]:
    if not (chains := _hanging_on(outline, study)):
        return [outline]
    arcs = network([*outline.chain, *chained(*chains)], study.gap, study.same)
    pieces = [contour for chain in faces(arcs, study.same) if (contour := as_contour(chain)[0])]
    rings, inner = rims(arcs, study.same)
    whole = as_contour(rings[0])[0] if len(rings) == 1 else None
    pieces = [piece for piece in pieces if 2 * piece.area / piece.polygon.length > study.gap]
    if whole is None or sum(whole.polygon.exterior.dwithin(piece.polygon, study.gap) for piece in pieces) < 2:
        return [outline]
    answer, grows = study.answers.open_lines, not outline.polygon.buffer(study.gap).contains(whole.polygon)
    has_bend_notes = any(map(is_bend_note, study.texts_in(whole.polygon)))
    if not answer and (grows or not (has_bend_notes or _are_flange_bends(chains, outline, study))):
        at = where((inner or chains[0])[0].middle)
        answers = key_is("open_lines", "cut", "mark") + singled_out(pen_of(chains[0]), outline.pens, "ignore")[1]
        answers += key_is("open_lines", "ignore") if grows and len(answers) == 2 else []
        study.ask(f"the line through {at} may be the common cut of two parts, or a fold in one", answers)
    if answer != "cut" and not grows:
        return [outline]
    study.loose = [chain for chain in study.loose if not any(chain is used for used in chains)]
    study.leave_out(chained(*chains), DRAWN_TWICE)
    if answer != "cut":
        study.loose += [[arc] for arc in inner]
    for part in (parts := pieces if answer == "cut" else [whole]):
        part.inside = [hole for hole in outline.inside if part.polygon.contains(hole.polygon.point_on_surface())]
        part.marks = [mark for mark in outline.marks if part.polygon.dwithin(shapely.Point(mark[0].middle), study.gap)]
    return parts


def _are_flange_bends(chains: Sequence[Chain], outline: Contour, study: Study) -> bool:
    """An outline that was drawn in one go is one part, if the lines end where it is notched for its flanges."""
    ends = shapely.points([end for chain in chains for end in (chain[0].start, chain[-1].end)])
    in_notches = not shapely.dwithin(ends, outline.polygon.convex_hull.exterior, study.gap).any()
    return in_notches and len({arc.entity for arc in outline.chain}) == 1


def _hanging_on(outline: Contour, study: Study) -> list[Chain]:
    """The loose lines that have no free end. Those within it count only in its own pen: others are marks."""
    reach = outline.polygon.buffer(study.gap)
    chains = [c for c in study.loose if is_among(pen_of(c), outline.pens) or not reach.contains(study.line(c))]
    while chains:
        tree = shapely.STRtree([*study.lines(chains), outline.polygon.exterior])
        ends = shapely.points([end for chain in chains for end in (chain[0].start, chain[-1].end)])
        touches = tree.query(ends, "dwithin", study.gap).T.tolist()
        held = {end for end, line in touches if line != end // 2}
        if not any(line == len(chains) for _, line in touches):
            return []
        if len(held) == len(ends):
            break
        chains = [chain for index, chain in enumerate(chains) if {2 * index, 2 * index + 1} <= held]
    return chains


def _warn_of_shared_edges(outlines: Sequence[Contour], study: Study) -> None:
    polygons = [outline.polygon for outline in outlines]
    pairs = shapely.STRtree(polygons).query(polygons, "dwithin", study.same).T.tolist() if polygons else []
    edges = (shared_edge(outlines[one], outlines[other], study) for one, other in pairs if one < other)
    if not study.answers.open_lines and (at := next((edge for edge in edges if edge is not None), None)) is not None:
        cause = f"closed contours that share an edge, as at {where(at)}, are taken for separate parts"
        study.warn(cause, key_is("open_lines", "cut"))
