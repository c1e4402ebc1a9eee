import math
from collections.abc import Collection, Iterator, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from attrs import evolve

from cgpack.kinds.common import samples
from cgpack.kinds.common.block_ceilings import block_ceilings
from cgpack.kinds.common.grids import places_in_a_row
from cgpack.kinds.common.wording import naming
from cgpack.kinds.kind import Contours, Kind, Outline
from cgpack.model.arrays import Floats
from cgpack.model.decimals import tidy
from cgpack.model.job import Job
from cgpack.model.plan import Placement
from cgpack.model.space import TOLERANCE, Layout, Piece, Problem, Space, Spot


class Bars(Kind):
    name = "bars"
    menu_words = "Lengths"
    axes = 1
    grid_tries_all = True
    keys = frozenset({"run", "knives"})
    item_sizes = ("length",)
    position_keys, position_words = ("x", "length"), "near ends"

    def suits_table(self, columns: Collection[str], stock: Collection[str]) -> int:
        """Stock with only a length settles it. Failing all else, one size is a length."""
        only_long = bool(stock) and "width" not in stock and "diameter" not in stock
        return 5 if only_long and ("length" in columns or "diameter" not in columns) else 1

    def adopt_columns(self, columns: dict[str, Any]) -> None:
        if "length" not in columns and "width" in columns:
            columns["length"] = columns.pop("width")  # rolls are slit to a width

    def placing_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        rules = problem.rules
        free_from = -math.inf
        for spot in sorted(spots, key=attrgetter("x")):
            end = spot.x + problem.pieces[spot.piece].length
            if spot.x < rules.margin - TOLERANCE or end > problem.space.length - rules.margin + TOLERANCE:
                yield f"{naming(problem, spot, 1)} crosses the {'margin' if rules.margin else 'end'}"
            if spot.x < free_from - TOLERANCE:
                yield f"{naming(problem, spot, 1)} is too close to the part before it"
            free_from = max(free_from, end + rules.gap)

    def ceilings(self, problem: Problem) -> list[Floats]:
        rows = list(block_ceilings(self, problem))
        if most := problem.rules.most_strips:
            rows.append(np.full(len(problem.pieces), 1 / most))
        return rows

    def grid(self, problem: Problem, piece: int, most: int) -> Layout:
        length, rules = problem.pieces[piece].length, problem.rules
        places = places_in_a_row(problem.space.length, length, rules.gap, rules.margin, most)
        return Layout([Spot(piece, x, size=(length,)) for x in places])

    def sample_problems(self) -> Iterator[Problem]:
        pieces = tuple(Piece(length=length, weight=2) for length in (1.1, 2.2, 3.5, 4))
        for rules in samples.RULES:
            yield from (
                Problem(self.name, Space(length=11, max_weight=limit), pieces, rules) for limit in (math.inf, 5)
            )

    def spot_size(self, part: Placement) -> tuple[float, ...]:
        return ()

    def placed_size(self, piece: Piece, spot: Spot) -> dict[str, float]:
        return {"length": piece.length}

    def outline(self, piece: Piece, part: Placement) -> Outline:
        return Outline(part.x, 0, part.x + (part.length or piece.length), 0)

    def contours(self, piece: Piece) -> Contours:
        """A cut of the saw takes its time as a pierce does."""
        return Contours(0, 1, piece.length)

    def close_up(self, job: Job, stock: Space, parts: list[Placement]) -> list[Placement]:
        closed, at = [], job.rules.margin
        for part in parts:
            at = min(at, part.x)  # never further along, even where sizes have more decimals than count
            closed.append(evolve(part, x=tidy(at)))
            at = at + part.length + job.rules.gap
        return closed
