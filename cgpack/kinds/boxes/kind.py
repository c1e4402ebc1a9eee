import math
from collections.abc import Collection, Iterator, Sequence
from itertools import permutations, product

from attrs import evolve

from cgpack.kinds.boxes import support
from cgpack.kinds.common import samples
from cgpack.kinds.common.block_ceilings import block_ceilings
from cgpack.kinds.common.blocks import block_faults, turning_faults
from cgpack.kinds.common.grids import best_grid, places_in_a_row
from cgpack.kinds.kind import Kind
from cgpack.model.arrays import Floats
from cgpack.model.decimals import tidy
from cgpack.model.job import Job
from cgpack.model.plan import Placement
from cgpack.model.space import SIDES, TOLERANCE, Layout, Piece, Problem, Space, Spot


class Boxes(Kind):
    name = "boxes"
    axes = 3
    grid_tries_all = True
    item_sizes = SIDES
    keys = frozenset({"width", "height", "keep_out", "zone_gap", "upright", "max_load", "stackable", "support"})
    position_keys = ("x", "y", "z", *SIDES)

    def suits_table(self, columns: Collection[str], stock: Collection[str]) -> int:
        return 3 if all(side in columns for side in SIDES) and (not stock or "height" in stock) else 0

    def orientations(self, piece: Piece) -> list[tuple[float, ...]]:
        if not piece.rotate:
            return [self.sides(piece)]
        vertical = {getattr(piece, side) for side in piece.upright or ("height",)}
        return list(dict.fromkeys(turn for turn in permutations(self.sides(piece)) if turn[2] in vertical))

    def turning_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        return turning_faults(self, problem, spots)

    def placing_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        yield from block_faults(problem, spots, self.axes)
        yield from support.stacking_faults(problem, spots)

    def is_removable(self, problem: Problem) -> bool:
        return not support.stacking_matters(problem)

    def bearers(self, spots: Sequence[Spot]) -> Sequence[Collection[int]]:
        return support.bearers(spots)

    def stable(self, problem: Problem, spots: list[Spot]) -> list[Spot]:
        return support.supported(problem, spots) if spots else spots

    def ceilings(self, problem: Problem) -> list[Floats]:
        return list(block_ceilings(self, problem))

    def grid(self, problem: Problem, piece: int, most: int) -> Layout:
        box = problem.pieces[piece]
        tiers = most if box.stackable else 1
        if box.weight and box.max_load < math.inf:
            tiers = min(tiers, 1 + int((box.max_load + TOLERANCE / 2) // box.weight))
        levels = {turn: places_in_a_row(problem.space.height, turn[2], 0, 0, tiers) for turn in self.orientations(box)}
        return best_grid(self, problem, piece, most, levels)

    def sample_problems(self) -> Iterator[Problem]:
        boxes = tuple(evolve(plate, height=height) for plate, height in zip(samples.PLATES, (20, 30, 25)))
        for rules, floor in product(samples.RULES, samples.SHEETS):
            yield Problem(self.name, evolve(floor, height=50), boxes, evolve(rules, support=0 if rules.gap else 1))

    def close_up(self, job: Job, stock: Space, parts: list[Placement]) -> list[Placement]:
        """Where no support is owed, nothing should hang in the air all the same."""
        if job.rules.least_support or any(job.named[part.item].is_fragile for part in parts):
            return parts
        return [
            evolve(parts[spot.piece], z=tidy(spot.z)) for spot in support.dropped(self._spots(parts), job.rules.gap)
        ]

    def loading_steps(self, parts: Sequence[Placement]) -> list[int]:
        return support.loading_steps(self._spots(parts))

    def _spots(self, parts: Sequence[Placement]) -> list[Spot]:
        return [Spot(index, part.x, part.y, part.z, self.sides(part)) for index, part in enumerate(parts)]
