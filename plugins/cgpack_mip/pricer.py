"""Chooses a model, adds what both share, and reads the answer."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from attrs import evolve
from pyscipopt import Model, quicksum

from cgpack.plugin import (
    Floats,
    Found,
    Pace,
    Problem,
    Proved,
    RelativePositions,
    Request,
    Stop,
    WholeSizes,
    ceilings,
    optimize,
    trim,
)
from cgpack_mip.grid import Grid
from cgpack_mip.pairs import MOST_PARTS, PairModel

NODES = 50  # for each unit of effort
SECONDS = 0.06  # likewise, where there is a time limit
LEAST_EFFORT = 4  # a model takes too long to build for less
LEAST_WORTH = 1e-3  # where the most is 1000. SCIP may take less for 0; raising it only raises the bound.
NO_BOUND = 1e19  # SCIP's infinity is 1e20
SAFETY = 1e-7  # SCIP's bound is a floating-point one


class MipPricer:
    pace = Pace.PROOF

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Circles can interlock where their squares cannot, so squares prove nothing under a free layout.
        self._exact = problem.kind != "circles" or problem.rules.layout == "squares"

    @cached_property
    def _whole(self) -> WholeSizes:
        return WholeSizes(self._problem)

    @cached_property
    def _ceilings(self) -> Floats:
        return ceilings(evolve(self._problem, rules=evolve(self._problem.rules, layout="squares")))

    def price(self, request: Request) -> Found | Proved:
        caps = np.minimum(request.caps, (1 + 1e-9) / np.maximum(self._ceilings.max(axis=0), 1e-9)).astype(np.int64)
        useful = (caps > 0) & ((request.values > 0) | bool(len(request.skip)))
        most = {piece: int(caps[piece]) for piece in np.flatnonzero(useful).tolist()}
        if not most or not request.values[useful].any():
            if not self._exact:
                return Found(exhausted=True)
            return Proved(bound=0, by="no piece that fits earns anything", exhausted=True)
        grid = Grid(self._whole, most) if self._exact and len(most) <= 2 * MOST_PARTS else None
        grid = grid if grid and grid.is_small() else None
        if grid is None and sum(most.values()) > (MOST_PARTS if self._exact else MOST_PARTS / 2):
            return Found(exhausted=True)
        if request.effort < LEAST_EFFORT or request.stop():
            return Found()
        model = Model()
        model.hideOutput()
        if grid:
            grid.add_to(model)
        return self._solve(model, grid or PairModel(model, self._whole, most), most, request)

    def _solve(self, model: Any, places: Grid | PairModel, most: dict[int, int], request: Request) -> Found | Proved:
        counts = {piece: model.addVar(vtype="I", ub=copies) for piece, copies in most.items()}
        for piece, count in counts.items():
            model.addCons(places.counts[piece] == count)
        for shares in self._ceilings:
            model.addCons(quicksum(float(shares[piece]) * count for piece, count in counts.items()) <= 1 + 1e-9)
        for skipped in request.skip.tolist():
            _rule_out(model, counts, most, skipped, request.skip_subsets)
        unit = float(request.values[list(most)].max()) / 1000
        worth = {
            piece: max(float(request.values[piece]) / unit, LEAST_WORTH) for piece in counts if request.values[piece]
        }
        model.setObjective(quicksum(value * counts[piece] for piece, value in worth.items()), "maximize")
        beat = request.beat * (1 + SAFETY)
        model.setObjlimit(beat / unit)
        model.setLongintParam("limits/totalnodes", int(NODES * request.effort))
        model.setIntParam("separating/maxroundsroot", 3)
        model.setIntParam("separating/maxrounds", 0)
        timed = request.stop.remaining() < math.inf
        status = optimize(model, Stop(SECONDS * request.effort if timed else math.inf, request.stop))
        layouts = [trim(self._problem, request, places.spots(solution)) for solution in model.getSols()[:3]]
        reliable = self._exact and (isinstance(places, Grid) or RelativePositions.is_reliable(self._whole.room))
        finished = status in ("optimal", "infeasible")
        dual = beat if status == "infeasible" else max(model.getDualbound() * unit * (1 + SAFETY), beat)
        # The model knows nothing of support or cuts. Those only forbid layouts, so its bound still holds.
        layouts = layouts if self._problem.rules.cuts == "free" else []
        if not reliable or dual >= NO_BOUND:
            return Found(layouts, exhausted=finished)
        return Proved(layouts, bound=dual, by="the dual bound of a mixed-integer program", exhausted=finished)


def _rule_out(model: Any, counts: dict[int, Any], most: dict[int, int], skipped: list[int], subsets: bool) -> None:
    """Some piece must come more often than in the skipped pattern; or less often, where its subsets are allowed."""
    if not subsets and any(count > most.get(piece, 0) for piece, count in enumerate(skipped)):
        return
    escapes = []
    for piece, count in counts.items():
        escapes.append(model.addVar(vtype="B"))
        model.addCons(count >= (skipped[piece] + 1) * escapes[-1])
        if not subsets:
            escapes.append(model.addVar(vtype="B"))
            model.addCons(count <= most[piece] - (most[piece] - skipped[piece] + 1) * escapes[-1])
    model.addCons(quicksum(escapes) >= 1)
