"""Layouts of hundreds of circles: bands of different lattices that nest in each other, with every hole filled.

In a band, rows of a host size alternate with rows of a guest size at the same pitch, shifted by half of it. That is
a hexagonal lattice if they are equal, and a square one with its holes filled if the guest is small.
"""

import math
from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Ints, Request, lean_kernel
from cgpack_anneal.holes import fill_holes, within
from cgpack_anneal.moves import insert
from cgpack_anneal.records import Arena, Circles, Menu, Packing

WORK_PER_EFFORT = 30_000_000  # pairs of circles
MOST_BANDS, MOST_SIZES = 3, 16
FRESH = 8  # random recipes, of which the best starts a climb
FEWER_COLUMNS = 1 + np.arange(8) / 14  # pitches, in least pitches, near which a whole number of columns is tried
RATE_NOISE = 0.012
PATIENCE = 25  # changes to a recipe that gain nothing
Band = tuple[int, int, float, int, float]  # host, guest, pitch, rows, shift


class Recipe(NamedTuple):
    turned: bool  # the rows run along the width
    bands: tuple[Band, ...]
    fillers: Ints  # sizes, in the order in which they go into the holes


class Lattices(NamedTuple):
    """One entry for each lattice whose rows span a side."""

    hosts: Ints
    guests: Ints
    pitches: Floats
    periods: Floats  # from one row of hosts to the next
    rates: Floats  # value for each unit of depth


def lattices(menu: Menu, side: float) -> Lattices:
    hosts, guests = np.tril_indices(len(menu.radii))
    host, guest = menu.radii[hosts, None], menu.radii[guests, None]
    columns = np.floor(side / (2 * host * FEWER_COLUMNS))
    pitches = np.hstack(
        [
            2 * host,
            np.maximum(2 * host, math.sqrt(2) * (host + guest)),
            (side - 2 * host) / np.maximum(columns - 1, 0.5),  # a host at both walls
            (side - host - guest) / np.maximum(columns - 0.5, 0.5),  # a guest at the far wall
        ]
    )
    pitches = np.maximum(pitches, 2 * host)
    periods = 2 * np.sqrt(np.maximum((host + guest) ** 2 - pitches**2 / 4, host**2))
    host_counts = np.floor((side - 2 * host) / pitches + 1 + 1e-9)
    guest_counts = np.floor((side - host - guest) / pitches + 0.5 + 1e-9)
    values = host_counts * menu.values[hosts, None] + guest_counts * menu.values[guests, None]
    options = pitches.shape[1]
    return Lattices(
        hosts.repeat(options), guests.repeat(options), pitches.ravel(), periods.ravel(), (values / periods).ravel()
    )


def banded(menu: Menu, arena: Arena, places: int, least: float, request: Request) -> list[Circles]:
    """Layouts that are worth more than `least`. Of many sizes, those that earn the most for their area take part."""
    rates = menu.values / menu.radii**2 * request.random.lognormal(0, 0.05, len(menu.radii))
    sizes = np.sort(np.argsort(-rates)[:MOST_SIZES])
    menu = Menu(menu.radii[sizes], menu.values[sizes], menu.weights[sizes], menu.caps[sizes], menu.max_weight)
    search, found = BandSearch(menu, arena, places, request), []
    while search.work < WORK_PER_EFFORT * max(request.effort, 0.01) and not request.stop():
        recipe, value = search.climb(max((search.fresh() for _ in range(FRESH)), key=search.value))
        if value > least:
            chosen, centres = search.packing(recipe).circles()
            found.append((sizes[chosen], centres))
    return found


class BandSearch:
    """Hill climbing over recipes, for one request."""

    def __init__(self, menu: Menu, arena: Arena, places: int, request: Request) -> None:
        self._menu, self._arena, self._random, self._stop = menu, arena, request.random, request.stop
        self._lattices = lattices(menu, arena.length), lattices(menu, arena.width)
        self._packing = Packing.empty(places, len(menu.radii))
        self._workspaces = np.zeros(places + 1, np.int64), np.zeros(places, np.int64)
        self.work = 0

    def climb(self, recipe: Recipe) -> tuple[Recipe, float]:
        best, failures = self.value(recipe), 0
        while failures < PATIENCE and not self._stop():
            trial = self._changed(recipe)
            value = self.value(trial)
            failures = 0 if value > best else failures + 1
            if value >= best:
                recipe, best = trial, value
        return recipe, best

    def fresh(self) -> Recipe:
        turned = bool(self._random.integers(2))
        bands = [self._band(turned, whole=self._random.random() < 0.6), self._band(turned, whole=True)]
        return Recipe(turned, tuple(bands), self._fillers())

    def packing(self, recipe: Recipe) -> Packing:
        packing = self._packing
        packing.filled[0], packing.used[:] = 0, 0
        _lay(packing, self._menu, self._arena, np.array(recipe.bands, float), recipe.turned)
        fill_holes(packing, self._menu, self._arena, recipe.fillers, *self._workspaces)
        self.work += (int(packing.filled[0]) + 150) ** 2
        return packing

    def value(self, recipe: Recipe) -> float:
        used = self.packing(recipe).used
        return float(used @ self._menu.values) if used @ self._menu.weights <= self._menu.max_weight else 0.0

    def _band(self, turned: bool, whole: bool, host: int | None = None) -> Band:
        """One of the best lattices for the host. Without one, any host may come, as holes can make up for its rate."""
        table, random = self._lattices[turned], self._random
        rates = table.rates * random.lognormal(0, RATE_NOISE * random.uniform(0, 3), len(table.rates))
        if host is None and random.random() < 0.6:
            host = int(random.integers(len(self._menu.radii)))
        best = int(np.argmax(rates if host is None else np.where(table.hosts == host, rates, 0)))
        rows = int(2 * (self._arena.length if turned else self._arena.width) / table.periods[best]) + 1
        rows = rows if whole else int(random.integers(1, rows + 1))
        return int(table.hosts[best]), int(table.guests[best]), float(table.pitches[best]), rows, 0.5

    def _fillers(self) -> Ints:
        """Large ones first, unless they earn too little for their area."""
        menu = self._menu
        rates = menu.values / menu.radii**2 * self._random.lognormal(0, 0.03, len(menu.radii))
        return np.argsort(-rates * menu.radii ** self._random.uniform(0, 1))

    def _changed(self, recipe: Recipe) -> Recipe:
        random, bands = self._random, list(recipe.bands)
        place, draw = int(random.integers(len(bands))), random.random()
        host, guest, pitch, rows, shift = bands[place]
        last = place == len(bands) - 1
        if draw < 0.15:
            return recipe._replace(fillers=self._fillers())
        if draw < 0.4 and not last:
            bands[place] = host, guest, pitch, max(rows + int(random.choice((-3, -2, -1, 1, 2))), 0), shift
        elif draw < 0.5:
            bands[place] = (*self._band(recipe.turned, True, host)[:3], rows, 0.5)
        elif draw < 0.6:
            bands[place] = host, guest, max(pitch * random.lognormal(0, 0.02), 2 * self._menu.radii[host]), rows, shift
        elif draw < 0.65:
            bands[place] = host, guest, pitch, rows, random.uniform(0.1, 0.5)
        elif draw < 0.8 and len(bands) < MOST_BANDS:
            bands.insert(place, (*self._band(recipe.turned, True)[:3], int(random.integers(1, 4)), 0.5))
        else:
            bands[place] = self._band(recipe.turned, whole=last)
        return recipe._replace(bands=tuple(bands))


@lean_kernel
def _lay(packing: Packing, menu: Menu, arena: Arena, bands: Floats, turned: bool) -> None:
    """Each row sinks as a whole until it rests on those before. A band ends early if it runs out of room or hosts."""
    side, depth = (arena.width, arena.length) if turned else (arena.length, arena.width)
    level = 0.0
    for band in range(len(bands)):
        host, pitch = int(bands[band, 0]), bands[band, 2]
        for row in range(int(bands[band, 3])):
            size = int(bands[band, row % 2])
            radius, first = menu.radii[size], menu.radii[host] + row % 2 * pitch * bands[band, 4]
            count = int((side - radius - first) / pitch + 1 + 1e-9)
            height = _resting(packing, menu, radius, first, pitch, count, max(level, radius), int(turned))
            if height + radius > depth + arena.tolerance or packing.used[host] >= menu.caps[host]:
                break
            level = height
            for column in range(count):
                along = first + column * pitch
                x, y = (level, along) if turned else (along, level)
                if within(x, y, radius, arena):
                    insert(packing, menu, size, x, y)


@lean_kernel
def _resting(
    packing: Packing, menu: Menu, radius: float, first: float, pitch: float, count: int, height: float, axis: int
) -> float:
    """The least height, from this one up, at which a row along the axis clears all circles, laid in rising order."""
    for i in range(packing.filled[0] - 1, -1, -1):
        along, level = packing.centres[2 * i + axis], packing.centres[2 * i + 1 - axis]
        if level + menu.radii[-1] + radius <= height:
            break
        nearest = first + pitch * min(max(math.floor((along - first) / pitch + 0.5), 0), count - 1)
        squared = (packing.radii[i] + radius) ** 2 - (along - nearest) ** 2
        if squared > 1e-9:
            height = max(height, level + math.sqrt(squared))
    return height
