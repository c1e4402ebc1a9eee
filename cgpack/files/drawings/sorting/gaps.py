"""Outlines that do not quite close. A small flaw is mended; for any other, its holes must not pass for parts."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import chain as chained
from typing import Any, NamedTuple

import shapely

from cgpack.files.drawings.answers import key_is
from cgpack.files.drawings.curves import Arc, Chain, where
from cgpack.files.drawings.sorting.contours import Contour, as_contour
from cgpack.files.drawings.sorting.joining import bridges, joined, network, rims
from cgpack.files.drawings.sorting.study import Study, extent, is_among, pen_of, singled_out
from cgpack.files.drawings.sorting.views import SYMBOL

NEIGHBOURS = 0.02  # of the drawing's size: loose lines that lie so close may be pieces of one outline
SMALL_GAP = 0.003  # of an outline's size
HOLE_GAP = 0.02  # of a hole's length
OVERSHOOT = 0.05  # of an outline's length, for all its corners together
SLOPPY = 16  # mm: the same for a small one
# Loose lines are a broken contour if they go this far round: a hole; a part; and a part with holes in it.
ROUND_A_HOLE, ROUND_A_PART, ROUND_HOLES = 0.95, 0.75, 0.5
MOST_PIECES = 500  # in one broken outline. More are hatching or lettering.


class _Mend(NamedTuple):
    closed: list[Chain]
    rest: list[Chain]
    warning: str = ""


def mended(contours: Sequence[Contour], study: Study) -> list[Contour]:
    """The contours that loose lines make with small gaps closed and overshoots trimmed."""
    tree = shapely.STRtree([contour.polygon for contour in contours])
    groups, study.loose = _loose_groups(study), []
    return [contour for group in groups for contour in _mended(group, tree, study)]


def _mended(group: list[Chain], contours: shapely.STRtree, study: Study) -> list[Contour]:
    is_possible = len(group) <= MOST_PIECES and _hull(group, study).area > 0
    attempts = (partial(_trimmed, group, study), partial(_bridged, group, contours, study))
    for attempt in attempts if is_possible else ():
        mend = attempt()
        made = [contour for chain in mend.closed if (contour := as_contour(chain)[0])]
        if made and len(made) == len(mend.closed):
            study.loose += mend.rest
            if mend.warning:
                study.warn(mend.warning)
            return made
    study.loose += group
    return []


def doubt_broken_outlines(parts: Sequence[Contour], study: Study) -> None:
    if not study.loose or (parts and study.answers.open_lines == "ignore"):
        return
    groups = _loose_groups(study)
    if (broken := _broken(groups, parts, study)) is None and parts:
        return
    broken = broken or max(groups, key=len)
    arcs, longest = list(chained(*broken)), max(broken, key=extent)
    gaps = list(bridges(arcs, extent(arcs) / 2)) if len(broken) <= MOST_PIECES else []
    ends = max(gaps, key=lambda gap: gap.chord)[:2] if gaps else (longest[0].start, longest[-1].end)
    answers = key_is("close_gaps", _gap_to_close(gaps, study)) if gaps and _would_close(arcs, gaps, study) else []
    if parts:
        own = {pen for part in parts for pen in part.pens}
        answers += singled_out(pen_of(longest), own, "ignore")[1] or key_is("open_lines", "ignore")
    first, last = map(where, sorted(ends))
    study.ask(f"an outline does not close: a line ends at {first}, and at {last}", answers)


def doubt_crossings(parts: Sequence[Contour], study: Study) -> None:
    """Beside the part on a sheet, such a line is a letter or a symbol."""
    tree, own = shapely.STRtree([part.polygon for part in parts]), {pen for part in parts for pen in part.pens}
    for chain, cause, crossed in study.crossings:
        study.leave_out(chain, "it crosses itself or another contour")
        if parts and study.answers.open_lines in ("mark", "ignore"):
            study.loose.append(chain)
        elif len(tree.query(study.line(chain), "intersects")) or not _is_symbol(_hull([chain], study), parts, study):
            answers = singled_out(pen_of(chain), own | crossed, "ignore", "mark")[1] or key_is("open_lines", "ignore")
            if not parts and not study.findings.blocked:
                study.ask(cause)
            elif not study.findings.blocked:  # one crossing line can make dozens
                study.ask(f"{cause}, so one line must be mended or left out", answers)


def _is_symbol(hull: Any, parts: Sequence[Contour], study: Study) -> bool:
    return bool(study.sheets) and hull.area < SYMBOL * max((part.area for part in parts), default=0)


def _loose_groups(study: Study) -> list[list[Chain]]:
    """The loose lines that hang together as neighbours, and are on one layer."""
    chains = study.loose
    lines, leader = study.lines(chains), list(range(len(chains)))

    def leader_of(index: int) -> int:
        while leader[index] != index:
            leader[index] = leader[leader[index]]
            index = leader[index]
        return index

    tree = shapely.STRtree(lines)
    for one, line in enumerate(lines):
        for other in tree.query(line, "dwithin", NEIGHBOURS * study.size).tolist():
            if other < one and pen_of(chains[one]).layer == pen_of(chains[other]).layer:
                leader[leader_of(other)] = leader_of(one)
    groups: dict[int, list[Chain]] = {}
    for index, chain in enumerate(chains):
        groups.setdefault(leader_of(index), []).append(chain)
    return list(groups.values())


def _widest_gap(group: list[Chain], closed: shapely.STRtree, study: Study) -> float:
    hull = _hull(group, study)
    is_hole = len(closed.query(hull, "within")) and not len(closed.query(hull, "contains"))
    small = SMALL_GAP * max(map(extent, group))
    return max(HOLE_GAP * hull.length if is_hole and len(group) == 1 else small, study.widest_gap)


def _bridged(group: list[Chain], contours: shapely.STRtree, study: Study) -> _Mend:
    arcs, gap = list(chained(*group)), _widest_gap(group, contours, study)
    closed, rest = joined(arcs, study.same, gap)
    corners = {arc.start for chain in closed for arc in chain}
    used = [bridge for bridge in bridges(arcs, gap) if bridge.start in corners and bridge.chord > study.widest_gap]
    if not used:
        return _Mend(closed, rest)
    widest = max(used, key=lambda bridge: bridge.chord)
    return _Mend(closed, rest, f"a gap of {widest.chord:.3g} at {where(widest.start)} is closed by a line")


def _trimmed(group: list[Chain], study: Study) -> _Mend:
    """Lines that cross at their corners."""
    arcs = list(chained(*group))
    meshed = network(arcs, study.gap, study.same)
    length, kept = (sum(arc.chord for arc in each) for each in (arcs, meshed))
    if not meshed or length - kept > max(OVERSHOOT * kept, min(SLOPPY / study.millimetres, kept / 4)):
        return _Mend([], group)
    closed, inner = rims(meshed, study.same)
    study.leave_out(arcs, "it overshoots a corner")
    cause = f"lines that overshoot their corners, as near {where(meshed[0].start)}, are trimmed"
    return _Mend(closed, [[arc] for arc in inner], cause if length - kept > len(arcs) * study.gap else "")


def _broken(groups: list[list[Chain]], parts: Sequence[Contour], study: Study) -> list[Chain] | None:
    """Compares the extent of what was read with that of the lines left: each alone, in groups, and all together."""
    tree = shapely.STRtree([part.polygon for part in parts])
    singles = [[chain] for group in groups if len(group) > 1 for chain in group if len(chain) > 2]
    for group in (*singles, *groups):
        if _surrounds_holes(group, ROUND_HOLES, parts, tree, study) or _is_nearly_closed(group, parts, tree, study):
            return group
    apart = [chain for chain in study.loose if not len(tree.query(study.line(chain), "intersects"))]
    least = ROUND_HOLES if any(len(chain) > 1 for chain in apart) else ROUND_A_PART  # single lines may be dimensions
    return apart if apart and _surrounds_holes(apart, least, parts, tree, study) else None


def _surrounds_holes(
    group: list[Chain], least: float, parts: Sequence[Contour], tree: shapely.STRtree, study: Study
) -> bool:
    """Whether it goes at least so far round parts that are small and have no holes of their own."""
    hull = _hull(group, study)
    enclosed = [parts[index] for index in tree.query(hull, "contains").tolist()]
    are_like_holes = not any(part.inside for part in enclosed) and sum(part.area for part in enclosed) < hull.area / 2
    return bool(enclosed) and are_like_holes and _way_round(group, study) > least


def _is_nearly_closed(group: list[Chain], parts: Sequence[Contour], tree: shapely.STRtree, study: Study) -> bool:
    """One that crosses a part's edge is a leader, and so is a tangle in a pen that cuts nothing."""
    hull, lines = _hull(group, study), shapely.multilinestrings(study.lines(group))
    is_tangle = len(group) > 1 and not any(is_among(pen_of(group[0]), part.pens) for part in parts)
    if hull.area <= (10 * study.gap) ** 2 or (parts and is_tangle):
        return False
    met = [parts[index] for index in tree.query(lines, "intersects").tolist()]
    if any(part.polygon.contains(hull) for part in met):
        return len(group) == 1 and _way_round(group, study) > ROUND_A_HOLE
    is_small = hull.area < (NEIGHBOURS * study.size) ** 2 or _is_symbol(hull, parts, study)
    return not met and not is_small and _way_round(group, study) > ROUND_A_PART


def _way_round(group: list[Chain], study: Study) -> float:
    """The share of the way round their own hull that the lines go."""
    whole, length = _hull(group, study).length, shapely.length(study.lines(group)).sum()
    if len(group) == 1:
        length = min(length, whole - math.dist(group[0][0].start, group[0][-1].end))
    return float(length / whole)


def _would_close(arcs: list[Arc], gaps: list[Arc], study: Study) -> bool:
    closed, _ = joined(arcs, study.same, 1.001 * max(gap.chord for gap in gaps))
    return any(as_contour(chain)[0] for chain in closed)


def _gap_to_close(gaps: list[Arc], study: Study) -> float:
    """In the job's unit, rounded up to two figures."""
    widest = 1.001 * max(gap.chord for gap in gaps) * study.millimetres / study.job_unit
    decimals = 1 - math.floor(math.log10(widest))
    return float(round(math.ceil(widest * 10**decimals) / 10**decimals, decimals))


def _hull(group: Sequence[Chain], study: Study) -> Any:
    return shapely.convex_hull(shapely.multilinestrings(study.lines(group)))
