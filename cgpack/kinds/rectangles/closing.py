"""Moves the parts of a guillotine pattern towards the origin, so that the waste lies to one side and cuts are few."""

from typing import NamedTuple

from attrs import evolve

from cgpack.kinds.rectangles.cuts import Box, count_cuts, strips_of
from cgpack.model.decimals import tidy
from cgpack.model.plan import Placement
from cgpack.model.space import TOLERANCE, Problem, Spot

MOST_PARTS = 2000
DEEPEST = 100


class Board(NamedTuple):
    size: tuple[float, float]
    corners: dict[Box, tuple[float, float]]  # for each part as it lay, where it lies in this board


def closed_up(problem: Problem, parts: list[Placement]) -> list[Placement]:
    """Of the ways that reach no further than before, the one with the fewest cuts."""
    if not 0 < len(parts) <= MOST_PARTS:
        return parts
    boxes, margin = {(p.x, p.y, p.x + p.length, p.y + p.width): p for p in parts}, problem.rules.margin
    options = []
    for axis in (0, 1):
        corners = _board(list(boxes), axis, problem.rules.gap, 0).corners
        options.append([evolve(boxes[box], x=tidy(margin + x), y=tidy(margin + y)) for box, (x, y) in corners.items()])
    ranked = []
    for index, option in enumerate([*options, parts]):
        cuts = count_cuts(problem, [Spot(0, p.x, p.y, p.z, (p.length, p.width)) for p in option])
        if cuts is not None and _reach(option) <= _reach(parts) + TOLERANCE:
            ranked.append((cuts, _reach(option), index, option))
    return min(ranked)[3] if ranked else parts


def _reach(parts: list[Placement]) -> float:
    return max(part.x + part.length for part in parts)


def _board(parts: list[Box], axis: int, gap: float, depth: int) -> Board:
    """Its strips are closed up, and sorted so that equal ones lie together and need one setting of the gauge."""
    if len(parts) == 1 or depth == DEEPEST:
        left, bottom = min(part[0] for part in parts), min(part[1] for part in parts)
        size = max(part[2] for part in parts) - left, max(part[3] for part in parts) - bottom
        return Board(size, {part: (part[0] - left, part[1] - bottom) for part in parts})
    strips = [_board(strip, 1 - axis, gap, depth + 1) for strip in strips_of(parts, axis, gap)]
    strips.sort(key=lambda strip: (-tidy(strip.size[1 - axis]), -tidy(strip.size[axis]), len(strip.corners)))
    at, corners = 0.0, dict[Box, tuple[float, float]]()
    for strip in strips:
        corners |= {part: (x, y + at) if axis else (x + at, y) for part, (x, y) in strip.corners.items()}
        at += strip.size[axis] + gap
    across = max(strip.size[1 - axis] for strip in strips)
    return Board((across, at - gap) if axis else (at - gap, across), corners)
