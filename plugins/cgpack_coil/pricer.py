"""Tries the pitches that matter, and keeps the strokes that earn the most for their length."""

import math
from collections.abc import Iterator

import numpy as np

from cgpack.plugin import Floats, Found, Ints, Layout, Problem, Request, Spot, trim
from cgpack_coil.lanes import CENTRE, PREVIOUS, VALUE, fill_width

MOST_SHAPES = 10  # those worth the most for their area are combined
PARTS_PER_PITCH = 3  # of the size that sets the pitch
PATTERNS = 6


class CoilPricer:
    in_rows = True

    def __init__(self, problem: Problem) -> None:
        self._problem, rules = problem, problem.rules
        self._width = float(problem.space.width - 2 * rules.margin + rules.gap)
        self._turns = [
            (index, turn) for index, piece in enumerate(problem.pieces) for turn in piece.orientations(problem.kind)
        ]
        self._owners = np.array([owner for owner, _ in self._turns])
        self._along, self._across = (np.array([turn for _, turn in self._turns], float) + rules.gap).T
        self._staggered = problem.kind == "circles" and rules.layout != "squares"

    def price(self, request: Request) -> Found:
        rates = np.where(request.caps > 0, request.values, 0)[self._owners] / self._along / self._across
        live = np.flatnonzero((rates > 0) & (self._across <= self._width + 1e-9))
        live = live[np.argsort(-rates[live], kind="stable")[:MOST_SHAPES]]
        strokes = [self._best_rows(request, live, pitch) for pitch in sorted(set(self._pitches(live)))]
        strokes.sort(key=lambda stroke: -round(stroke[0], 3))  # of equally good ones, the shortest pitch
        layouts = [
            self._layout(request, live, pitch, states)
            for rate, pitch, states in strokes[:PATTERNS]
            if rate > request.beat
        ]
        return Found(layouts, exhausted=True)

    def _pitches(self, live: Ints) -> Iterator[float]:
        """Whole numbers of one part; and for discs, pitches stretched so that one more staggered row fits."""
        for size in self._along[live].tolist():
            yield from (round(size * count, 9) for count in range(1, PARTS_PER_PITCH + 1))
            if not self._staggered:
                continue
            rows = math.floor((self._width - size + 1e-9) / (size * math.sqrt(3) / 2))
            for gaps in (rows + 1, rows + 2):
                rise = (self._width - size) / gaps
                if rise > 0 and (2 * rise >= size or gaps == 1):
                    yield math.ceil(2 * math.sqrt(size**2 - rise**2) * 1000) / 1000

    def _best_rows(self, request: Request, live: Ints, pitch: float) -> tuple[float, float, Floats]:
        bands = int(min(8 * self._width / self._across[live].min(), 4000)) + 50
        states, owners = np.zeros((bands, len(live), 4)), self._owners[live]
        values = request.values[owners].astype(float)
        fill_width(
            self._width,
            pitch,
            self._across[live],
            self._counts(live, pitch),
            owners,
            values,
            request.caps,
            self._staggered,
            states,
        )
        return states[..., VALUE].max() / pitch, pitch, states

    def _counts(self, live: Ints, pitch: float) -> Ints:
        return ((pitch + 1e-9) / self._along[live]).astype(np.int64)

    def _layout(self, request: Request, live: Ints, pitch: float, states: Floats) -> Layout:
        rules, counts, table = self._problem.rules, self._counts(live, pitch), states.reshape(-1, 4)
        rows, state = [], int(table[:, VALUE].argmax())
        while state >= 0:
            rows.append((state % len(live), float(table[state, CENTRE]) + rules.margin - rules.gap / 2))
            state = int(table[state, PREVIOUS])
        spots = []
        for number, (shape, y) in enumerate(reversed(rows)):
            (owner, turn), spacing = self._turns[live[shape]], pitch / int(counts[shape])
            shift = 0.5 if self._staggered and number % 2 else 0
            for place in range(counts[shape]):
                if self._problem.kind == "circles":
                    spots.append(Spot(owner, spacing * (place + 0.5 + shift), y))
                else:
                    spots.append(Spot(owner, spacing * place, y - turn[1] / 2, 0, turn))
        return trim(self._problem, request, spots, pitch)
