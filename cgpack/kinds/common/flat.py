"""Kinds that lie flat: on sheets, on coil, and in layers."""

from attrs import evolve

from cgpack.kinds.common.grids import best_grid
from cgpack.kinds.common.stacks import equal_layers
from cgpack.kinds.kind import Fit, Kind
from cgpack.kinds.sheets.outlines import as_bounding_rectangle, with_outline_as_zones
from cgpack.model.space import Layout, Piece, Problem, Space


class FlatKind(Kind):
    axes = 2
    keys = frozenset(
        {"width", "height", "keep_out", "zone_gap", "coil", "max_layers", "post_heights", "spacer_weight", "lanes"}
    ) | {"headroom", "stack_step", "posts", "outline", "holes", "min_remnant"}
    stock_only_keys: tuple[str, ...] = ("outline", "holes")

    def size(self, thing: Piece | Space) -> float:
        return thing.area if isinstance(thing, Space) else super().size(thing)

    def fit(self, problem: Problem, piece: int) -> Fit:
        fit = super().fit(problem, piece)
        if fit is Fit.FOUND or not problem.space.outline:
            return fit
        rules = evolve(problem.rules, zone_gap=0)  # it does not hold for the missing metal
        relaxed = super().fit(evolve(problem, space=as_bounding_rectangle(problem.space), rules=rules), piece)
        return Fit.RULED_OUT if relaxed is Fit.RULED_OUT else Fit.OPEN

    def grid(self, problem: Problem, piece: int, most: int) -> Layout:
        problem = evolve(problem, space=with_outline_as_zones(problem.space, problem.rules.margin))
        space, levels = problem.space, [0.0]
        if space.height:
            levels = equal_layers(
                problem.rules, space.height, problem.pieces[piece].height, min(most, space.max_layers)
            )
        return best_grid(self, problem, piece, most, dict.fromkeys(self.orientations(problem.pieces[piece]), levels))
