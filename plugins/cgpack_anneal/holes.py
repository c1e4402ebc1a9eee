"""Drops circles into every hole of a layout, each where it touches two things."""

import math

import numpy as np

from cgpack.plugin import Ints, inner_kernel, lean_kernel
from cgpack_anneal.moves import insert
from cgpack_anneal.overlap import away_from_zone
from cgpack_anneal.records import Arena, Circles, Menu, Packing


def with_holes_filled(circles: Circles, menu: Menu, arena: Arena, places: int) -> Circles:
    """The most valuable sizes go in first. If that makes it too heavy, the last ones come out again."""
    packing = Packing.of(circles, menu, places)
    fill_holes(
        packing, menu, arena, np.argsort(-menu.values), np.zeros(places + 1, np.int64), np.zeros(places, np.int64)
    )
    sizes, centres = packing.circles()
    count = max(np.count_nonzero(menu.weights[sizes].cumsum() <= menu.max_weight), len(circles[0]))
    return sizes[:count], centres[:count]


@lean_kernel
def fill_holes(packing: Packing, menu: Menu, arena: Arena, sizes: Ints, near: Ints, is_open: Ints) -> None:
    """With each of `sizes` in turn. `near` and `is_open` are workspaces, with an entry for each place."""
    # Most circles have no hole beside them even for the least size, and need no second look.
    for i in range(len(is_open)):
        is_open[i] = i >= packing.filled[0] or _beside(packing, menu, arena, i, 0, near, False)
    for size in sizes:
        i = 0
        while i < packing.filled[0] and packing.used[size] < menu.caps[size]:
            if is_open[i]:
                _beside(packing, menu, arena, i, size, near, True)
            i += 1


@lean_kernel
def _beside(packing: Packing, menu: Menu, arena: Arena, i: int, size: int, near: Ints, inserts: bool) -> bool:
    """Whether the size fits where it touches circle i and a wall or another circle. It may go into all such places."""
    at, radii, radius = packing.centres, packing.radii, menu.radii[size]
    x, y, reach = at[2 * i], at[2 * i + 1], radii[i] + radius
    count = 0
    for j in range(packing.filled[0]):
        near[count] = j
        squared = (at[2 * j] - x) ** 2 + (at[2 * j + 1] - y) ** 2
        if (squared < (reach + radius + radii[j]) ** 2) & (j != i):
            count += 1
    found = False
    for other in range(-4, count):
        across, along, ahead = _towards(packing, arena, i, radius, near[other] if other >= 0 else other)
        if abs(ahead) > reach:
            continue
        for sign in (-1.0, 1.0):
            aside = sign * math.sqrt(reach**2 - ahead**2)
            spot_x, spot_y = x + ahead * across - aside * along, y + ahead * along + aside * across
            if _is_free(packing, spot_x, spot_y, radius, near, count, arena) and within(spot_x, spot_y, radius, arena):
                if not inserts:
                    return True
                before = packing.filled[0]
                insert(packing, menu, size, spot_x, spot_y)
                if packing.filled[0] > before:
                    near[count], count, found = before, count + 1, True
    return found


@inner_kernel
def _towards(packing: Packing, arena: Arena, i: int, radius: float, other: int) -> tuple[float, float, float]:
    """The direction from circle i to another, or to the wall -1 to -4; and how far that way a circle touches both."""
    x, y, reach = packing.centres[2 * i], packing.centres[2 * i + 1], packing.radii[i] + radius
    if other >= 0:
        across, along = packing.centres[2 * other] - x, packing.centres[2 * other + 1] - y
        other_reach = packing.radii[other] + radius
    elif arena.is_round:
        across, along = arena.length / 2 - x, arena.length / 2 - y
        other_reach = arena.length / 2 - radius if other == -1 else math.inf
    elif other >= -2:
        return 1.0, 0.0, (radius if other == -1 else arena.length - radius) - x
    else:
        return 0.0, 1.0, (radius if other == -3 else arena.width - radius) - y
    apart = math.sqrt(across**2 + along**2) + 1e-12
    return across / apart, along / apart, (apart**2 + reach**2 - other_reach**2) / (2 * apart)


@inner_kernel
def _is_free(packing: Packing, x: float, y: float, radius: float, near: Ints, count: int, arena: Arena) -> bool:
    for neighbour in range(count):
        j = near[neighbour]
        squared = (packing.centres[2 * j] - x) ** 2 + (packing.centres[2 * j + 1] - y) ** 2
        if squared < (packing.radii[j] + radius - arena.tolerance) ** 2:
            return False
    return True


@inner_kernel
def within(x: float, y: float, radius: float, arena: Arena) -> bool:
    """Inside the walls, and off the zones."""
    if arena.is_round:
        room = arena.length / 2 - math.sqrt((x - arena.length / 2) ** 2 + (y - arena.length / 2) ** 2)
    else:
        room = min(x, y, arena.length - x, arena.width - y)
    for z in range(len(arena.zones)):
        room = min(room, away_from_zone(x, y, arena.zones, z)[2] - arena.zones[z, 4])
    return room >= radius - arena.tolerance
