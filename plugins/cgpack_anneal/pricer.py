"""Chooses among breathing, bands and annealing, and turns their packings into layouts."""

from collections import Counter

import numpy as np
from attrs import evolve

from cgpack.plugin import Floats, Found, Ints, Layout, Pace, Problem, Request, Spot, draw_mix
from cgpack_anneal.annealer import OVERLAP, PLACES, Annealer
from cgpack_anneal.bands import banded
from cgpack_anneal.breathing import breathe
from cgpack_anneal.holes import with_holes_filled
from cgpack_anneal.records import Arena, Circles, Menu
from cgpack_anneal.starts import scattered, squeezed_lattice

WORK_PER_EFFORT = 500_000  # circles × iterations of relaxation
MOST_MIXED, MOST_EQUAL = 60, int(0.8 * PLACES)  # circles that are annealed as a whole
MOSTLY = 0.6  # where this share of the known layouts is so small, the others are left to the quick pricers
BAND_SHARE = 0.5  # of the calls on a space for many circles
LEAST_BAND_PLACES = 120  # for circles of a middling size; with fewer, annealing does better than lattices
MOST_PLACES = 5000  # looking for holes takes the square of this
NEAR = 0.99  # of what must be beaten: windows may make up the rest of a large layout
MANY_SIZES, MOST_BREATHING, MOST_DENSITY = 16, 1000, 0.88  # for a set to be tried as a whole
LEAST_GAIN = 1e-12  # so that the rounding of a sum is none
ALIKE = 0.15  # of a radius
MIX_EFFORT = 0.25  # for one mix of articles; many short looks find more than a few long ones
BREATH_EFFORT, TOO_MANY_SIZES = 2, 25  # below both, a small set is left to the chains
BREATH_STEPS, MOST_BREATH_WORK = 6000, 15_000_000  # the second counts circles × steps


class AnnealPricer:
    pace = Pace.SEARCH
    counts_articles = True

    def __init__(self, problem: Problem) -> None:
        space, rules = problem.space, problem.rules
        radii = np.array([piece.diameter + rules.gap for piece in problem.pieces]) / 2
        self._unit, self._origin = float(radii.mean()), rules.margin - rules.gap / 2
        self._radii = radii / self._unit
        self._weights = np.array([piece.weight for piece in problem.pieces], float)
        self._max_weight = space.max_weight + 1e-9
        length, width = ((side - 2 * self._origin) / self._unit for side in space.sides[:2])
        corners = [(z.x, z.y, z.x + z.length, z.y + z.width, (z.diameter - rules.gap) / 2) for z in space.keep_out]
        zones = (np.array(corners, float).reshape(-1, 5) - ([self._origin] * 4 + [0])) / self._unit
        self._arena = Arena(
            length, width, bool(space.diameter), zones, np.array([0, 0, length, width]), OVERLAP / self._unit
        )
        self._annealer = Annealer(self._arena, self._radii.min())
        self._breaths: Counter[int] = Counter()  # how often each set has been tried to the end
        self._tables: dict[int, tuple[Layout, Ints, Floats]] = {}  # by `id`: the last request's known layouts

    def price(self, request: Request) -> Found:
        if request.articles is None or request.articles.allows(np.flatnonzero(request.caps)):
            return self._beyond_known(request)
        effort = MIX_EFFORT * max(request.effort, 1) ** 0.5
        mixes = range(max(round(request.effort / effort), 1))
        asked = (self._for_a_mix(request, min(effort, request.effort)) for _ in mixes if not request.stop())
        return Found([layout for each in asked for layout in self._best(each).patterns])

    def _beyond_known(self, request: Request) -> Found:
        """At smoothed duals a known pattern may beat the request, and most chains would only find it again."""
        if not request.known or (worth := int(request.worth(request.known[0]))) <= request.beat:
            return self._best(request)
        found = self._best(evolve(request, beat=worth + int(worth * LEAST_GAIN)))
        return evolve(found, patterns=found.patterns or request.known[:1])

    def _for_a_mix(self, request: Request, effort: float) -> Request:
        """It starts from a known pattern. An article that leaves gives its places to a new one that is as large."""
        known, shares = request.known, np.pi * self._radii**2 / self._arena.area
        start = known[int(request.random.random() ** 2 * len(known))] if known else Layout(())
        caps = draw_mix(request, shares, start)
        spare = caps - np.bincount(np.array([spot.piece for spot in start.spots], int), minlength=len(caps))
        spots = [spot for spot in start.spots if caps[spot.piece]]
        most_growth = ALIKE if len(start.spots) <= MOST_MIXED else 0  # windows mend no overlap that lies outside them
        for spot in start.spots:
            growth = self._radii / self._radii[spot.piece] - 1
            misfit = np.where((spare > 0) & (growth <= most_growth), np.abs(growth), np.inf)
            if not caps[spot.piece] and misfit.min() < ALIKE:
                spots.append(spot._replace(piece=int(misfit.argmin())))
                spare[misfit.argmin()] -= 1
        return evolve(request, caps=caps, known=[Layout(spots)] if spots else [], effort=effort)

    def _best(self, request: Request) -> Found:
        live = self._by_size(np.flatnonzero((request.values > 0) & (request.caps > 0)))
        if not len(live) or float(request.values[live] @ request.caps[live].astype(float)) <= request.beat:
            return Found(exhausted=True)
        if layouts := self._whole_set(request):
            return Found(layouts)
        menu = self._menu(request, live)
        places = min(self._arena.places(menu.radii[0]), int(menu.caps.sum()) + 1)
        if self._suits_bands(menu, places) and request.random.random() < BAND_SHARE:
            packings = banded(menu, self._arena, places, NEAR * request.beat, request)
            if layouts := [self._layout(live, circles) for circles in packings]:
                return Found(layouts)
        return self._annealed(request, live, menu, places)

    def _by_size(self, pieces: Ints) -> Ints:
        return pieces[np.argsort(self._radii[pieces], kind="stable")]

    def _menu(self, request: Request, pieces: Ints) -> Menu:
        values = request.values[pieces].astype(float)
        return Menu(self._radii[pieces], values, self._weights[pieces], request.caps[pieces], self._max_weight)

    def _suits_bands(self, menu: Menu, places: int) -> bool:
        middling = float(np.exp(np.log(menu.radii).mean()))
        many = min(self._arena.places(middling), places) >= LEAST_BAND_PLACES
        return many and len(menu.radii) > 1 and places <= MOST_PLACES

    def _whole_set(self, request: Request) -> list[Layout]:
        """Where all that is left may fit into one space. Each try at the same set takes twice as long."""
        pieces = self._by_size(np.flatnonzero(request.caps))
        menu, count = self._menu(request, pieces), int(request.caps.sum())
        if len(pieces) < MANY_SIZES or count > MOST_BREATHING or menu.weights @ menu.caps > menu.max_weight:
            return []
        if count <= MOST_MIXED and len(pieces) < TOO_MANY_SIZES and request.effort < BREATH_EFFORT:
            return []
        if np.pi * menu.radii**2 @ menu.caps > MOST_DENSITY * self._arena.area:
            return []
        key = hash(tuple(request.caps.tolist()))
        steps = min(BREATH_STEPS * 2 ** self._breaths[key], MOST_BREATH_WORK // count)
        found = breathe(menu, self._arena, steps, request)
        if not request.stop():
            self._breaths[key] += 1
        return [self._layout(pieces, found)] if found else []

    def _annealed(self, request: Request, live: Ints, menu: Menu, places: int) -> Found:
        annealer, packings, work = self._annealer, [], WORK_PER_EFFORT * max(request.effort, 0.1)
        annealer.reset(request.random)
        known, most_whole = self._known(request, live), MOST_MIXED if len(live) > 1 else MOST_EQUAL
        small, most = [start for start in known if len(start[0]) <= most_whole], 1
        if len(small) >= MOSTLY * len(known):
            known = small
        while annealer.work < work and not request.stop():
            start = self._start(request, menu, known)
            most = max(most, len(start[0]))
            if len(start[0]) > most_whole:
                filled = with_holes_filled(start, menu, self._arena, places) if places <= MOST_PLACES else start
                found = annealer.in_windows(request, menu, filled)
                if menu.values[found[0]].sum() > menu.values[start[0]].sum():
                    packings.append(found)
            elif len(live) == 1:
                packings += annealer.whole([start], menu, request.beat, request.effort, 0)
            else:
                share = work - annealer.work if known is small else 0
                packings += annealer.whole(small, menu, request.beat, request.effort, share)
        # A few circles have few arrangements, and a search this long has seen them.
        exhausted = not request.stop() and request.effort >= (most / 4) ** 3
        distinct = {np.sort(sizes).tobytes(): (sizes, centres) for sizes, centres in packings}
        return Found([self._layout(live, packing) for packing in distinct.values()], exhausted=exhausted)

    def _known(self, request: Request, live: Ints) -> list[Circles]:
        """The best known patterns are the LP's own, and need only a little more value to improve it."""
        sizes = np.full(len(self._radii), -1)
        sizes[live] = np.arange(len(live))
        self._tables = {id(each): self._tables.get(id(each)) or self._table(each) for each in request.known}
        known = []
        for _, pieces, centres in self._tables.values():
            its_sizes = sizes[pieces]
            is_live = its_sizes >= 0
            known.append((its_sizes, centres) if is_live.all() else (its_sizes[is_live], centres[is_live]))
        return known or [(np.zeros(0, np.int64), np.zeros((0, 2)))]

    def _table(self, layout: Layout) -> tuple[Layout, Ints, Floats]:
        table = np.array([spot[:3] for spot in layout.spots], float).reshape(-1, 3)
        return layout, table[:, 0].astype(np.int64), (table[:, 1:] - self._origin) / self._unit

    def _start(self, request: Request, menu: Menu, known: list[Circles]) -> Circles:
        random = request.random
        if request.known and len(menu.radii) == 1:
            count = min(int(request.beat // menu.values[0]) + 1, int(menu.caps[0]))
            draw = random.random()
            if count <= min(self._annealer.places, MOST_EQUAL) and draw < 0.85:
                lattice = squeezed_lattice(self._arena, menu.radii[0], count, random)
                return np.zeros(count, np.int64), lattice if draw < 0.55 else scattered(self._arena, count, random)
        start = known[int(random.random() ** 2 * len(known))]
        is_far = len(start[0]) > MOST_EQUAL and menu.values[start[0]].sum() < NEAR * request.beat
        return known[0] if is_far else start

    def _layout(self, pieces: Ints, circles: Circles) -> Layout:
        centres = (circles[1] * self._unit + self._origin).tolist()
        return Layout(tuple(Spot(piece, x, y) for piece, (x, y) in zip(pieces[circles[0]].tolist(), centres)))
