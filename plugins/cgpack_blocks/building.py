"""Builds what a beam search works on: the hold, its empty state, and the blocks in the order of their appeal."""

import numpy as np

from cgpack.plugin import Floats, Ints, Problem, Request, WholeSizes
from cgpack_blocks.catalogue import Catalogue, usable_lengths
from cgpack_blocks.greedy import Scratch
from cgpack_blocks.records import LEFT, SPACE_COUNT, SPACES, STRIDE, Blocks, Hold
from cgpack_blocks.sieve import least_heights, sieves
from cgpack_blocks.spaces import carve

UNLIMITED = 1e300
FEW_OF_EACH = 4
GAMMA, FEW_GAMMA = (0.1, 0.3), (0.55, 0.7)  # the power of its count of parts by which a block loses appeal


class BlockBuilder:
    """Flat parts are boxes of height 1, in a hold of height 1."""

    def __init__(self, problem: Problem, whole: WholeSizes) -> None:
        self._owners, self._zones, self._gap = whole.owners, whole.zones, problem.rules.gap
        self._sizes, self._room = whole.sizes, whole.room
        pieces, flat = problem.pieces, problem.kind != "boxes"
        if flat:
            self._sizes = np.column_stack([whole.sizes, np.ones(len(whole.sizes), np.int64)])
            self._room = np.append(whole.room, 1)
        self._weights = np.array([piece.weight for piece in pieces], float)
        self._strengths = np.array([min(p.max_load, UNLIMITED) if p.stackable else 0 for p in pieces], float)
        self.has_fragile = bool((self._strengths < UNLIMITED).any())
        # On a box that is not stackable, even one of no weight must count as a load.
        self._least_load = 0 if all(piece.stackable for piece in pieces) else 1e-12
        stacked = not flat and (problem.rules.least_support > 0 or self.has_fragile)
        limit = float(min(problem.space.max_weight + 1e-9, UNLIMITED))
        lengths = least_heights(self._sizes, self._room), *usable_lengths(self._sizes, self._room)
        self.hold = Hold(self._room.astype(float), *lengths, limit, stacked, flat)
        self._taken = np.ones(len(pieces))  # the share of the room or of the weight, whichever is more
        self._taken[self._owners] = (self._sizes / self._room).prod(axis=1)
        self._taken = np.maximum(self._taken, self._weights / max(limit, 1e-9))
        self._most = np.zeros(len(pieces), np.int64)
        self._catalogues: dict[int, Catalogue] = {}  # by their number of general blocks

    @property
    def most_parts(self) -> float:
        """That the hold can take, by volume."""
        return float(self._room.prod(dtype=float) / self._sizes.prod(axis=1, dtype=float).min())

    def root(self, caps: Ints, scratch: Scratch) -> Floats:
        """The state of the empty hold, less its zones."""
        root = np.zeros(LEFT + len(caps))
        root[SPACE_COUNT], root[LEFT:] = 1, caps
        root[SPACES + 3 : SPACES + STRIDE] = *self._room, UNLIMITED
        for left, bottom, right, top in self._zones.tolist():
            zone = np.array([left, bottom, 0, right, top, self._room[2], 0], float)
            carve(root, self.hold, zone, scratch.fresh, scratch.counts)
        return root

    def wants_general(self, caps: Ints) -> bool:
        """With few of each piece there are few grids, and a load takes too many steps."""
        return not self.hold.stacked and bool(caps[caps > 0].mean() < FEW_OF_EACH)

    def allow_for(self, caps: Ints) -> None:
        """The catalogues are made again if a request allows more of a piece than any before it."""
        if (caps > self._most).any():
            self._most, self._catalogues = np.maximum(self._most, caps), {}

    def catalogue(self, general: int) -> Catalogue:
        if general not in self._catalogues:
            most = np.repeat(self._most[self._owners, None], 4, axis=1)
            bearable = self._strengths / np.maximum(self._weights, 1e-6)
            most[:, 2] = np.minimum(most[:, 2], 1 + bearable[self._owners] + 1e-9)
            if self.hold.stacked and self._gap:
                most[:, :2] = 1  # the gaps inside a wider block would leave its top without full support
            self._catalogues[general] = Catalogue(self._sizes, self._owners, self._room, most, self._most, general)
        return self._catalogues[general]

    def blocks(self, request: Request, catalogue: Catalogue, caps: Ints, noisy: bool) -> tuple[Blocks, Ints]:
        """The catalogue by falling appeal, and that order."""
        appeals = (self._appeals(request, caps, noisy)[catalogue.pieces] * catalogue.counts).sum(axis=1)
        # Blocks of few large parts go first, as the small parts are needed for the gaps at the end.
        gamma = request.random.uniform(*(FEW_GAMMA if self.wants_general(caps) else GAMMA))
        appeals *= catalogue.counts.sum(axis=1) ** -gamma
        order = np.argsort(-appeals, kind="stable")
        needs, ranks = catalogue.needs.copy(), np.zeros_like(order)
        ranks[order] = np.arange(len(order))
        needs[2] = ranks[needs[2]]
        sizes, pieces, counts = catalogue.sizes[order].astype(float), catalogue.pieces[order], catalogue.counts[order]
        values, weights = ((each[pieces] * counts).sum(axis=1) for each in (request.values * 1.0, self._weights))
        tables = sieves(sizes, self.hold.room), needs, *self._bearing(catalogue, order, request)
        return Blocks(sizes, pieces, counts, values, weights, appeals[order], *tables), order

    def _appeals(self, request: Request, caps: Ints, noisy: bool) -> Floats:
        """Pieces that earn less for the room or the weight that they take count for less than their value."""
        random, values = request.random, request.values.astype(float)
        rates = np.where(caps > 0, values / self._taken, 0) + 1e-9
        noise = random.lognormal(0, 0.15 if noisy else 0.02, len(values))
        return values * (rates / rates.max()) ** random.uniform(0, 3) * noise

    def _bearing(self, catalogue: Catalogue, order: Ints, request: Request) -> tuple[Floats, Floats]:
        """What each block loads on those below, and what may go on top of it."""
        if not self.hold.stacked:
            return np.zeros(len(order)), np.full(len(order), UNLIMITED)
        shapes, heights = catalogue.shapes[order], catalogue.repeats[order, 2]
        weights, strengths = self._weights[self._owners[shapes]], self._strengths[self._owners[shapes]]
        # Loads as pressures are always safe. As plain weights they allow more, and `trim` mends what that breaks.
        spread = self._sizes[shapes, :2].prod(axis=1, dtype=float) ** request.random.integers(2)
        column = weights * heights
        return np.maximum(column, self._least_load) / spread, (strengths - column + weights) / spread * (1 + 1e-12)
