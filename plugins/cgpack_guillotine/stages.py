"""The best value of every board size, one stage of cuts after another. Caps play no part, so it is an upper bound."""

from collections.abc import Iterator, Sequence

import numpy as np

from cgpack.plugin import Ints, lean_kernel
from cgpack_guillotine.raster import Raster

Placed = tuple[int, int, int]  # shape, x, y
Board = tuple[int, tuple[int, int], tuple[int, int]]  # stages allowed, its raster points, its corner


@lean_kernel
def cut_across(table: Ints, rest: Ints, widths: int) -> None:
    """Add one stage of cuts along the first axis, in place, to the boards of the first so many widths."""
    for board in range(1, len(table)):
        row = table[board]
        for strip in range(1, board):
            near, far = table[strip], table[rest[board, strip]]
            for other in range(widths):
                row[other] = max(row[other], near[other] + far[other])


class Stages:
    """`tables[k]` allows k stages. The innermost stage cuts along `inner_axis`, and the directions alternate."""

    def __init__(
        self, rasters: list[Raster], sizes: Ints, values: Ints, stages: float, inner_axis: int, longest: Sequence[float]
    ) -> None:
        """`longest` is the most that a cut along each axis may span."""
        self._rasters, self._sizes, self._values, self._inner_axis = rasters, sizes, values, inner_axis
        single = np.zeros([len(raster.points) + 1 for raster in rasters], np.int64)
        np.maximum.at(single, tuple(np.searchsorted(r.points, sizes[:, k]) for k, r in enumerate(rasters)), values)
        self.tables = [np.maximum.accumulate(np.maximum.accumulate(single[:-1, :-1], axis=0), axis=1)]
        # Once a stage after the first adds nothing, no further one will.
        while len(self.tables) <= stages and (len(self.tables) < 3 or (self.tables[-1] != self.tables[-2]).any()):
            axis = self._axis(len(self.tables))
            table = (self.tables[-1].T if axis else self.tables[-1]).copy()
            cut_across(table, rasters[axis].rest, int(np.count_nonzero(rasters[1 - axis].points <= longest[1 - axis])))
            self.tables.append(table.T if axis else table)

    @property
    def best(self) -> int:
        return int(self.tables[-1][-1, -1])

    def patterns(self, beat: int, most: int) -> Iterator[list[Placed]]:
        """The best pattern, and then the best ones for other first cuts."""
        sheet, top = (len(self.tables[0]) - 1, self.tables[0].shape[1] - 1), len(self.tables) - 1
        if self.best > beat:
            yield self._unfold([(top, sheet, (0, 0))])
        for stage in (top, top - 1) if top > 3 else (top,):
            totals, strips = np.unique(self._splits(stage, sheet), return_index=True)
            for strip in strips[(totals > beat) & (totals < self.best)][::-1][: most - 1].tolist():
                yield self._unfold(self._halves(stage, sheet, (0, 0), strip + 1))

    def _axis(self, stage: int) -> int:
        return (self._inner_axis + stage - 1) % 2

    def _splits(self, stage: int, board: tuple[int, int]) -> Ints:
        axis = self._axis(stage)
        line = self.tables[stage][board[0]] if axis else self.tables[stage][:, board[1]]
        return line[1 : board[axis]] + line[self._rasters[axis].rest[board[axis], 1 : board[axis]]]

    def _halves(self, stage: int, board: tuple[int, int], at: tuple[int, int], strip: int) -> list[Board]:
        axis = self._axis(stage)
        rest, offset = int(self._rasters[axis].rest[board[axis], strip]), int(self._rasters[axis].points[strip])
        if axis:
            return [(stage, (board[0], strip), at), (stage, (board[0], rest), (at[0], at[1] + offset))]
        return [(stage, (strip, board[1]), at), (stage, (rest, board[1]), (at[0] + offset, at[1]))]

    def _unfold(self, boards: list[Board]) -> list[Placed]:
        placed = []
        while boards:
            stage, board, at = boards.pop()
            value = self.tables[stage][board]
            while stage and self.tables[stage - 1][board] == value:
                stage -= 1
            if stage:
                boards += self._halves(stage, board, at, int(self._splits(stage, board).argmax()) + 1)
            elif value:
                room = [raster.points[index] for raster, index in zip(self._rasters, board)]
                placed.append((int(np.argmax((self._sizes <= room).all(axis=1) & (self._values == value))), *at))
        return placed
