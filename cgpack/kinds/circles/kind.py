import math
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import Any

from attrs import evolve

from cgpack.kinds.circles.legality import circle_faults, nests
from cgpack.kinds.common import samples
from cgpack.kinds.common.block_ceilings import block_ceilings
from cgpack.kinds.common.circle_ceilings import circle_ceilings
from cgpack.kinds.common.flat import FlatKind
from cgpack.kinds.kind import Contours, Outline
from cgpack.model.arrays import Floats
from cgpack.model.decimals import exact, show
from cgpack.model.plan import Placement
from cgpack.model.space import Piece, Problem, Space, Spot

SIDES = 48  # of a polygon that stands for a circle
MOST_STAND_INS = 50  # for one disc, so that the lists do not grow with the square of the sizes


class Circles(FlatKind):
    name = "circles"
    menu_words = "Round"
    item_sizes = ("diameter",)
    keys = FlatKind.keys | {"diameter", "inner_diameter", "layout", "nesting"}
    stock_only_keys = (*FlatKind.stock_only_keys, "length", "width")
    grid_tries_all = True
    size_factor = math.pi / 4
    often_loaded = centred = True
    position_keys, position_words = ("x", "y"), "centres"

    def suits_table(self, columns: Collection[str], stock: Collection[str]) -> int:
        return 4 if "diameter" in columns else 0

    def orientations(self, piece: Piece) -> list[tuple[float, ...]]:
        """Its bounding square."""
        return [(piece.diameter, piece.diameter)]

    def size(self, thing: Piece | Space) -> float:
        return math.pi * thing.diameter**2 / 4 if thing.diameter else super().size(thing)

    def exact_size(self, piece: Piece) -> Fraction:
        return exact(piece.diameter) ** 2

    def solid(self, piece: Piece) -> float:
        return self.size(piece) - math.pi * piece.inner_diameter**2 / 4

    def stand_ins(self, problem: Problem) -> Sequence[Sequence[int]]:
        """A smaller disc, on the same centre. It would break a row."""
        if problem.rules.layout != "free" or problem.space.coil:
            return ()
        by_size = sorted(range(len(problem.pieces)), key=lambda piece: -problem.pieces[piece].diameter)
        ranks = {piece: rank for rank, piece in enumerate(by_size)}
        return [by_size[ranks[piece] + 1 :][:MOST_STAND_INS] for piece in range(len(by_size))]

    def placing_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        return circle_faults(problem, spots)

    def hosts(self, problem: Problem, spots: Sequence[Spot]) -> dict[int, int]:
        return {} if problem.rules.nesting == "none" else nests(problem, spots)[0]

    def allows_pricer(self, problem: Problem, pricer: object) -> bool:
        return problem.rules.layout != "rows" or bool(getattr(pricer, "in_rows", False))

    def ceilings(self, problem: Problem) -> list[Floats]:
        squares = problem.rules.layout == "squares" and not problem.space.diameter
        return list(block_ceilings(self, problem) if squares else circle_ceilings(problem))

    def sample_problems(self) -> Iterator[Problem]:
        discs = tuple(Piece(diameter=diameter, weight=2) for diameter in (30, 42.5, 50))
        for rules in samples.RULES:
            for space in (*samples.SHEETS, samples.COIL, Space(diameter=120)):
                yield Problem(self.name, space, discs, rules)
            yield Problem(self.name, samples.SHEET, discs, evolve(rules, layout="squares"))
            yield Problem(self.name, samples.SHEET, discs, evolve(rules, layout="rows"))

    def spot_size(self, part: Placement) -> tuple[float, ...]:
        return ()

    def outline(self, piece: Piece, part: Placement) -> Outline:
        return Outline(part.x, part.y, part.x, part.y, piece.diameter / 2)

    def polygons(self, problem: Problem, spots: Sequence[Spot], within: bool = False) -> list[Any]:
        """Their bores are filled."""
        import shapely

        stretch = 1 if within else 1 / math.cos(math.pi / SIDES)
        radii = [stretch * problem.pieces[spot.piece].diameter / 2 for spot in spots]
        return list(shapely.buffer(shapely.points([spot[1:3] for spot in spots]), radii, quad_segs=SIDES // 4))

    def contours(self, piece: Piece) -> Contours:
        length = math.pi * (piece.diameter + piece.inner_diameter)
        return Contours(length, 2 if piece.inner_diameter else 1, self.solid(piece))

    def size_in_words(self, piece: Piece) -> str:
        return f"Ø{show(piece.diameter)}" + (f"/{show(piece.inner_diameter)}" if piece.inner_diameter else "")
