"""Gives each part the lines and words that lie on it, and tells them from those that only explain it."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import shapely

from cgpack.files.drawings.answers import key_is
from cgpack.files.drawings.curves import Arc, Chain, Entity, where
from cgpack.files.drawings.roles import is_bend_note
from cgpack.files.drawings.sorting.contours import Contour
from cgpack.files.drawings.sorting.study import Study, extent, is_among, pen_of, singled_out

THREAD = math.radians(240), math.radians(310)
MOSTLY = 0.8  # of a line: with so much on the part, it is a mark that overshoots, and no leader


class Marker:
    def __init__(self, parts: Sequence[Contour], study: Study) -> None:
        self._parts, self._study = parts, study
        self._tree = shapely.STRtree([part.polygon for part in parts])
        self._contours = [contour for part in parts for contour in part.with_all_inside()]
        self._edges = shapely.STRtree([contour.polygon.exterior for contour in self._contours])
        self._cutting = {pen for contour in self._contours for pen in contour.pens}
        self._bores = shapely.STRtree([hole.polygon for part in parts for hole in part.inside if hole.is_plain])

    def hand_out_named(self, entities: Sequence[Entity]) -> None:
        """Those whose pen is known to mark."""
        study, missed = self._study, []
        for entity in entities:
            for chain in runs_of(entity.arcs):
                if not self._put(chain):
                    study.leave_out(chain, "a mark on no part")
                    missed.append(chain)
        if missed := [chain for chain in missed if not self._is_furniture(study.line(chain))]:
            layer, at = pen_of(missed[0]).layer, where(missed[0][0].start)
            study.warn(f"a mark at {at}, on the layer {layer!r}, lies on no part and is left out")

    def hand_out_loose(self, chains: Sequence[Chain]) -> None:
        """Open lines of any other pen. A pen that also draws beside the parts is one for notes."""
        study = self._study
        shares = [self._share_on_parts(study.line(chain)) for chain in chains]
        strays = [chain for chain, share in zip(chains, shares) if share < MOSTLY]
        for_notes = {pen_of(chain) for chain in strays if not is_among(pen_of(chain), self._cutting)}
        marks = []
        for chain, share in zip(chains, shares):
            pen = pen_of(chain)
            if self._is_centre_line(chain):
                study.leave_out(chain, "a centre line")
            elif self._is_thread(chain):
                study.leave_out(chain, "the symbol of a thread")
            elif share < MOSTLY:
                study.leave_out(chain, "a line on no part" if not share else "a line that runs off its part")
            elif study.answers.open_lines == "ignore" and not pen.dashes:
                study.leave_out(chain, "an open line, ignored as given")
            elif pen in for_notes and not (pen.dashes or study.roles[pen].hint == "mark"):
                study.leave_out(chain, "a note on the part")
            elif self._put(chain):
                marks.append(chain)
            study.leave_out(chain, "a line in a hole, or along an edge")
        self._warn_of_loose([chain for chain in strays if not pen_of(chain).dashes], marks)

    def hand_out_engravings(self) -> None:
        """Words and points. They go with the part if their pen marks, and if all of them lies on its metal."""
        study, passed_over = self._study, []
        for entity in study.of_sort("text", "point"):
            role = study.role(entity)
            is_text = entity.sort == "text" and role.name == "cut"
            is_wanted = role.name == "mark" or (is_text and (role.hint == "mark" or study.answers.text == "mark"))
            shape = _shape_of(entity, is_wanted)
            if shape.is_empty or (study.answers.text == "ignore" and entity.lettering):
                continue
            owners = self._near(shape, "within")
            if is_wanted:  # in a hole, it would be engraved on the part that is nested there
                owners = [part for part in owners if not any(hole.polygon.intersects(shape) for hole in part.inside)]
            if is_wanted and owners:
                owners[0].engravings.append(entity)
                study.settle([entity], "mark")
            elif is_wanted and entity.lettering and (role.name == "mark" or self._near(shape, "intersects")):
                study.warn(
                    f"the text {entity.lettering[0].words[:40]!r} does not lie within a part's metal, and is left out"
                )
            elif owners and is_text and not role.hint and not any(is_bend_note(ln.words) for ln in entity.lettering):
                passed_over.append(entity)
        if passed_over:
            study.warn("the text on a part is not engraved", key_is("text", "mark", "ignore"))

    def doubles_an_edge(self, chain: Chain) -> bool:
        line = self._study.line(chain)
        near = self._edges.query(line, "dwithin", self._study.gap).tolist()
        ends = shapely.points([chain[0].start, chain[0].middle, chain[-1].end])
        if not near or len(set(self._edges.query(ends, "dwithin", self._study.gap)[0].tolist())) < len(ends):
            return False
        edges = shapely.multilinestrings(self._edges.geometries[near]).intersection(line.buffer(2 * self._study.gap))
        return bool(edges.buffer(self._study.gap).contains(line))

    def is_a_patch(self, rim: Chain) -> bool:
        """Whether a filled area lies on a part, is no arrowhead, and has edges of its own."""
        return len(rim) > 3 and bool(self._near(self._study.line(rim), "within")) and not self.doubles_an_edge(rim)

    def _near(self, shape: Any, predicate: str) -> list[Contour]:
        """The smallest first, since one may lie in another's hole."""
        return sorted((self._parts[n] for n in self._tree.query(shape, predicate).tolist()), key=lambda part: part.area)

    def _share_on_parts(self, line: Any) -> float:
        on = [line.intersection(part.polygon).length for part in self._near(line, "intersects")]
        return float(max(on, default=0) / line.length)

    def _is_furniture(self, line: Any) -> bool:
        return bool(shapely.intersects(line, self._study.furniture).any())

    def runs_across(self, chain: Chain) -> bool:
        """From edge to edge of a part, as a bend line does."""
        ends = shapely.points([chain[0].start, chain[-1].end])
        is_held = len(set(self._edges.query(ends, "dwithin", self._study.gap)[0].tolist())) == len(ends)
        return is_held and self._share_on_parts(self._study.line(chain)) > 0.99

    def _is_centre_line(self, chain: Chain) -> bool:
        """It aims at the centre of a hole that it enters; or is a chain line that halves the part, and sticks out."""
        study, line = self._study, self._study.line(chain)
        if self.runs_across(chain) or study.has_bend_note(line):
            return False
        targets = [self._bores.geometries[index] for index in self._bores.query(line, "intersects").tolist()]
        if not all(arc.is_straight for arc in chain):  # a pitch circle
            return any(line.dwithin(target.centroid, study.gap) for target in targets)
        if len({dash for dash in pen_of(chain).dashes if dash >= 0}) > 1:
            targets += [part.polygon for part in self._near(line, "crosses")]
        start, end = complex(*chain[0].start), complex(*chain[0].end)
        centres = (complex(*target.envelope.centroid.coords[0]) for target in targets)
        return any(abs(((centre - start) / (end - start)).imag) * abs(end - start) <= study.gap for centre in centres)

    def _is_thread(self, chain: Chain) -> bool:
        """Three quarters of a circle, close around a hole."""
        turn = abs(sum(4 * math.atan(arc.bulge) for arc in chain))
        hull = self._study.line(chain).convex_hull
        holes = self._bores.geometries[self._bores.query(hull, "intersects")] if THREAD[0] < turn < THREAD[1] else ()
        return any(hole.area > hull.area / 2 and hull.contains(hole.centroid) for hole in holes)

    def _put(self, chain: Chain) -> bool:
        """Only what lies on a part's metal stays. The rest would mark its neighbours, or the parts in its holes."""
        study, line = self._study, self._study.line(chain)
        near = [self._contours[index] for index in self._edges.query(line, "intersects").tolist()]
        edges = shapely.MultiLineString([contour.polygon.exterior for contour in near])
        pieces = [piece for arc in chain for piece in self._split(arc, edges)] if near else chain
        owners = [self._owner(piece) for piece in pieces] if near else [self._owner(chain[0])] * len(chain)
        for (owner, entity), pairs in groupby(zip(owners, pieces), lambda pair: (pair[0], pair[1].entity)):
            if owner:
                owner.marks += runs_of([piece for _, piece in pairs])
                study.settle([entity], "mark")
        return any(owners)

    def _split(self, arc: Arc, edges: Any) -> list[Arc]:
        crossings = shapely.get_coordinates(self._study.line([arc]).intersection(edges)).tolist()
        ends = shapely.multipoints([arc.start, arc.end])
        return arc.split((x, y) for x, y in crossings if not ends.dwithin(shapely.Point(x, y), self._study.same))

    def _owner(self, arc: Arc) -> Contour | None:
        middle = shapely.Point(arc.middle)
        for part in self._near(middle, "intersects")[:1]:
            is_on_edge = part.polygon.exterior.dwithin(middle, self._study.same)
            if not is_on_edge and not shapely.contains([hole.polygon for hole in part.inside], middle).any():
                return part
        return None

    def _warn_of_loose(self, strays: list[Chain], marks: list[Chain]) -> None:
        study = self._study
        if study.answers.open_lines:
            return
        strays = [chain for chain in strays if not (study.sheets or study.role(chain).hint)]
        if strays:
            longest = max(strays, key=extent)
            for_all = key_is("open_lines", "mark" if marks else "ignore")
            answers = singled_out(pen_of(longest), self._cutting, "ignore")[1] or for_all
            study.warn(f"lines that lie on no part are left out, as at {where(longest[0].start)}", answers)
        marks = [chain for chain in marks if not (pen_of(chain).dashes or study.role(chain).hint)]
        unsure = {pen_of(chain): chain for chain in marks if not study.has_bend_note(study.line(chain))}
        for pen, chain in unsure.items():
            words, answers = singled_out(pen, self._cutting, "mark", "ignore")
            lines = f"the open lines {words}" if answers else f"open lines on a part, as at {where(chain[0].start)},"
            study.warn(f"{lines} are kept as marks", answers or key_is("open_lines", "mark", "cut", "ignore"))


def runs_of(arcs: Sequence[Arc]) -> list[Chain]:
    """Those that follow one another."""
    runs: list[Chain] = []
    for arc in arcs:
        if runs and runs[-1][-1].end == arc.start:
            runs[-1].append(arc)
        else:
            runs.append([arc])
    return runs


def _shape_of(entity: Entity, is_engraved: bool) -> Any:
    boxes = (line.furthest_corners() if is_engraved else line.corners() for line in entity.lettering)
    corners = [corner for box in boxes for corner in box]
    return shapely.Point(entity.spot) if entity.spot else shapely.MultiPoint(corners).convex_hull
