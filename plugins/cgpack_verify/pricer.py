"""Enumerates sets of circles by value. The best one that cannot be refuted is the bound."""

from collections import Counter
from functools import cached_property

import numpy as np

from cgpack.plugin import Floats, Found, Layout, Pace, Problem, Proved, Request, Spot, ceilings
from cgpack_verify.verdicts import MOST_CIRCLES, Verdicts

SETS = 400  # looked at, for each unit of effort
NODES = 5000  # of one proof, likewise
MOST_NODES = 400_000  # so that one proof stays short
MOST_IN_A_SET = 40


class VerifyPricer:
    pace = Pace.PROOF

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.radii = [(piece.diameter + problem.rules.gap) / 2 for piece in problem.pieces]
        self.verdicts = Verdicts(problem)

    @cached_property
    def shares(self) -> Floats:
        """Per piece, under each ceiling."""
        return ceilings(self._problem).T

    def price(self, request: Request) -> Found | Proved:
        useful = (request.caps > 0) & ((request.values > 0) | bool(len(request.skip)))
        pieces = sorted(np.flatnonzero(useful).tolist(), key=lambda piece: -self.radii[piece])
        if not pieces:
            return Proved(bound=0, by="no piece earns anything", exhausted=True)
        fitting = np.minimum(request.caps[pieces], 1 / self.shares[pieces].max(axis=1))
        if min(fitting.sum(), 1 / self.shares[pieces[0]].max()) > MOST_CIRCLES + 1 or fitting.max() > MOST_IN_A_SET:
            return Found(exhausted=True)
        for layout in request.known:
            spots = sorted(layout.spots, key=lambda spot: -self.radii[spot.piece])
            self.verdicts.remember(tuple(self.radii[spot.piece] for spot in spots), np.array([s[1:3] for s in spots]))
        search = _Enumeration(self, request, pieces)
        complete = search.extend([], 0, 0, np.zeros(self.shares.shape[1]))
        layouts = [layout for layout in search.layouts[-5:] if self._light_enough(layout)]
        exhausted = request.effort >= 4 * MOST_NODES / NODES
        if not complete:
            return Found(layouts, exhausted=exhausted)
        return Proved(layouts, bound=search.best, by="every better set of circles is refuted", exhausted=exhausted)

    def _light_enough(self, layout: Layout) -> bool:
        weight = sum(self._problem.pieces[spot.piece].weight for spot in layout.spots)
        return weight <= self._problem.space.max_weight + 1e-9


class _Enumeration:
    def __init__(self, pricer: VerifyPricer, request: Request, pieces: list[int]) -> None:
        self._pricer, self._request, self._pieces = pricer, request, pieces
        self._sets_left = SETS * max(request.effort, 1)
        self._nodes = int(min(NODES * max(request.effort, 1), MOST_NODES))
        self._last_node = pricer.verdicts.nodes_spent + 5 * NODES * max(request.effort, 1)
        # For each place in the order and each ceiling, the most that a unit of room can still earn.
        rates = request.values[pieces, None] / np.maximum(pricer.shares[pieces], 1e-30)
        self._rates = np.maximum.accumulate(rates[::-1])[::-1]
        self.best = request.beat
        self.layouts: list[Layout] = []

    def extend(self, chosen: list[int], first: int, value: int, filled: Floats) -> bool:
        """Visit every set that adds circles from `first` on. False if effort or time ran out."""
        pricer, request = self._pricer, self._request
        for place in range(first, len(self._pieces)):
            if value + ((1 - filled) * self._rates[place]).min() * (1 + 1e-9) <= self.best:
                break
            self._sets_left -= 1
            if self._sets_left < 0 or pricer.verdicts.nodes_spent > self._last_node or request.stop():
                return False
            piece = self._pieces[place]
            larger, worth, taken = [*chosen, piece], value + int(request.values[piece]), filled + pricer.shares[piece]
            if larger.count(piece) > request.caps[piece] or taken.max() > 1 or not self._survives(larger, worth):
                continue
            if len(larger) > 4 * MOST_IN_A_SET or not self.extend(larger, place, worth, taken):
                return False
        return True

    def _survives(self, chosen: list[int], worth: int) -> bool:
        """A set is verified only if it would raise the bound. Undecided counts as "may fit"."""
        verdicts, radii = self._pricer.verdicts, tuple(self._pricer.radii[piece] for piece in chosen)
        if verdicts.refuted(radii):
            return False
        if worth > self.best and self._request.allows(Counter(chosen)):
            if not verdicts.may_fit(radii, self._nodes):
                return False
            self.best = worth
            if (centres := verdicts.centres(radii)) is not None:
                self.layouts.append(Layout(tuple(Spot(p, x, y) for p, (x, y) in zip(chosen, centres.tolist()))))
        return True
