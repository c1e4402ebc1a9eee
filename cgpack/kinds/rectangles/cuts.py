"""Guillotine cuts: whether edge-to-edge cuts free every rectangle, and in which order."""

import math
from collections.abc import Sequence
from heapq import heappop, heappush
from operator import itemgetter
from typing import NamedTuple

from cgpack.model.decimals import tidy
from cgpack.model.plan import Cut
from cgpack.model.space import TOLERANCE, Problem, Spot

Box = tuple[float, float, float, float]  # left, bottom, right, top

# Parts with long decimals are placed a hair small. Fifty that fill a board leave this much of it, and that is no trim.
SLIVER = 25 * TOLERANCE


class _Line(NamedTuple):
    stage: int
    axis: int  # along which `at` is measured
    at: float
    board: Box


def can_be_cut(problem: Problem, spots: Sequence[Spot]) -> bool:
    """Whether the rule `cuts` can free the parts."""
    return any(_cut_up(problem, spots, axis, 0) is not None for axis in (0, 1))


def count_cuts(problem: Problem, spots: Sequence[Spot]) -> int | None:
    lines = _fewest_lines(problem, spots, 0)
    return None if lines is None else len(lines)


def cutting_order(problem: Problem, spots: Sequence[Spot], sliver: float = 0) -> list[Cut] | None:
    """The cuts in the order in which to make them, or None if the rule `cuts` cannot free the parts.

    A board's last strip keeps what lies beyond it, if that is no more than `sliver`.
    """
    lines = _fewest_lines(problem, spots, sliver)
    return None if lines is None else [_as_cut(line, spots[0].z) for line in lines]


def _as_cut(line: _Line, z: float) -> Cut:
    left, bottom, right, top = line.board
    ends = (left, line.at, right, line.at) if line.axis else (line.at, bottom, line.at, top)
    x1, y1, x2, y2 = map(tidy, ends)
    return Cut(line.stage, x1, y1, x2, y2, z)


def _fewest_lines(problem: Problem, spots: Sequence[Spot], sliver: float) -> list[_Line] | None:
    orders = [_cut_up(problem, spots, axis, sliver) for axis in (0, 1)]
    return min((order for order in orders if order is not None), key=len, default=None)


def _cut_up(problem: Problem, spots: Sequence[Spot], first_axis: int, sliver: float) -> list[_Line] | None:
    """Cut each board into as many strips as it allows, then turn. Cutting early never costs a stage later.

    A stage is done before the next begins, with equal boards together, so that the gauge is seldom set anew.
    """
    stages, gap, longest = problem.rules.stages, problem.rules.gap, problem.rules.max_cut + TOLERANCE
    parts = [(spot.x, spot.y, spot.x + spot.size[0], spot.y + spot.size[1]) for spot in spots]
    sheet: Box = (0, 0, problem.space.length, problem.space.width)
    lines: list[_Line] = []
    boards = [(1, (0.0, 0.0, 0), sheet, parts, first_axis, False)]
    while boards:
        stage, _, board, parts, axis, stuck = heappop(boards)
        strips = strips_of(parts, axis, gap)
        if len(parts) > 1 and (stage > stages or (stuck and len(strips) == 1)):
            return None
        places, strip_boards = _part_strips(strips, board, axis, gap, sliver)
        if places and board[3 - axis] - board[1 - axis] > longest:
            return None
        lines += [_Line(stage, axis, at, board) for at in places]
        for strip, strip_board in zip(strips, strip_boards):
            if len(strip) > 1 or not _fills(strip[0], strip_board, 1 - axis, sliver):
                sort = round(strip_board[0] - strip_board[2], 4), round(strip_board[1] - strip_board[3], 4), len(strip)
                heappush(boards, (stage + 1, sort, strip_board, strip, 1 - axis, len(strips) == 1))
    return lines


def _fills(part: Box, board: Box, axis: int, sliver: float) -> bool:
    return max(abs(part[axis] - board[axis]), abs(part[axis + 2] - board[axis + 2])) <= TOLERANCE + sliver


def strips_of(parts: list[Box], axis: int, gap: float) -> list[list[Box]]:
    if len(parts) == 1:
        return [parts]
    strips: list[list[Box]] = []
    edge = -math.inf
    for part in sorted(parts, key=itemgetter(axis)):
        if part[axis] >= edge + gap - TOLERANCE:
            strips.append([])
        strips[-1].append(part)
        edge = max(edge, part[axis + 2])
    return strips


def _part_strips(
    strips: list[list[Box]], board: Box, axis: int, gap: float, sliver: float
) -> tuple[list[float], list[Box]]:
    """Where to cut so that each strip becomes a board that is tight along the axis, and those boards."""
    lines, boards = [], []
    edge = board[axis]
    for strip in strips:
        start, end = strip[0][axis], max([part[axis + 2] for part in strip])
        if strip is strips[-1] and 0 < board[axis + 2] - end <= sliver:
            end = board[axis + 2]
        if start > edge + TOLERANCE:
            lines.append(start - gap)
        if end < board[axis + 2] - TOLERANCE:
            lines.append(end)
        edge = end + gap
        boards.append((start, board[1], end, board[3]) if axis == 0 else (board[0], start, board[2], end))
    return lines, boards
