import math
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, permutations, product
from typing import Any

from attrs import evolve

from cgpack.kinds.common import samples
from cgpack.kinds.common.block_ceilings import block_ceilings
from cgpack.kinds.common.blocks import block_faults, turning_faults
from cgpack.kinds.common.flat import FlatKind
from cgpack.kinds.rectangles.closing import closed_up
from cgpack.kinds.rectangles.cuts import SLIVER, Box, can_be_cut, cutting_order
from cgpack.kinds.rectangles.replay import cut_faults, offcuts
from cgpack.model.arrays import Floats
from cgpack.model.decimals import show
from cgpack.model.job import Job
from cgpack.model.plan import Cut, Placement
from cgpack.model.space import SIDES, Layout, Piece, Problem, Space, Spot


class Rectangles(FlatKind):
    name = "rectangles"
    item_sizes = ("length", "width")
    keys = FlatKind.keys | {"cuts", "max_cut"}
    grid_tries_all = True
    position_keys = ("x", "y", "length", "width")

    def suits_table(self, columns: Collection[str], stock: Collection[str]) -> int:
        return 2 if sum(side in columns for side in SIDES) > 1 or "width" in stock or "diameter" in stock else 0

    def adopt_columns(self, columns: dict[str, Any]) -> None:
        """Cut lists call the two flat sides width and height."""
        if "height" in columns and not {"length", "width"} <= columns.keys():
            columns["length"] = columns.get("length") or columns.pop("width", columns["height"])
            columns["width"] = columns.pop("height")

    def orientations(self, piece: Piece) -> list[tuple[float, ...]]:
        return list(dict.fromkeys(permutations(self.sides(piece)))) if piece.rotate else [self.sides(piece)]

    def turning_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        return turning_faults(self, problem, spots)

    def placing_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        faults = list(block_faults(problem, spots, self.axes))
        yield from faults
        if not faults and problem.rules.cuts != "free" and not can_be_cut(_for_cutting(problem), spots):
            short = f" of at most {show(problem.rules.max_cut)}" if problem.rules.max_cut < math.inf else ""
            yield f"{problem.rules.cuts} cuts{short} cannot free its parts"

    def grid(self, problem: Problem, piece: int, most: int) -> Layout:
        if problem.rules.max_cut == math.inf or problem.space.coil:
            return super().grid(problem, piece, most)
        layouts = []
        for length, width in self.orientations(problem.pieces[piece]):
            fixed = evolve(problem.pieces[piece], length=length, width=width, rotate=False)
            layout = super().grid(evolve(problem, pieces=(fixed,)), 0, most)
            floor = [spot for spot in layout.spots if not spot.z]
            if floor and can_be_cut(problem, floor):
                layouts.append(Layout([spot._replace(piece=piece) for spot in layout.spots]))
        return max(layouts, key=lambda layout: len(layout.spots), default=Layout(()))

    def close_up(self, job: Job, stock: Space, parts: list[Placement]) -> list[Placement]:
        if job.rules.cuts == "free" or stock.coil or stock.keep_out or stock.diameter:
            return parts
        levels = groupby(sorted(parts, key=lambda part: part.z), lambda part: part.z)
        return [
            part for _, level in levels for part in closed_up(Problem(self.name, stock, (), job.rules), list(level))
        ]

    def cuts(self, problem: Problem, spots: Sequence[Spot]) -> Sequence[Cut]:
        # A sliver that stays on can make a later cut longer than the blade.
        return cutting_order(problem, spots, SLIVER) or cutting_order(problem, spots) or ()

    def cut_faults(self, problem: Problem, spots: Sequence[Spot], cuts: Sequence[tuple[int, Cut]]) -> Iterator[str]:
        return cut_faults(problem, spots, cuts)

    def offcuts(self, problem: Problem, spots: Sequence[Spot], cuts: Sequence[Cut]) -> list[Box]:
        return offcuts(problem, spots, cuts)

    def ceilings(self, problem: Problem) -> list[Floats]:
        return list(block_ceilings(self, problem))

    def sample_problems(self) -> Iterator[Problem]:
        for rules in samples.RULES:
            yield Problem(self.name, samples.COIL, samples.PLATES, rules)
            for space, cuts in product(samples.SHEETS, ("free", "guillotine", "two-stage", "three-stage")):
                yield Problem(self.name, space, samples.PLATES, evolve(rules, cuts=cuts))  # type: ignore[arg-type]


def _for_cutting(problem: Problem) -> Problem:
    """A coil is stamped, so no blade limits it."""
    return evolve(problem, rules=evolve(problem.rules, max_cut=math.inf)) if problem.space.coil else problem
