"""Guillotine cuts: whether edge-to-edge cuts free every rectangle, and in which order."""

import math
from collections.abc import Sequence
from heapq import heappop, heappush

from cgpack.model.decimals import tidy
from cgpack.model.plan import Cut
from cgpack.model.space import TOLERANCE, Problem, Spot

Box = tuple[float, float, float, float]  # left, bottom, right, top

# Parts with long decimals are placed a hair small. Fifty that fill a board leave this much of it, and that is no trim.
SLIVER = 25 * TOLERANCE


def cutting_order(problem: Problem, spots: Sequence[Spot], sliver: float = 0) -> list[Cut] | None:
    """The cuts in the order in which to make them, or None if the rule `cuts` cannot free the parts.

    A board's last strip keeps what lies beyond it, if that is no more than `sliver`.
    """
    parts = [(spot.x, spot.y, spot.x + spot.size[0], spot.y + spot.size[1]) for spot in spots]
    sheet = (0, 0, problem.space.length, problem.space.width)
    orders = [_cut_up(problem, parts, sheet, axis, spots[0].z, sliver) for axis in (0, 1)]
    return min((order for order in orders if order is not None), key=len, default=None)


def _cut_up(
    problem: Problem, parts: list[Box], sheet: Box, first_axis: int, z: float, sliver: float
) -> list[Cut] | None:
    """Cut each board into as many strips as it allows, then turn. Cutting early never costs a stage later.

    A stage is done before the next begins, with equal boards together, so that the gauge is seldom set anew.
    """
    cuts = []
    boards = [(1, (0.0, 0.0, 0), sheet, parts, first_axis, False)]
    while boards:
        stage, _, board, parts, axis, stuck = heappop(boards)
        strips = strips_of(parts, axis, problem.rules.gap)
        if len(parts) > 1 and (stage > problem.rules.stages or (stuck and len(strips) == 1)):
            return None
        lines, strip_boards = _part_strips(strips, board, axis, problem.rules.gap, sliver)
        if lines and board[3 - axis] - board[1 - axis] > problem.rules.max_cut + TOLERANCE:
            return None
        for at in lines:
            ends = (at, board[1], at, board[3]) if axis == 0 else (board[0], at, board[2], at)
            x1, y1, x2, y2 = map(tidy, ends)
            cuts.append(Cut(stage, x1, y1, x2, y2, z))
        for strip, strip_board in zip(strips, strip_boards):
            is_tight = all(math.isclose(a, b, abs_tol=TOLERANCE + sliver) for a, b in zip(strip[0], strip_board))
            if len(strip) > 1 or not is_tight:
                sort = round(strip_board[0] - strip_board[2], 4), round(strip_board[1] - strip_board[3], 4), len(strip)
                heappush(boards, (stage + 1, sort, strip_board, strip, 1 - axis, len(strips) == 1))
    return cuts


def strips_of(parts: list[Box], axis: int, gap: float) -> list[list[Box]]:
    strips: list[list[Box]] = []
    edge = -math.inf
    for part in sorted(parts, key=lambda part: part[axis]):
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
        start, end = strip[0][axis], max(part[axis + 2] for part in strip)
        if strip is strips[-1] and 0 < board[axis + 2] - end <= sliver:
            end = board[axis + 2]
        if start > edge + TOLERANCE:
            lines.append(start - gap)
        if end < board[axis + 2] - TOLERANCE:
            lines.append(end)
        edge = end + gap
        boards.append((start, board[1], end, board[3]) if axis == 0 else (board[0], start, board[2], end))
    return lines, boards
