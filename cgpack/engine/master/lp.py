"""The small part of `pyscipopt.LP` that the engine needs, with its pitfalls covered."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from cgpack.model.arrays import Floats
from cgpack.plugin.stop import Stop

Entries = Sequence[tuple[int, float]]  # (row, coefficient)
PRECISION = 1e-9
FIRST_PIVOTS, MORE_PIVOTS = 250, 5  # of a slice, and what each next one adds, so that no stall can outlast them all


class LinearProgram:
    """Minimise cost · x, subject to A x ≥ floors and 0 ≤ x ≤ uppers."""

    def __init__(self, floors: Iterable[float]) -> None:
        self._lp = LP()
        self._infinity = self._lp.infinity()
        self._lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, PRECISION)
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        sides = [float(floor) for floor in floors]
        self._lp.addRows([[] for _ in sides], sides, [self._infinity] * len(sides))
        self._primal_feasible = True

    def add_columns(self, entries: Sequence[Entries], costs: Sequence[float]) -> None:
        if entries:
            self._lp.addCols(list(entries), list(costs))

    def remove_columns(self, positions: Sequence[int]) -> None:
        """Remove the columns at these ascending positions; the others keep their order."""
        runs = [[at for _, at in run] for _, run in groupby(enumerate(positions), lambda pair: pair[1] - pair[0])]
        for run in reversed(runs):
            self._lp.delCols(run[0], run[-1])

    def basic_columns(self) -> list[int]:
        return [position for position in self._lp.getBasisInds() if position >= 0]

    def set_floor(self, row: int, floor: float) -> None:
        self._lp.chgSide(row, floor, self._infinity)
        self._primal_feasible = False

    def set_upper(self, column: int, upper: float) -> None:
        self._lp.chgBound(column, 0.0, self._infinity if upper == math.inf else upper)
        self._primal_feasible = False

    def solve(self, seconds: float) -> tuple[float, Floats, Floats] | None:
        """The optimum with its primal and dual values, or None if it was not reached."""
        stop = Stop(seconds)
        # New columns leave the basis primal feasible, and new sides or bounds leave it dual feasible.
        for dual in (not self._primal_feasible, self._primal_feasible):
            try:
                value = self._pivot(dual, stop)
            except Exception:  # pyscipopt raises nothing narrower for numerical trouble
                continue
            if self._lp.isOptimal():  # solve() returns a number whatever happened
                self._primal_feasible = True
                return value, np.array(self._lp.getPrimal()), np.maximum(self._lp.getDual(), 0)
        return None

    def _pivot(self, dual: bool, stop: Stop) -> float:
        """In slices, since SoPlex holds the GIL, and its own limit counts the CPU time of all threads.

        They are counted in pivots, not in seconds, so that a run can be repeated.
        """
        pivots = FIRST_PIVOTS
        while True:
            self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, pivots)
            value = float(self._lp.solve(dual=dual))
            if self._lp.isOptimal() or self._lp.getNIterations() < pivots or stop():
                return value
            pivots += MORE_PIVOTS
