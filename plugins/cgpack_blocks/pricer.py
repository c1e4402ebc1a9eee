"""Sets up beam searches for a request, and turns their loads into layouts."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Found, Ints, Layout, Pace, Problem, Request, WholeSizes, trim
from cgpack_blocks.beam import beam_search
from cgpack_blocks.catalogue import Catalogue, usable_lengths
from cgpack_blocks.greedy import Scratch
from cgpack_blocks.records import LEFT, PLACED, PLACED_COUNT, SPACE_COUNT, SPACES, STRIDE, VALUE, Blocks, Hold
from cgpack_blocks.sieve import least_heights, sieves
from cgpack_blocks.spaces import carve

WORK = 4_000_000  # for each unit of effort
SETUP_WORK = 150_000  # what starting a beam costs, in the same measure
WIDEST = 256
FINDS = 4  # loads kept from one beam
UNLIMITED = 1e300
GROWTH = 1.4, 2.2  # of the width, from one beam to the next on the same request
LONG_WORK = 60_000_000  # of a beam, from which on general blocks repay their making
GENERAL_BLOCKS, FEW_OF_EACH = 10_000, 4
GAMMA, FEW_GAMMA = (0.1, 0.3), (0.55, 0.7)  # the power of its count of parts by which a block loses appeal


class Beam(NamedTuple):
    steps: Iterator[bool]
    finds: Floats  # the best loads so far
    catalogue: Catalogue
    order: Ints  # the place in the catalogue of each block
    everything: float  # the value of all that the caps allow

    @property
    def has_all(self) -> bool:
        return bool(self.finds[:, VALUE].max() >= self.everything * (1 - 1e-12))


class BlockPricer:
    pace = Pace.SEARCH

    def __init__(self, problem: Problem) -> None:
        self._problem, self._whole = problem, WholeSizes(problem)
        whole, flat = self._whole, problem.kind != "boxes"
        self._sizes = np.column_stack([whole.sizes, np.ones((len(whole.sizes), int(flat)), np.int64)])
        self._room = np.append(whole.room, [1] * flat).astype(np.int64)
        figures = [(piece.weight, min(piece.max_load, UNLIMITED) * piece.stackable) for piece in problem.pieces]
        self._weights, self._strengths = np.array(figures, float).T
        # On a box that is not stackable, even one of no weight must count as a load.
        self._least_load = 0 if all(piece.stackable for piece in problem.pieces) else 1e-12
        self._stacked = not flat and bool(problem.rules.least_support or (self._strengths < UNLIMITED).any())
        smallest = least_heights(self._sizes, self._room)
        limit = float(min(problem.space.max_weight + 1e-9, UNLIMITED))
        self._hold = Hold(
            self._room.astype(float), smallest, *usable_lengths(self._sizes, self._room), limit, self._stacked, flat
        )
        self._taken = np.ones(len(problem.pieces))  # the share of the room or of the weight, whichever is more
        self._taken[whole.owners] = (self._sizes / self._room).prod(axis=1)
        self._taken = np.maximum(self._taken, self._weights / max(limit, 1e-9))
        self._scratch = Scratch.empty(8 * WIDEST)
        self._most = np.zeros(len(problem.pieces), np.int64)
        self._work_per_square = 0.0  # what a beam took, for each square of its width
        self._width = 2  # of the last beam
        self._catalogues: dict[int, Catalogue] = {}  # by their number of general blocks
        self._asked: Floats | None = None
        self._unfinished: Beam | None = None

    def price(self, request: Request) -> Found:
        live = (request.caps > 0) & (request.values > 0)
        if not live[self._whole.owners].any():
            return Found(exhausted=True)
        self._stock_up(request.caps)
        self._scratch.work[0], caps = 0, request.caps * live
        parts = min(caps.sum(), self._room.prod(dtype=float) / self._sizes.prod(axis=1, dtype=float).min())
        if self._is_asked_again(request) and request.effort:
            layouts = self._widen(request, caps)
        else:
            self._unfinished, layouts = None, self._vary(request, caps)
        return Found(layouts, exhausted=request.effort >= parts**2 / 8 and not request.stop())

    def _is_asked_again(self, request: Request) -> bool:
        """The scale of the values does not count."""
        asked, before = np.append(request.values / request.values.max(), request.caps), self._asked
        self._asked = asked
        return before is not None and bool(np.abs(asked - before).max() < 1e-6)

    def _vary(self, request: Request, caps: Ints) -> list[Layout]:
        """Beams that are narrow enough to end within this call."""
        work, allowed = self._scratch.work, WORK * max(request.effort, 0.02)
        beams = 6 if request.effort and request.beat and allowed < 3 * WORK else 1
        layouts: list[Layout] = []
        while not layouts or caps.any():
            share, started = allowed / beams, work[0]
            self._width = int(min(max(math.sqrt(share / (self._work_per_square or share)), 2), WIDEST))
            beam = self._start(request, self._catalogue(0), caps, noisy=work[0] > 0 or beams > 1)
            self._run(beam, request, math.inf if request.effort else 0)
            if request.effort:
                self._work_per_square = (work[0] - started) / self._width**2
            work[0] += SETUP_WORK
            layouts += (found := self._layouts(beam, request))
            if work[0] > 0.7 * allowed or request.stop() or beam.has_all or (self._width == WIDEST and not found):
                break
            if found and request.beat:
                # The next beam goes without one of the best load's pieces, so that the LP gets varied patterns.
                spots = found[0].spots
                caps[spots[request.random.integers(len(spots))].piece] = 0
        return layouts

    def _widen(self, request: Request, caps: Ints) -> list[Layout]:
        """Only a wider beam will help now. One that does not end in this call goes on in the next."""
        work = self._scratch.work
        layouts: list[Layout] = []
        while not (layouts or work[0] >= WORK * request.effort or request.stop()):
            if self._unfinished is None:
                # The cores grow at random rates, so that one of them is likely to end a wide beam in time.
                self._width = min(math.ceil(self._width * request.random.uniform(*GROWTH)), WIDEST)
                is_long = self._work_per_square * self._width**2 > LONG_WORK
                catalogue = self._catalogue(GENERAL_BLOCKS if is_long and self._wants_general(caps) else 0)
                self._unfinished = self._start(request, catalogue, caps, noisy=not is_long or self._width == WIDEST)
                work[0] += SETUP_WORK
            beam = self._unfinished
            if self._run(beam, request, WORK * request.effort):
                self._unfinished = None
            layouts = self._layouts(beam, request)
        return layouts

    def _wants_general(self, caps: Ints) -> bool:
        """With few of each piece there are few grids, and a load takes too many steps."""
        return not self._stacked and bool(caps[caps > 0].mean() < FEW_OF_EACH)

    def _run(self, beam: Beam, request: Request, until: float) -> bool:
        """Whether it has ended."""
        for _ in beam.steps:
            if beam.has_all:
                break
            if self._scratch.work[0] >= until or request.stop():
                return False
        return True

    def _stock_up(self, caps: Ints) -> None:
        if (caps > self._most).any():
            self._most, self._catalogues = np.maximum(self._most, caps), {}

    def _catalogue(self, general: int) -> Catalogue:
        if general not in self._catalogues:
            most = np.repeat(self._most[self._whole.owners, None], 4, axis=1)
            bearable = self._strengths / np.maximum(self._weights, 1e-6)
            most[:, 2] = np.minimum(most[:, 2], 1 + bearable[self._whole.owners] + 1e-9)
            if self._stacked and self._problem.rules.gap:
                most[:, :2] = 1  # the gaps inside a wider block would leave its top without full support
            self._catalogues[general] = Catalogue(
                self._sizes, self._whole.owners, self._room, most, self._most, general
            )
        return self._catalogues[general]

    def _start(self, request: Request, catalogue: Catalogue, caps: Ints, noisy: bool) -> Beam:
        blocks, order = self._blocks(request, catalogue, caps, noisy)
        finds = np.zeros((FINDS + 1, LEFT + len(caps)))
        steps = beam_search(self._root(caps), self._width, blocks, self._hold, self._scratch, finds)
        return Beam(steps, finds[:-1], catalogue, order, float(request.values @ request.caps.astype(float)))

    def _blocks(self, request: Request, catalogue: Catalogue, caps: Ints, noisy: bool) -> tuple[Blocks, Ints]:
        """The catalogue by falling appeal, and that order."""
        appeals = (self._appeals(request, caps, noisy)[catalogue.pieces] * catalogue.counts).sum(axis=1)
        # Blocks of few large parts go first, as the small parts are needed for the gaps at the end.
        appeals *= catalogue.counts.sum(axis=1) ** -request.random.uniform(
            *(FEW_GAMMA if self._wants_general(caps) else GAMMA)
        )
        order = np.argsort(-appeals, kind="stable")
        needs, ranks = catalogue.needs.copy(), np.zeros_like(order)
        ranks[order] = np.arange(len(order))
        needs[2] = ranks[needs[2]]
        sizes, pieces, counts = catalogue.sizes[order].astype(float), catalogue.pieces[order], catalogue.counts[order]
        values, weights = ((each[pieces] * counts).sum(axis=1) for each in (request.values * 1.0, self._weights))
        tables = sieves(sizes, self._hold.room), needs, *self._bearing(catalogue, order, request)
        return Blocks(sizes, pieces, counts, values, weights, appeals[order], *tables), order

    def _appeals(self, request: Request, caps: Ints, noisy: bool) -> Floats:
        """Pieces that earn less for the room or the weight that they take count for less than their value."""
        random, values = request.random, request.values.astype(float)
        rates = values / self._taken * (caps > 0) + 1e-9
        noise = random.lognormal(0, 0.15 if noisy else 0.02, len(values))
        return values * (rates / rates.max()) ** random.uniform(0, 3) * noise

    def _bearing(self, catalogue: Catalogue, order: Ints, request: Request) -> tuple[Floats, Floats]:
        """What each block loads on those below, and what may go on top of it."""
        if not self._stacked:
            return np.zeros(len(order)), np.full(len(order), UNLIMITED)
        shapes, heights = catalogue.shapes[order], catalogue.repeats[order, 2]
        weights, strengths = self._weights[self._whole.owners[shapes]], self._strengths[self._whole.owners[shapes]]
        # Loads as pressures are always safe. As plain weights they allow more, and `trim` mends what that breaks.
        spread = self._sizes[shapes, :2].prod(axis=1, dtype=float) ** request.random.integers(2)
        column = weights * heights
        return np.maximum(column, self._least_load) / spread, (strengths - column + weights) / spread * (1 + 1e-12)

    def _root(self, caps: Ints) -> Floats:
        root = np.zeros(LEFT + len(caps))
        root[SPACE_COUNT], root[LEFT:] = 1, caps
        root[SPACES + 3 : SPACES + STRIDE] = *self._room, UNLIMITED
        for left, bottom, right, top in self._whole.zones.tolist():
            carve(
                root,
                self._hold,
                np.array([left, bottom, 0, right, top, self._room[2], 0], float),
                self._scratch.fresh,
                self._scratch.counts,
            )
        return root

    def _layouts(self, beam: Beam, request: Request) -> list[Layout]:
        scale = float(request.values @ request.caps.astype(float)) / beam.everything
        best = sorted(beam.finds, key=lambda state: -state[VALUE])[: FINDS if request.beat else 1]
        layouts = [self._layout(beam, request, state) for state in best if state[VALUE] * scale > request.beat]
        return [layout for layout in layouts if layout.spots]

    def _layout(self, beam: Beam, request: Request, state: Floats) -> Layout:
        placed = state[PLACED:LEFT].reshape(-1, STRIDE)[: int(state[PLACED_COUNT])].astype(np.int64)
        spots = []
        for *corner, block in placed.tolist():
            spots += [self._whole.spot(*part) for part in beam.catalogue.unfold(int(beam.order[block]), corner)]
        return trim(self._problem, request, spots) if (self._strengths < UNLIMITED).any() else Layout(tuple(spots))
