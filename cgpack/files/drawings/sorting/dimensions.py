"""Finds the dimensions and leaders that were exploded into plain lines, before any is taken for an edge or a hole."""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from cgpack.files.drawings.curves import Arc, Lettering
from cgpack.files.drawings.sorting.study import NOTE_REACH, Study
from cgpack.model.arcs import Point

LONGEST_ARROW = 0.1  # of the drawing's size
WIDEST_ARROW = math.radians(65)
ASKEW = 0.03  # radians, by which lines may miss being parallel or square
LARGEST_DOT = 1.5  # mm, in place of an arrowhead
MOST_AT_A_TIP = 8  # lines; more that meet in a point are a fan, and trying all their pairs is slow
_NUMBER = re.compile(r"[ø⌀∅Ø(]*\s*(\d*[.,]?\d+)\s*(?:mm|in|\"|\)|±.*)?")

Ends = dict[complex, list[Arc]]  # the straight lines that end at a point, as they leave it


class _Arrowhead(NamedTuple):
    tip: complex
    back: complex  # the middle of its base
    arcs: list[Arc]


def without_dimensions(arcs: list[Arc], study: Study) -> list[Arc]:
    """A dimension line has an arrowhead, or its own length written beside it. What hangs on it then comes loose."""
    straight = [arc for arc in arcs if arc.is_straight]
    ends: Ends = defaultdict(list)
    for arc in arcs:
        for leaving in (arc, arc.reversed()):
            ends[_key(leaving.start, study)].append(leaving)
    tree = shapely.STRtree(shapely.linestrings(np.array([arc[:2] for arc in straight]).reshape(-1, 2, 2)))
    found = set(_numbered(straight, tree, ends, study))
    found |= set(_dots(ends, study))
    heads = []
    for head in [*_drawn_arrowheads(ends, study), *_filled_arrowheads(study)]:
        near = (straight[index] for index in tree.query(shapely.Point(_xy(head.back)), "dwithin", study.gap).tolist())
        if shafts := [arc for arc in near if _angle_between(_way(arc), head.back - head.tip) < ASKEW]:
            found |= {*shafts, *head.arcs, *map(Arc.reversed, head.arcs)}
            heads.append(head)
            study.dimension_lines.append(shapely.linestrings([_xy(head.tip), _xy(head.back)]))
    study.measures += _measures(heads, study)
    taken = [arc for arc in arcs if arc in found]
    study.dimension_lines += [study.line([arc]) for arc in taken]
    study.leave_out(taken, "a dimension or a leader")
    return [arc for arc in arcs if arc not in found]


def stated_length(words: str) -> float | None:
    found = _NUMBER.fullmatch(words.strip())
    return float(found[1].replace(",", ".")) if found else None


def _measures(heads: Sequence[_Arrowhead], study: Study) -> Iterator[tuple[str, float]]:
    """The number that stands between two arrowheads which point away from each other, and how far apart they are."""
    tips = np.array([head.tip for head in heads])
    ways = np.array([(head.back - head.tip) / abs(head.back - head.tip) for head in heads])
    for tip, way in zip(tips, ways) if study.texts else ():
        spans = (tips - tip) / way
        facing = spans.real[(spans.real > study.gap) & (abs(spans.imag) < study.gap) & (abs(ways + way) < ASKEW)]
        if len(facing) and cmath.phase(way * cmath.rect(1, ASKEW)) >= 0:  # once for each pair
            index = study.text_boxes.nearest(middle := shapely.Point(_xy(tip + way * facing.min() / 2)))
            if study.text_boxes.geometries[index].dwithin(middle, NOTE_REACH * study.notes[index].height):
                yield study.texts[index], float(facing.min())


def _dots(ends: Ends, study: Study) -> Iterator[Arc]:
    for entity in study.of_sort("line"):
        if len(entity.arcs) == 2 and entity.arcs[0].bulge and entity.arcs[0].chord * study.millimetres <= LARGEST_DOT:
            centre = _xy((complex(*entity.arcs[0].start) + complex(*entity.arcs[0].end)) / 2)
            if any(arc.is_straight for arc in ends.get(_key(centre, study), ())):
                study.dimension_lines.append(shapely.Point(centre))
                yield from entity.arcs


def _drawn_arrowheads(ends: Ends, study: Study) -> Iterator[_Arrowhead]:
    """Two short, equal lines from a tip. They end there, or a third joins them: the spike of a star runs on."""
    for leaving in ends.values():
        short = [arc for arc in leaving if arc.is_straight and arc.chord < LONGEST_ARROW * study.size]
        for one, other in combinations(short[:MOST_AT_A_TIP], 2):
            if not _is_arrow(_way(one), _way(other)):
                continue
            corners = {_key(one.end, study), _key(other.end, study)}
            onward = [
                arc for corner in corners for arc in ends[corner] if _key(arc.end, study) != _key(one.start, study)
            ]
            if all(_key(arc.end, study) in corners for arc in onward):
                tip = complex(*one.start)
                yield _Arrowhead(tip, tip + (_way(one) + _way(other)) / 2, [one, other, *onward])


def _filled_arrowheads(study: Study) -> Iterator[_Arrowhead]:
    for entity in study.of_sort("fill"):
        corners = [complex(*arc.start) for arc in entity.arcs]
        for turn in range(3) if len(corners) == 3 else ():
            tip, one, other = corners[turn:] + corners[:turn]
            if _is_arrow(one - tip, other - tip):
                yield _Arrowhead(tip, (one + other) / 2, [])


def _is_arrow(one: complex, other: complex) -> bool:
    return math.isclose(abs(one), abs(other), rel_tol=0.02) and ASKEW < abs(cmath.phase(one / other)) < WIDEST_ARROW


def _numbered(straight: Sequence[Arc], tree: shapely.STRtree, ends: Ends, study: Study) -> Iterator[Arc]:
    """For each number, the nearest line of that length. It must lie between two extension lines, and be no edge."""
    for text in study.notes:
        if not (length := stated_length(text.words)):
            continue
        box = shapely.Polygon(text.corners())
        near = tree.query(box, "dwithin", NOTE_REACH * text.height).tolist()
        near.sort(key=lambda index: box.distance(tree.geometries[index]))
        lines = (straight[index] for index in near if _says_length(text, length, straight[index]))
        line = next(lines, None)
        if line and all(_has_extension(arc, straight, tree, ends, study) for arc in (line, line.reversed())):
            yield line


def _says_length(text: Lettering, length: float, line: Arc) -> bool:
    decimals = len(re.findall(r"(?<=[.,])\d+|$", text.words)[0])
    return abs(line.chord - length) <= 0.51 * 10**-decimals


def _has_extension(line: Arc, straight: Sequence[Arc], tree: shapely.STRtree, ends: Ends, study: Study) -> bool:
    """At its start. Unlike the side of a part, an extension line does not run from one plain corner to another."""
    if len(ends[_key(line.start, study)]) > 2:  # an edge's end, with its neighbour and an extension line
        return False
    touching = (straight[index] for index in tree.query(shapely.Point(line.start), "dwithin", study.gap).tolist())
    square = [arc for arc in touching if _angle_between(_way(arc), _way(line) * 1j) < ASKEW]
    return any(len(ends[_key(end, study)]) != 2 for arc in square for end in arc[:2])


def _angle_between(one: complex, other: complex) -> float:
    """As lines, whichever way they run."""
    return abs(cmath.phase((one / other) ** 2)) / 2


def _way(arc: Arc) -> complex:
    return complex(*arc.end) - complex(*arc.start)


def _key(point: Point, study: Study) -> complex:
    return complex(round(point[0] / study.same), round(point[1] / study.same))


def _xy(point: complex) -> Point:
    return point.real, point.imag
