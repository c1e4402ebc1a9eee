"""How much of a unit one footprint really takes: its share by geometry or by weight, over the fill that is reached."""

import math

import numpy as np
from attrs import evolve

from cgpack.engine.master.program import Column
from cgpack.kinds.ceilings import ceilings
from cgpack.kinds.common.stacks import stack_ceilings
from cgpack.kinds.registry import kind_of
from cgpack.model.arrays import Floats
from cgpack.model.space import Problem
from cgpack.planning.searches.scheduled.daily.bookings import Loads
from cgpack.planning.searches.scheduled.daily.kiln import Kiln

FIRST_FILL = 0.85  # of the ceiling, until some units have been packed
CAUTION = 0.99  # a flow that expects a little less than it gets puts urgent ware early enough


def _room(problem: Problem) -> Floats:
    """Each piece's plain share of the floor, and with layers also of the stack."""
    space, rules = evolve(problem.space, max_weight=math.inf), evolve(problem.rules, nesting="none")
    if not kind_of(problem).in_layers(space):
        return np.asarray(ceilings(evolve(problem, space=space, rules=rules))[0])
    stacks = stack_ceilings(rules, space.height, space.max_layers, [piece.height for piece in problem.pieces])
    return np.asarray(_room(evolve(problem, space=evolve(space, height=0))) * np.max(stacks, axis=0))


class Shares:
    def __init__(self, kiln: Kiln) -> None:
        self._kiln = kiln
        self._ideal = np.full((len(kiln.stocks), len(kiln.footprints)), math.inf)
        for source in kiln.sources:
            problem = source.pool.geometry.problem
            room = _room(problem)
            weight = np.array([piece.weight for piece in problem.pieces]) / max(problem.space.max_weight, 1e-9)
            bearable = np.isin(kiln.lots_of[source], kiln.borne_by[source])
            self._ideal[kiln.stock_of[source], kiln.borne_by[source]] = np.maximum(room, weight)[bearable]
        self._fills = np.full(len(kiln.stocks), FIRST_FILL)
        self._seen = np.zeros((2, len(kiln.stocks)))  # the full units since the last lesson, and their summed fills

    def table(self) -> Floats:
        """By stock and lot, and infinite where the lot cannot go."""
        return np.where(np.isfinite(self._ideal), np.minimum(self._ideal / self._fills[:, None], 1), math.inf)

    def observe(self, column: Column, count: int) -> None:
        """A unit that was packed from more than it could hold."""
        self._seen[:, self._kiln.stock_of[column.source]] += count, count * self._kiln.fill(column, self._ideal)

    def learn(self) -> None:
        """The fills observed since the last time become those to expect."""
        units, fills = self._seen
        self._fills[units > 0] = CAUTION * fills[units > 0] / units[units > 0]
        self._seen[:] = 0

    def learn_from(self, loads: Loads) -> None:
        """Of an earlier plan's units, the fuller half are taken to be full."""
        fills = {column: self._kiln.fill(column, self._ideal) for _, column in loads}
        typical = np.median([fills[column] for _, column in loads])
        for (_, column), count in loads.items():
            if fills[column] >= typical:
                self.observe(column, count)
        self.learn()
