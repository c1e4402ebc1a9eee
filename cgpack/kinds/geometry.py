"""All that the engine may ask about the shape of things."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from attrs import evolve

from cgpack.kinds.ceilings import ceilings
from cgpack.kinds.common.grids import SLACK
from cgpack.kinds.common.strips import in_strips
from cgpack.kinds.legality import layout_faults
from cgpack.kinds.registry import kind_of
from cgpack.kinds.sheets.outlines import with_outline_as_zones
from cgpack.model.arrays import Floats
from cgpack.model.limits import PARTS_PER_PATTERN
from cgpack.model.space import Layout, Problem, Spot


class Geometry:
    """The rules of one problem's kind, behind the questions that the engine asks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.kind = kind_of(problem)
        self.removable = self.kind.is_removable(problem)

    @cached_property
    def ceilings(self) -> Floats:
        return ceilings(self.problem)

    def fault(self, layout: Layout) -> str | None:
        return next(layout_faults(self.problem, layout), None)

    def grid(self, piece: int, most: float) -> Layout:
        """Up to `most` of one piece. An empty one proves nothing."""
        weight, limit = self.problem.pieces[piece].weight, self.problem.space.max_weight
        if weight and limit < math.inf:
            most = min(most, (limit + SLACK) // weight)
        return self.kind.grid(self.problem, piece, int(min(most, PARTS_PER_PATTERN.most)))

    def allows_pricer(self, pricer: object) -> bool:
        can_slit = not self.problem.space.is_slit or getattr(pricer, "slits", False) is True
        return can_slit and self.kind.allows_pricer(self.problem, pricer)

    def excuses(self, layout: Layout) -> bool:
        """Whether its only fault is too long a cut, or a part beyond the outline. A plug-in need know of neither."""
        space, rules = self.problem.space, self.problem.rules
        if rules.max_cut == math.inf and not space.outline:
            return False
        lenient = evolve(self.problem, space=evolve(space, outline=(), holes=()), rules=evolve(rules, max_cut=math.inf))
        with suppress(Exception):  # it may be no layout at all
            return bool(self.fault(layout)) and not any(layout_faults(lenient, layout))
        return False

    def in_strips(self, wanted: list[int], mixed_towers: bool = True) -> Iterator[tuple[Layout, int]]:
        zoned = evolve(self.problem, space=with_outline_as_zones(self.problem.space, self.problem.rules.margin))
        strips = in_strips(self.kind, zoned, wanted, mixed_towers)
        if self.problem.rules.max_cut == math.inf:
            return strips
        return (strip for strip in strips if not self.fault(strip[0]))  # a long part can still need a long cut

    def handed_down(self, layout: Layout, caps: Sequence[int]) -> Layout | None:
        """Each place of a piece beyond the caps goes to the largest that is still wanted and fits it, if any does."""
        if not self._stand_ins:
            return None
        left = list(caps)
        spots, vacant = list[Spot](), list[Spot]()
        for spot in layout.spots:
            (spots if left[spot.piece] > 0 else vacant).append(spot)
            left[spot.piece] -= 1
        staying = len(spots)
        for spot in vacant:
            if (heir := next((piece for piece in self._stand_ins[spot.piece] if left[piece] > 0), None)) is not None:
                spots.append(spot._replace(piece=heir))
                left[heir] -= 1
        layout = evolve(layout, spots=spots)
        return layout if len(spots) > staying and not self.fault(layout) else None

    @cached_property
    def _stand_ins(self) -> Sequence[Sequence[int]]:
        return self.kind.stand_ins(self.problem)

    def trim(self, layout: Layout, caps: Sequence[int]) -> Layout:
        """A legal part of the layout within the caps. Pieces go from the top and the far end first."""
        spots = sorted(layout.spots, key=lambda spot: (spot.z, spot.x, spot.y))
        left = {piece: int(caps[piece]) for piece in layout.counts()}
        resting = [()] * len(spots) if self.removable else self.kind.bearers(spots)
        kept: dict[int, Spot] = {}
        for index, spot in enumerate(spots):
            # Keeping every bearer of a kept box leaves its support as it was, and adds to no load.
            if left[spot.piece] > 0 and all(below in kept for below in resting[index]):
                left[spot.piece] -= 1
                kept[index] = spot
        return evolve(layout, spots=kept.values())
