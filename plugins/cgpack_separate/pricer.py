"""Starts from the LP's own patterns, inserts or exchanges parts by value, and separates."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cgpack.plugin import Floats, Found, Ints, Layout, Pace, Problem, Request
from cgpack_separate.bench import WORK, Bench, Part
from cgpack_separate.shortening import Shortening

LEAST_WORK = 2500  # for each part that moves, below which a separation has little chance
MOST_MOVING, WINDOW = 120, 40  # with more parts than the first, only so many around one point move
MOST_ADDED = 400  # in one filling
FILL_SAMPLES, FILL_TRIES = 150, 2
ASKEW_EFFORT = 8  # only a call that tries this hard may lay rectangles askew, since that seldom gains
EXCHANGES = 24  # drawn, of which the one that adds the least area is tried


class SeparatePricer:
    pace, shortens = Pace.SEARCH, True

    def __init__(self, problem: Problem) -> None:
        self._bench = bench = Bench(problem, MOST_ADDED)
        self._shortening = Shortening(bench)
        self._owners = np.array([piece for piece, _ in bench.variants])
        self._areas = np.zeros(len(problem.pieces))
        self._areas[self._owners] = [shape.area for shape in bench.shapes]
        self._radii = np.array([shape.facts[0] / 2 for shape in bench.shapes])
        self._holes = [shape.hole for shape in bench.shapes]
        self._weights = np.array([piece.weight for piece in problem.pieces], float)
        self._max_weight = problem.space.max_weight + 1e-9
        self._area = float(np.prod(bench.room[2:] - bench.room[:2])) * (np.pi / 4 if problem.space.diameter else 1)

    def price(self, request: Request) -> Found:
        if request.shorten:
            return self._shortening.answer(request, request.shorten)
        everything = float(request.values @ request.caps.astype(float))
        if everything <= request.beat:
            return Found(exhausted=True)
        bench = self._bench
        bench.seed(request.random)
        bench.hold_square(request.effort < ASKEW_EFFORT or request.random.random() < 0.5)
        found: list[tuple[int, list[Part]]] = []
        allowed = WORK * request.effort
        while not (found and (bench.work >= allowed or found[-1][0] >= everything)) and not request.stop():
            parts = self._start(request)
            if request.effort:
                parts = self._improved(request, parts, allowed)
            if (worth := self._worth(request, parts)) > request.beat:
                found.append((worth, parts))
            if bench.work >= allowed or not parts:
                break
        best = sorted(found, key=lambda each: -each[0])[:4]
        layouts = [Layout(tuple(map(bench.spot_of, parts))) for _, parts in best]
        most = max((len(layout.spots) for layout in (*layouts, *request.known[:1])), default=0)
        return Found(layouts, exhausted=not request.stop() and request.effort >= 8 * (most + 1) ** 2)

    def _start(self, request: Request) -> list[Part]:
        """A known pattern, or an empty unit; filled with whatever goes in without moving anything."""
        random = request.random
        parts: list[Part] = []
        if request.known and (request.beat or random.random() < 0.5):
            known = request.known[int(random.random() ** 3 * len(request.known))]
            parts = [self._bench.part_at(spot) for spot in known.spots if request.values[spot.piece] > 0]
        if parts and request.beat and len(request.known) > 1 and random.random() < 0.7:
            return parts
        return self._filled(request, *self._window(parts, random, MOST_ADDED - WINDOW))

    def _filled(self, request: Request, moving: list[Part], standing: list[Part], room: Floats) -> list[Part]:
        random, bench = request.random, self._bench
        counts = self._counts([*moving, *standing])
        bench.waste(FILL_SAMPLES)
        bench.lay_out(moving, self._near(standing, room), room)
        rates = (request.values + 1) / self._areas
        appeal = self._areas * (rates / rates.max()) ** random.uniform(1, 6) * random.lognormal(0, 0.15, len(rates))
        added, smallest_miss = len(moving), np.inf
        for piece in np.argsort(-appeal).tolist():
            while self._has_room(request, counts, piece) and added < MOST_ADDED:
                if self._areas[piece] > 1.5 * smallest_miss or (request.stop() and added):
                    break
                if not any(self._add_free(piece, room, random, moving) for _ in range(FILL_TRIES)):
                    smallest_miss = min(smallest_miss, self._areas[piece])
                    break
                counts[piece] += 1
                added += 1
                for copy in self._copies(bench.last(), moving):
                    if self._has_room(request, counts, piece) and added < MOST_ADDED and bench.add_at(copy):
                        counts[piece] += 1
                        added += 1
        return [*bench.moving(), *standing]

    def _add_free(self, piece: int, room: Floats, random: np.random.Generator, others: list[Part]) -> bool:
        hosts = [part for part in others if self._holes[part[0]] > self._areas[piece]]
        return self._bench.add(self._fresh(piece, room, random, hosts), FILL_SAMPLES, must_be_free=True)

    def _copies(self, part: Part, others: list[Part]) -> Iterator[Part]:
        """Room in one part's hole, or in one gap of a lattice, is likely to be in the next too."""
        shape, x, y, angle = part
        larger = [other for other in others if self._radii[other[0]] > self._radii[shape]]
        anchor = min(larger, key=lambda other: math.hypot(other[1] - x, other[2] - y), default=None)
        for other in larger:
            if anchor and other is not anchor and other[0] == anchor[0] and other[3] == anchor[3]:
                yield shape, x + other[1] - anchor[1], y + other[2] - anchor[2], angle

    def _improved(self, request: Request, parts: list[Part], allowed: float) -> list[Part]:
        """Exchange after exchange, each of which raises the worth; until one has beaten the mark and the next fails."""
        bench, random = self._bench, request.random
        while not request.stop():
            moving, standing, room = self._window(parts, random, MOST_MOVING)
            exchange = self._exchange(request, self._counts(parts), moving)
            if exchange is None:
                bench.waste(LEAST_WORK)
                break
            out, pieces = exchange
            bench.lay_out([part for n, part in enumerate(moving) if n not in out], self._near(standing, room), room)
            holes = [moving[index] for index in out]
            fresh = [self._fresh(piece, room, random, holes) for piece in pieces]
            work = max((allowed - bench.work) / (1 if request.beat else 3), LEAST_WORK * len(moving) ** 0.5)
            patience = int(8 + work / (300 * max(len(moving), 1) ** 0.5) / 4)
            if not (added := all(bench.add(part, FILL_SAMPLES, must_be_free=False) for part in fresh)):
                bench.waste(LEAST_WORK)  # a part that is too large for the room costs the kernels no work
            if added and bench.separate(patience, work, request.stop):
                parts = [*bench.moving(), *standing]
            elif request.beat:
                break
            if bench.work >= allowed and (self._worth(request, parts) > request.beat or bench.work >= 3 * allowed):
                break
        return parts

    def _exchange(self, request: Request, counts: Ints, moving: list[Part]) -> tuple[list[int], list[int]] | None:
        """Parts to take out and pieces to put in. Those that reach the mark come first, and then the least area."""
        random, values = request.random, request.values.astype(float)
        short = max(request.beat - float(values @ counts), 0)
        rates = np.where(request.caps > 0, (values / self._areas) ** 3, 0)
        options = []
        for _ in range(EXCHANGES):
            out = random.permutation(len(moving))[: random.choice([0, 1, 1, 1, 2, 2])].tolist()
            taken = [int(self._owners[moving[index][0]]) for index in out]
            trial, gain = counts - np.bincount(np.array(taken, int), minlength=len(counts)), -values[taken].sum()
            pieces: list[int] = []
            while gain <= short and len(pieces) < 6:
                is_light = self._weights <= self._max_weight - self._weights @ trial
                chances = np.where((trial < request.caps) & is_light, rates, 0)
                if not chances.any():
                    break
                pieces.append(piece := int(np.searchsorted(chances.cumsum(), random.random() * chances.sum(), "right")))
                trial[piece] += 1
                gain += values[piece]
            area = float(self._areas @ trial)
            if gain > 0 and area <= self._area:
                # Exchanging large parts is harder than their balance says.
                disturbed = 0.1 * float(self._areas[pieces].sum())
                options.append((gain <= short, area + disturbed, out, sorted(pieces, key=lambda n: -self._areas[n])))
        return min(options)[2:] if options else None

    def _window(
        self, parts: list[Part], random: np.random.Generator, most: int
    ) -> tuple[list[Part], list[Part], Floats]:
        """The parts that move, those that stand, and the room for the first."""
        room = self._bench.room
        if len(parts) <= most:
            return parts, [], room
        table = np.array(parts)
        # Lattices waste most at the edges, so the point is drawn from a larger box and pushed back in.
        point = np.clip(room[:2] + random.uniform(-0.3, 1.3, 2) * (room[2:] - room[:2]), room[:2], room[2:])
        reach = np.abs(table[:, 1:3] - point).max(axis=1) + self._radii[table[:, 0].astype(int)]
        order = np.argsort(reach).tolist()
        half = reach[order[WINDOW - 1]]
        window = np.clip([*(point - half), *(point + half)], np.tile(room[:2], 2), np.tile(room[2:], 2))
        return [parts[n] for n in order[:WINDOW]], [parts[n] for n in order[WINDOW:]], window

    def _near(self, parts: list[Part], room: Floats) -> list[Part]:
        left, bottom, right, top = room.tolist()
        reaches = ((part, self._radii[part[0]]) for part in parts)
        return [p for p, r in reaches if left - r < p[1] < right + r and bottom - r < p[2] < top + r]

    def _fresh(self, piece: int, room: Floats, random: np.random.Generator, holes: Sequence[Part] = ()) -> Part:
        shape = int(random.choice(np.flatnonzero(self._owners == piece)))
        x, y = holes[int(random.integers(len(holes)))][1:3] if holes else random.uniform(room[:2], room[2:]).tolist()
        return shape, x, y, float(random.choice(self._bench.shapes[shape].angles))

    def _has_room(self, request: Request, counts: Ints, piece: int) -> bool:
        wanted = request.values[piece] > 0 and counts[piece] < request.caps[piece]
        return bool(wanted and self._weights @ counts + self._weights[piece] <= self._max_weight)

    def _counts(self, parts: list[Part]) -> Ints:
        return np.bincount(self._owners[[part[0] for part in parts]], minlength=len(self._areas))

    def _worth(self, request: Request, parts: list[Part]) -> int:
        return int(request.values @ self._counts(parts))
