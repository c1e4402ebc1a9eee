"""Joins loose lines and arcs into closed contours. The nearest ends are joined first."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from cgpack.files.drawings.curves import Arc, Chain
from cgpack.model.arcs import Point

ROUNDING = 10  # times the distance that counts as the same point: the ends of long lines may miss by that much


def joined(arcs: Sequence[Arc], same: float, gap: float) -> tuple[list[Chain], list[Chain]]:
    """The closed contours, and the lines that are left. A gap of up to `gap` is bridged by a line."""
    rounding = min(ROUNDING * same, gap)
    closed, arcs = _drawn_closed(_snapped(arcs, same / ROUNDING), same)
    arcs = _without_doubles(_split_at_overlaps(_snapped(arcs, rounding, only_free=True), rounding, same), rounding)
    graph = _Graph([*arcs, *bridges(arcs, gap)])
    loose = graph.prune()
    for component in graph.components():
        rings, inner = rims(component, same)
        closed += rings
        loose += inner
    chains = list(_Graph(loose).chains())
    return [*closed, *filter(is_closed, chains)], [chain for chain in chains if not is_closed(chain)]


def is_closed(chain: Chain) -> bool:
    return chain[0].start == chain[-1].end


def bridges(arcs: Sequence[Arc], gap: float) -> Iterator[Arc]:
    """Straight lines between free ends."""
    free = [(end, at[0]) for end, at in _Graph(arcs).at.items() if len(at) == 1]
    points = shapely.points(np.array([end for end, _ in free]).reshape(-1, 2))
    pairs = shapely.STRtree(points).query(points, "dwithin", gap).T.tolist()
    taken: set[int] = set()
    for _, one, other in sorted((math.dist(free[a][0], free[b][0]), a, b) for a, b in pairs if a < b):
        if not taken & {one, other} and (free[one][1] != free[other][1] or free[one][1].bulge):
            taken |= {one, other}
            yield Arc(free[one][0], free[other][0], 0, free[one][1].entity)


def network(arcs: Sequence[Arc], within: float, same: float) -> list[Arc]:
    """Split wherever they meet or cross, and without what then leads to a free end."""
    lines, ends = _lines(arcs, same), [end for arc in arcs for end in (arc.start, arc.end)]
    tree, cuts = shapely.STRtree(lines), defaultdict(list)
    for end, line in tree.query(shapely.points(ends), "dwithin", within).T.tolist():
        cuts[line].append(ends[end])
    for one, other in tree.query(lines, "crosses").T.tolist():
        first, second = sorted((one, other))
        cuts[one] += map(tuple, shapely.get_coordinates(lines[first].intersection(lines[second])).tolist())
    pieces = [piece for index, arc in enumerate(arcs) for piece in arc.split(cuts[index])]
    graph = _Graph(_without_doubles(_snapped(pieces, within), within))
    graph.prune()
    return [arc for component in graph.components() for arc in component]


def rims(arcs: list[Arc], same: float) -> tuple[list[Chain], list[Arc]]:
    """Of lines that hang together. Where more than two meet, as at a bend line's ends, those inside are left over."""
    graph = _Graph(arcs)
    if all(len(at) == 2 for at in graph.at.values()):
        return list(graph.chains()), []
    whole = shapely.union_all(shapely.make_valid(_faces(arcs, same)))
    rings = _rings([part for part in shapely.get_parts(whole) if part.area], arcs, same)
    used = {each for ring in rings for arc in ring for each in (arc, arc.reversed())}
    return rings, [arc for arc in arcs if arc not in used]


def faces(arcs: list[Arc], same: float) -> list[Chain]:
    """The smallest contours that a network of lines makes."""
    return _rings(_faces(arcs, same), arcs, same)


def _faces(arcs: list[Arc], same: float) -> Any:
    return shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(shapely.polygonize(_lines(arcs, same)))))


def _rings(polygons: Sequence[Any], arcs: list[Arc], same: float) -> list[Chain]:
    """The arcs around each."""
    middles = shapely.STRtree(shapely.line_interpolate_point(_lines(arcs, same), 0.5, normalized=True))
    around = (sorted(middles.query(polygon.boundary, "dwithin", same / 100).tolist()) for polygon in polygons)
    return [chain for on in around for chain in _Graph([arcs[index] for index in on]).chains() if is_closed(chain)]


def _lines(arcs: Sequence[Arc], error: float) -> Any:
    return np.array([shapely.linestrings([*arc.points(error), arc.end]) for arc in arcs], object)


def _snapped(arcs: Sequence[Arc], within: float, only_free: bool = False) -> list[Arc]:
    """Ends that lie so near become one. `only_free` spares the corners of a narrow slit, and very short lines."""
    reaches = dict.fromkeys((end for arc in arcs for end in (arc.start, arc.end)), within)
    if only_free:
        at_ends = _Graph(_without_doubles(arcs, within)).at
        free = {end: min(within, at[0].chord / 3) for end, at in at_ends.items() if len(at) == 1}
        reaches = {end: 0.0 for end in reaches if end not in free} | free  # an end moves to the first that is near
    ends = list(reaches)
    points = shapely.points(np.array(ends).reshape(-1, 2))
    first = np.arange(len(ends))
    np.minimum.at(first, *shapely.STRtree(points).query(points, "dwithin", list(reaches.values())))
    while (first != first[first]).any():
        first = first[first]
    same = {end: ends[index] for end, index in zip(ends, first.tolist())}
    moved = (arc._replace(start=same[arc.start], end=same[arc.end]) for arc in arcs)
    return [arc for arc in moved if arc.start != arc.end]


def _drawn_closed(arcs: list[Arc], same: float) -> tuple[list[Chain], list[Arc]]:
    """The contours that were drawn in one go, and the other arcs."""
    runs, others, run = [], [], list[Arc]()
    for arc in arcs:
        if run and run[-1].end != arc.start:
            others += run
            run = []
        run.append(arc)
        if is_closed(run) and len({each.start for each in run}) == len(_without_doubles(run, same)) == len(run):
            runs.append(run)
            run = []
    return runs, [*others, *run]


def _split_at_overlaps(arcs: list[Arc], within: float, same: float) -> list[Arc]:
    """Where a line or an arc runs on over another, so that the shared stretch is a double."""
    free = [(end, at[0]) for end, at in _Graph(arcs).at.items() if len(at) == 1]
    if not free:
        return arcs
    lines, cuts = _lines(arcs, same), defaultdict(list)
    for point, line in shapely.STRtree(lines).query(shapely.points([e for e, _ in free]), "dwithin", within).T.tolist():
        (end, own), other = free[point], arcs[line]
        if own is not other and min(own.chord, other.chord) > 3 * within and _continues(own, other, within):
            cuts[line].append(end)
    return [piece for index, arc in enumerate(arcs) for piece in (arc.split(cuts[index]) if index in cuts else [arc])]


def _continues(arc: Arc, other: Arc, within: float) -> bool:
    """Whether it lies on the other's line or circle. Points on that all see the other's chord at one angle."""
    start, end = complex(*other.start), complex(*other.end)
    undo = complex(1, -other.bulge) ** 2 / (1 + other.bulge**2)
    views = ((end - at) * (at - start).conjugate() * undo for at in (complex(*p) for p in (*arc[:2], arc.middle)))
    return all(abs(view.imag) <= 2 * within * other.chord for view in views)


def _without_doubles(arcs: Sequence[Arc], same: float) -> list[Arc]:
    kept: dict[tuple[Point, Point], list[Arc]] = defaultdict(list)
    for arc in arcs:
        twins = kept[min(arc.start, arc.end), max(arc.start, arc.end)]
        if all(math.dist(arc.middle, twin.middle) > min(2 * same, arc.chord / 10) for twin in twins):
            twins.append(arc)
    return [arc for twins in kept.values() for arc in twins]


class _Graph:
    def __init__(self, arcs: Sequence[Arc]) -> None:
        self.at: dict[Point, list[Arc]] = defaultdict(list)
        for arc in arcs:
            self.at[arc.start].append(arc)
            self.at[arc.end].append(arc)

    def prune(self) -> list[Arc]:
        """Takes out whatever leads to a free end, and returns it."""
        loose, waiting = [], list(self.at)
        while waiting:
            if len(self.at[end := waiting.pop()]) == 1:
                loose.append(arc := self._take(end))
                waiting.append(arc.end)
        return loose

    def components(self) -> Iterator[list[Arc]]:
        for first in list(self.at):
            arcs, waiting = [], [first]
            while waiting:
                end = waiting.pop()
                while self.at[end]:
                    arcs.append(self._take(end))
                    waiting.append(arcs[-1].end)
            if arcs:
                yield arcs

    def chains(self) -> Iterator[Chain]:
        """From the free ends first. A chain ends where lines branch."""
        through = {end for end, at in self.at.items() if len(at) == 2}
        for first in sorted(self.at, key=through.__contains__):
            while self.at[first]:
                chain = [self._take(first)]
                while chain[-1].end in through and self.at[chain[-1].end]:
                    chain.append(self._take(chain[-1].end))
                yield chain

    def _take(self, end: Point) -> Arc:
        """One of its arcs, as it leaves from there."""
        arc = self.at[end].pop()
        self.at[arc.end if arc.start == end else arc.start].remove(arc)
        return arc if arc.start == end else arc.reversed()
