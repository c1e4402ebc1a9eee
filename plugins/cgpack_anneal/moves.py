"""The changes that annealing tries."""

import math

from cgpack.plugin import Ints, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_anneal.overlap import away_from_zone
from cgpack_anneal.records import Arena, Menu, Packing

HOLE_SAMPLES = 40
EXCHANGE_SAMPLES = 24


@inner_kernel
def copy(source: Packing, target: Packing) -> None:
    target.filled[0] = source.filled[0]
    for i in range(source.filled[0]):
        target.sizes[i], target.radii[i], target.stress[i] = source.sizes[i], source.radii[i], source.stress[i]
        target.centres[2 * i], target.centres[2 * i + 1] = source.centres[2 * i], source.centres[2 * i + 1]
    for size in range(len(source.used)):
        target.used[size] = source.used[size]


@inner_kernel
def totals(packing: Packing, menu: Menu) -> tuple[float, float]:
    value = weight = 0.0
    for i in range(packing.filled[0]):
        value += menu.values[packing.sizes[i]]
        weight += menu.weights[packing.sizes[i]]
    return value, weight


@inner_kernel
def resize(packing: Packing, menu: Menu, i: int, size: int) -> None:
    packing.used[packing.sizes[i]] -= 1
    packing.used[size] += 1
    packing.sizes[i], packing.radii[i] = size, menu.radii[size]


@inner_kernel
def remove(packing: Packing, i: int) -> None:
    packing.used[packing.sizes[i]] -= 1
    packing.filled[0] = last = packing.filled[0] - 1
    packing.sizes[i] = packing.sizes[last]
    packing.radii[i] = packing.radii[last]
    packing.stress[i] = packing.stress[last]
    packing.centres[2 * i], packing.centres[2 * i + 1] = packing.centres[2 * last], packing.centres[2 * last + 1]


@inner_kernel
def insert(packing: Packing, menu: Menu, size: int, x: float, y: float) -> None:
    i = packing.filled[0]
    if i < len(packing.sizes) and packing.used[size] < menu.caps[size]:
        packing.filled[0] += 1
        packing.used[size] += 1
        packing.sizes[i], packing.radii[i], packing.stress[i] = size, menu.radii[size], 0.0
        packing.centres[2 * i], packing.centres[2 * i + 1] = x, y


@lean_kernel
def find_hole(packing: Packing, arena: Arena, random: Ints) -> tuple[float, float]:
    """The roomiest of some random points."""
    at, radii, window, zones = packing.centres, packing.radii, arena.window, arena.zones
    best_room, best_x, best_y = -math.inf, 0.0, 0.0
    for _ in range(HOLE_SAMPLES + packing.filled[0]):
        x = window[0] + uniform(random) * (window[2] - window[0])
        y = window[1] + uniform(random) * (window[3] - window[1])
        if arena.is_round:
            room = arena.length / 2 - math.sqrt((x - arena.length / 2) ** 2 + (y - arena.length / 2) ** 2)
        else:
            room = min(x, y, arena.length - x, arena.width - y)
        for i in range(packing.filled[0]):
            squared = (x - at[2 * i]) ** 2 + (y - at[2 * i + 1]) ** 2
            if squared < (room + radii[i]) ** 2:
                room = min(room, math.sqrt(squared) - radii[i])
                if room < best_room:
                    break
        for z in range(len(zones) if room > best_room else 0):
            room = min(room, away_from_zone(x, y, zones, z)[2] - zones[z, 4])
        if room > best_room:
            best_room, best_x, best_y = room, x, y
    return best_x, best_y


@inner_kernel
def nearby_size(size: int, sizes: int, random: Ints) -> int:
    """Another size, most often one that is close in the order of radii. It may lie off the menu."""
    reach = 1 + int(uniform(random) ** 2 * (1 + sizes * 0.3))
    return size + reach if uniform(random) < 0.5 else size - reach


@lean_kernel
def swap_similar(packing: Packing, menu: Menu, random: Ints) -> bool:
    count = packing.filled[0]
    i, partner, nearest = int(uniform(random) * count), -1, math.inf
    for _ in range(5):
        j = int(uniform(random) * count)
        if 0 < abs(packing.radii[i] - packing.radii[j]) < nearest:
            partner, nearest = j, abs(packing.radii[i] - packing.radii[j])
    if partner >= 0:
        size = packing.sizes[i]
        resize(packing, menu, i, packing.sizes[partner])
        resize(packing, menu, partner, size)
    return partner >= 0


@lean_kernel
def exchange(packing: Packing, menu: Menu, spare: float, spared: int, random: Ints) -> float:
    """Give one circle another size, so that the value stays above a target that it now exceeds by `spare`.

    Of some random exchanges it takes the one that adds the least area, where area under stress counts for more.
    If none reaches the target, it takes the best value for area. Returns the change of value.
    """
    count, mean_stress = packing.filled[0], 1e-9
    for i in range(count):
        mean_stress += packing.stress[i] / count
    best_i = best_size = -1
    least = 0.0 if spare > 0 else math.inf
    for _ in range(EXCHANGE_SAMPLES if count else 0):
        i = int(uniform(random) * count)
        old = packing.sizes[i]
        size = nearby_size(old, len(menu.radii), random)
        if i == spared or not 0 <= size < len(menu.radii) or packing.used[size] >= menu.caps[size]:
            continue
        gain, growth = menu.values[size] - menu.values[old], menu.radii[size] ** 2 - menu.radii[old] ** 2
        pressure = 0.5 + 0.5 * packing.stress[i] / mean_stress
        if spare + gain > 0:
            cost = growth * pressure
        elif gain > 0:
            cost = 1e6 + growth * pressure / gain
        else:
            continue
        if cost < least:
            best_i, best_size, least = i, size, cost
    if best_i < 0:
        return 0.0
    gain = menu.values[best_size] - menu.values[packing.sizes[best_i]]
    resize(packing, menu, best_i, best_size)
    return gain


@lean_kernel
def propose(packing: Packing, menu: Menu, arena: Arena, random: Ints) -> int:
    """Make one random change, and return the circle that it centres on.

    Swapping, relocating and shaking keep the set, as in MinOSA. Resizing, inserting and removing change it, as
    in MaxNSA.
    """
    count, sizes, draw = packing.filled[0], len(menu.radii), uniform(random)
    i, j = int(uniform(random) * count), int(uniform(random) * count)
    if sizes > 1 and count:
        size = nearby_size(packing.sizes[i], sizes, random)
        if draw < 0.5 and 0 <= size < sizes and packing.used[size] < menu.caps[size]:
            resize(packing, menu, i, size)
            return i
        if draw < 0.8 and swap_similar(packing, menu, random):
            return -1
        draw = uniform(random)
        if draw < 0.15:
            remove(packing, i if packing.radii[i] < packing.radii[j] else j)
            return -1
        if draw < 0.4:
            x, y = find_hole(packing, arena, random)
            insert(packing, menu, int(uniform(random) ** 3 * sizes), x, y)
            return packing.filled[0] - 1
        draw = uniform(random) * 0.8
    if draw < 0.7 and count:
        for _ in range(3):  # small and stressed circles are the ones worth moving
            i = j if packing.stress[j] / packing.radii[j] ** 3 > packing.stress[i] / packing.radii[i] ** 3 else i
            j = int(uniform(random) * count)
        packing.centres[2 * i], packing.centres[2 * i + 1] = find_hole(packing, arena, random)
        return i
    strength = 0.3 + 1.5 * uniform(random)
    for k in range(2 * count):
        packing.centres[k] += (uniform(random) - 0.5) * strength * packing.radii[k // 2]
    return -1
