"""A program, with what its rows and sources stand for."""

from collections.abc import Mapping, Sequence

from attrs import frozen

from cgpack.engine.master.ceiling_bound import ceiling_bound
from cgpack.engine.master.program import Cost, Program, Source
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Goal
from cgpack.planning.formulate.lots import Lot
from cgpack.plugin.stop import Stop


@frozen
class PieceType:
    """What a piece stands for: a footprint of a lot that holds so many pieces, an inner space, or a ring with both."""

    lot: Lot | None
    holds: int = 1
    offers: int | None = None  # the link row of the inner space


@frozen
class PatternType:
    piece_types: tuple[PieceType, ...]
    stock: Stock | None = None  # for a whole stock unit
    period: int = 0
    whole: bool = False  # its layouts list every part of the unit, with no inner spaces


@frozen
class Formulation:
    job: Job
    goal: Goal
    program: Program
    lots: tuple[Lot, ...]  # the first rows
    pattern_types: Mapping[Source, PatternType]
    step: float  # one unit of the program's cost

    def objective(self, cost: Cost | float) -> float:
        """A cost or bound of the program, in the job's terms. For `fill` the program's cost is the value left out."""
        return float(self._all_value - cost if self.goal == "fill" else cost) * self.step

    def ceiling_bound(self, stop: Stop) -> float:
        """What geometry alone proves, in the job's terms."""
        return self.objective(self.program.round_up(ceiling_bound(self.program, stop)))

    def cost(self, bound: float) -> float:
        """A bound in the job's terms, as one on the program's cost. Rounding errors only weaken it."""
        steps = bound / self.step
        return self._all_value - steps * (1 + 1e-12) - 1e-3 if self.goal == "fill" else steps * (1 - 1e-12)

    @property
    def _all_value(self) -> int:
        return sum(row.slack * row.slack_cost for row in self.program.rows)


def pieces_by_name(piece_types: Sequence[PieceType]) -> dict[str, list[tuple[int, int]]]:
    """Each item's pieces, as (holds, piece), from the shortest stack up."""
    pieces: dict[str, list[tuple[int, int]]] = {}
    for piece, piece_type in reversed(list(enumerate(piece_types))):
        for item in piece_type.lot.items if piece_type.lot else ():
            pieces.setdefault(item.name, []).append((piece_type.holds, piece))
    return pieces
