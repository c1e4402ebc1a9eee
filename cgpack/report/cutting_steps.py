"""A pattern's cuts as the operator sets them: which piece, which edge to the back gauge, and how far."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count, groupby
from typing import NamedTuple

from attrs import define

from cgpack.model.decimals import show, tidy
from cgpack.model.job import Stock
from cgpack.model.plan import HEAD_CUT, Cut, Remnant
from cgpack.model.space import ring_bounds
from cgpack.report.drawing.flat_views import Mark
from cgpack.report.figures import remnant_key

NEAR = 1e-4
HEADER = "Cuts", "Piece", "Edge to the gauge", "Gauge", "Times", "Gives"


@define(eq=False)
class Board:
    box: list[float]  # left, bottom, right and top of what is left of it
    size: str  # as it came off
    name: str = ""
    ends_as: str = ""  # the item that is left of it after its last cut


class Step(NamedTuple):
    number: int
    board: Board
    edge: str
    gauge: float | str  # words, where the blade hangs over the edge
    gives: Board


def cutting_steps(
    stock: Stock, cuts: Sequence[Cut], marks: Sequence[Mark], gap: float, remnants: Sequence[Remnant] = ()
) -> list[Step]:
    """What lies between the gauge and the blade comes off. The rest keeps its name."""
    boards, steps, numbers = [_board([0, 0, stock.length, stock.width])], [], count(1)
    boards[0].name = "sheet"
    by_edge = defaultdict(list, {_edge(boards[0], axis): boards[:] for axis in (0, 1)})
    for number, cut in enumerate(cuts, 1):
        axis = 0 if cut.x1 == cut.x2 else 1
        at, start, end = (cut.y1, cut.x1, cut.x2) if axis else (cut.x1, cut.y1, cut.y2)
        alike = reversed(by_edge[axis, round(start, 3), round(end, 3)]), reversed(boards)
        board = next(each for each in chain(*alike) if _is_crossed(each.box, axis, at, start, end, gap))
        board.name = board.name or f"P{next(numbers)}"
        near = list(board.box)
        near[axis + 2], board.box[axis] = at, at + gap
        boards.append(_board(near))
        for each in boards[-1], board:
            by_edge[_edge(each, 1 - axis)].append(each)
        edge = f"{'front' if axis else 'left'}, {show(tidy(end - start))} long"
        gauge = tidy(at - near[axis])
        setting = gauge if gauge >= 0 else f"shave {show(tidy(gauge + gap))}"
        steps.append(Step(number, board, edge, setting, boards[-1]))
    parts = {(round(mark.part.x, 3), round(mark.part.y, 3)): mark for mark in marks}
    for board in boards:
        mark = parts.get((round(board.box[0], 3), round(board.box[1], 3)))
        what = mark.entry.key if mark else _remnant_on(board, remnants)
        board.name = board.name or what or "waste"
        board.ends_as = what if board.box[2] > board.box[0] and board.box[3] > board.box[1] else ""
    if cuts and cuts[0].stage == HEAD_CUT and not remnants:
        boards[0].ends_as = "the remnant"
    return steps


def _remnant_on(board: Board, remnants: Sequence[Remnant]) -> str:
    for number, remnant in enumerate(remnants, 1):
        left, bottom, right, top = ring_bounds(remnant.outline)
        if board.box[0] < (left + right) / 2 < board.box[2] and board.box[1] < (bottom + top) / 2 < board.box[3]:
            return f"remnant {remnant_key(number)}"
    return ""


def grouped_rows(steps: Sequence[Step]) -> Iterator[tuple[str, ...]]:
    """Equal settings in a row share a line, and so do neighbouring pieces that are cut alike."""
    pieces = [list(own) for _, own in groupby(steps, lambda step: step.board)]
    last_steps = {step.board: step for step in steps}
    rests = {step.number: board.ends_as for board, step in last_steps.items()}
    for _, alike in groupby(pieces, _treatment):
        same = list(alike)
        first = same[0]
        names = _span([own[0].board.name for own in same])
        if len(same) > 1:
            names += ", each"
        lead = _span([str(first[0].number), str(same[-1][-1].number)]), f"{names} ({first[0].board.size})"
        for (edge, gauge), run in groupby(range(len(first)), lambda n: (first[n].edge, first[n].gauge)):  # noqa: B023
            places = list(run)
            gives = [own[n].gives.name for own in same for n in places]
            if places[-1] == len(first) - 1:
                gives += [f"the rest is {rest}" for own in same if (rest := rests.get(own[-1].number))]
            yield (
                *lead,
                edge,
                gauge if isinstance(gauge, str) else show(gauge),
                str(len(places)),
                ", ".join(dict.fromkeys(gives)),
            )
            lead = "", ""


def _treatment(steps: list[Step]) -> object:
    return steps[0].board.size, [(step.edge, step.gauge) for step in steps]


def _span(names: list[str]) -> str:
    return names[0] if names[0] == names[-1] else f"{names[0]}–{names[-1]}"


def _board(box: list[float]) -> Board:
    return Board(box, f"{show(tidy(box[2] - box[0]))} × {show(tidy(box[3] - box[1]))}")


def _edge(board: Board, axis: int) -> tuple[int, float, float]:
    return axis, round(board.box[1 - axis], 3), round(board.box[3 - axis], 3)


def _is_crossed(box: list[float], axis: int, at: float, start: float, end: float, gap: float) -> bool:
    spans = abs(box[1 - axis] - start) < NEAR and abs(box[3 - axis] - end) < NEAR
    return spans and box[axis] - gap - NEAR < at < box[axis + 2]
