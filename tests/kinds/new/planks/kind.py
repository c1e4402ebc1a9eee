from collections.abc import Iterator, Sequence

from cgpack.kinds.common import samples
from cgpack.kinds.common.block_ceilings import block_ceilings
from cgpack.kinds.common.blocks import block_faults, turning_faults
from cgpack.kinds.common.flat import FlatKind
from cgpack.model.arrays import Floats
from cgpack.model.space import Problem, Rules, Spot


class Planks(FlatKind):
    """Rectangles that never turn."""

    name = "planks"
    menu_words = "Planks, along the grain"
    item_sizes = ("length", "width")
    position_keys = ("x", "y", "length", "width")

    def turning_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        return turning_faults(self, problem, spots)

    def placing_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        return block_faults(problem, spots, self.axes)

    def ceilings(self, problem: Problem) -> list[Floats]:
        return list(block_ceilings(self, problem))

    def sample_problems(self) -> Iterator[Problem]:
        return (Problem(self.name, sheet, samples.PLATES, Rules()) for sheet in samples.SHEETS)
