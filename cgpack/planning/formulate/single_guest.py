"""A bore under `nesting = "single"`: one part in its middle, which needs no plug-in."""

from functools import cached_property

import numpy as np

from cgpack.kinds.geometry import Geometry
from cgpack.model.arrays import Floats
from cgpack.model.space import Layout, Problem, Spot
from cgpack.plugin.contract import Proved, Request
from cgpack.plugin.registry import Plugin


class SingleBore(Geometry):
    """Every piece of its problem is known to fit."""

    @cached_property
    def ceilings(self) -> Floats:
        return np.ones((1, len(self.problem.pieces)))

    def fault(self, layout: Layout) -> str | None:
        return None  # only the pricer below serves it


class BestGuest:
    in_rows = True

    def __init__(self, problem: Problem) -> None:
        self._middle = problem.space.diameter / 2

    def price(self, request: Request) -> Proved:
        skipped = request.skip.any(axis=0)
        values = np.where((request.caps > 0) & ~skipped, request.values, 0)
        best = [int(piece) for piece in np.argsort(-values)[:3] if values[piece] > request.beat]
        layouts = [Layout((Spot(piece, self._middle, self._middle),)) for piece in best]
        return Proved(layouts, bound=int(values.max()), by="the bore holds one piece", exhausted=True)


SINGLE_GUEST = Plugin("single nesting", BestGuest)
