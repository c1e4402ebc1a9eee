"""Decides which beams to run for a request, and turns their loads into layouts."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Found, Ints, Layout, Pace, Problem, Request, WholeSizes, trim
from cgpack_blocks.beam import beam_search
from cgpack_blocks.building import BlockBuilder
from cgpack_blocks.catalogue import Catalogue
from cgpack_blocks.greedy import Scratch
from cgpack_blocks.records import LEFT, PLACED, PLACED_COUNT, STRIDE, VALUE

WORK = 4_000_000  # for each unit of effort
SETUP_WORK = 150_000  # what starting a beam costs, in the same measure
WIDEST = 256
FINDS = 4  # loads kept from one beam
GROWTH = 1.4, 2.2  # of the width, from one beam to the next on the same request
LONG_WORK = 60_000_000  # of a beam, from which on general blocks repay their making
GENERAL_BLOCKS = 10_000


class Beam(NamedTuple):
    steps: Iterator[None]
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
        self._builder = BlockBuilder(problem, self._whole)
        self._scratch = Scratch.empty(8 * WIDEST)
        self._work_per_square = 0.0  # what a beam took, for each square of its width
        self._width = 2  # of the last beam
        self._asked: Floats | None = None
        self._unfinished: Beam | None = None

    def price(self, request: Request) -> Found:
        live = (request.caps > 0) & (request.values > 0)
        if not live[self._whole.owners].any():
            return Found(exhausted=True)
        self._builder.allow_for(request.caps)
        self._scratch.work[0] = 0
        caps = np.where(live, request.caps, 0)
        parts = min(caps.sum(), self._builder.most_parts)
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
            beam = self._start(request, caps, general=0, noisy=work[0] > 0 or beams > 1)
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
                general = GENERAL_BLOCKS if is_long and self._builder.wants_general(caps) else 0
                self._unfinished = self._start(request, caps, general, noisy=not is_long or self._width == WIDEST)
                work[0] += SETUP_WORK
            beam = self._unfinished
            if self._run(beam, request, WORK * request.effort):
                self._unfinished = None
            layouts = self._layouts(beam, request)
        return layouts

    def _run(self, beam: Beam, request: Request, until: float) -> bool:
        """Whether it has ended."""
        for _ in beam.steps:
            if beam.has_all:
                break
            if self._scratch.work[0] >= until or request.stop():
                return False
        return True

    def _start(self, request: Request, caps: Ints, general: int, noisy: bool) -> Beam:
        catalogue = self._builder.catalogue(general)
        blocks, order = self._builder.blocks(request, catalogue, caps, noisy)
        root = self._builder.root(caps, self._scratch)
        finds = np.zeros((FINDS + 1, len(root)))
        steps = beam_search(root, self._width, blocks, self._builder.hold, self._scratch, finds)
        return Beam(steps, finds[:-1], catalogue, order, float(request.values @ request.caps.astype(float)))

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
        return trim(self._problem, request, spots) if self._builder.has_fragile else Layout(tuple(spots))
