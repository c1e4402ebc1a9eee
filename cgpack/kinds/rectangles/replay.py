"""Makes a pattern's listed cuts one by one, as the operator would."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from cgpack.kinds.rectangles.cuts import Box
from cgpack.model.plan import Cut
from cgpack.model.space import TOLERANCE, Problem, Spot

NEAR = 4 * TOLERANCE  # a cut's ends are sums of several sizes


class Board(NamedTuple):
    box: Box
    parts: list[Box]


def cut_faults(problem: Problem, spots: Sequence[Spot], cuts: Sequence[tuple[int, Cut]]) -> Iterator[str]:
    """Of one layer, with the number of each cut."""
    return _replay(problem, spots, cuts, [])


def offcuts(problem: Problem, spots: Sequence[Spot], cuts: Sequence[Cut]) -> list[Box]:
    done: list[Board] = []
    if any(_replay(problem, spots, list(enumerate(cuts)), done)):
        return []
    return [board.box for board in done if not board.parts]


def _replay(
    problem: Problem, spots: Sequence[Spot], cuts: Sequence[tuple[int, Cut]], done: list[Board]
) -> Iterator[str]:
    """Yields the faults, and moves finished boards to `done`. The kerf lies on the far side of a cut's line."""
    parts = [(spot.x, spot.y, spot.x + spot.size[0], spot.y + spot.size[1]) for spot in spots]
    gap = problem.rules.gap
    boards = [Board((0, 0, problem.space.length, problem.space.width), parts)]
    for number, cut in cuts:
        axis = 1 if abs(cut.x1 - cut.x2) > abs(cut.y1 - cut.y2) else 0
        line = min(cut.x1, cut.x2), min(cut.y1, cut.y2), max(cut.x1, cut.x2), max(cut.y1, cut.y2)
        board = _take(boards, line, axis, gap) or _take(done, line, axis, gap)
        if board is None:
            yield f"cut {number} does not run straight from edge to edge of a piece"
            return
        if max(line[2] - line[0], line[3] - line[1]) > problem.rules.max_cut + NEAR:
            yield f"cut {number} is longer than the max_cut"
        halves = _halves(board, axis, line[axis], gap)
        if sum(len(half.parts) for half in halves) < len(board.parts):
            yield f"cut {number} runs through a part"
            return
        for half in halves:
            (done if _is_finished(half) else boards).append(half)
    if any(len(board.parts) > 1 for board in boards):
        yield "its cuts do not free every part"


def _take(boards: list[Board], line: Box, axis: int, gap: float) -> Board | None:
    """The board that the line crosses. Next to an edge, the kerf may hang over it."""
    for index in chain(range(len(boards))[-1:], range(len(boards) - 1)):  # the last, or else the longest waiting
        box = boards[index].box
        across = abs(box[1 - axis] - line[1 - axis]) <= NEAR and abs(box[3 - axis] - line[3 - axis]) <= NEAR
        if across and box[axis] - gap < line[axis] <= line[axis + 2] < min(box[axis + 2], line[axis] + NEAR):
            return boards.pop(index)
    return None


def _halves(board: Board, axis: int, at: float, gap: float) -> tuple[Board, Board]:
    left, bottom, right, top = board.box
    near = (left, bottom, right, at) if axis else (left, bottom, at, top)
    far = (left, at + gap, right, top) if axis else (at + gap, bottom, right, top)
    return (
        Board(near, [part for part in board.parts if part[axis + 2] <= at + NEAR]),
        Board(far, [part for part in board.parts if part[axis] >= at + gap - NEAR]),
    )


def _is_finished(board: Board) -> bool:
    parts = board.parts
    return not parts or (len(parts) == 1 and all(abs(a - b) <= NEAR for a, b in zip(parts[0], board.box)))
