"""The changes that annealing tries."""

import math

from cgpack.plugin import Ints, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_anneal.overlap import away_from_zone
from cgpack_anneal.records import Arena, Menu, Packing

EXCHANGE_SAMPLES = 16
REACH = 0.15  # of the menu: how far a circle may change in size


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
def find_hole(packing: Packing, arena: Arena, samples: int, random: Ints) -> tuple[float, float]:
    """The roomiest of some random points."""
    at, radii, window, zones = packing.centres, packing.radii, arena.window, arena.zones
    best_room, best_x, best_y = -math.inf, 0.0, 0.0
    for _ in range(samples):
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
def nearby_size(size: int, sizes: int, draw: float) -> int:
    """Most often one that is close in the order of radii. At an end of the menu it can be the same."""
    side = 2 * draw - 1
    steps = 1 + int(side * side * (1 + sizes * REACH))
    return min(max(size + (steps if side > 0 else -steps), 0), sizes - 1)


@inner_kernel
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


@inner_kernel
def exchange(packing: Packing, menu: Menu, spare: float, spared: int, random: Ints) -> float:
    """Give one circle another size, so that the value stays above a target that it now exceeds by `spare`.

    Of some random exchanges it takes the one that adds the least area, where area under stress counts for more.
    If none reaches the target, it takes the best value for area. Returns the change of value.
    """
    count, sizes, stress = packing.filled[0], len(menu.radii), 1e-9
    for i in range(count):
        stress += packing.stress[i]
    best_i = best_size = -1
    least, per_stress = 0.0 if spare > 0 else math.inf, count / stress
    for _ in range(EXCHANGE_SAMPLES if count else 0):
        # The fraction of one draw serves as a second. No step here branches, since none could be predicted.
        draw = uniform(random) * count
        i = int(draw)
        old = packing.sizes[i]
        size = nearby_size(old, sizes, draw - i)
        gain, growth = menu.values[size] - menu.values[old], menu.radii[size] ** 2 - packing.radii[i] ** 2
        cost = growth * (1 + packing.stress[i] * per_stress)
        falling_short = 1e6 + cost / gain if gain > 0 else math.inf
        cost = cost if spare + gain > 0 else falling_short
        is_better = (cost < least) & (i != spared) & (packing.used[size] < menu.caps[size])
        best_i = i if is_better else best_i
        best_size = size if is_better else best_size
        least = cost if is_better else least
    if best_i < 0:
        return 0.0
    gain = menu.values[best_size] - menu.values[packing.sizes[best_i]]
    resize(packing, menu, best_i, best_size)
    return gain


@inner_kernel
def reach(packing: Packing, menu: Menu, arena: Arena, target: float, spared: int, holes: int, random: Ints) -> bool:
    """Exchange and insert circles until the value is just above the target. False if caps or weight forbid it."""
    sizes = len(menu.radii)
    spare = totals(packing, menu)[0] - target
    for _ in range(2 * len(packing.sizes)):
        is_near = -spare < menu.values[-1]
        gain = exchange(packing, menu, spare, spared, random) if sizes > 1 and is_near else 0.0
        if gain == 0 and spare <= 0:
            draw = uniform(random)
            count, size = packing.filled[0], int((draw * draw * draw if is_near else draw) * sizes)
            for _ in range(sizes):
                size = size if packing.used[size] < menu.caps[size] else (size + 1) % sizes
            x, y = find_hole(packing, arena, holes, random)
            insert(packing, menu, size, x, y)
            if packing.filled[0] == count:
                return False
            gain = menu.values[size]
        spare += gain
        if spare > 0:
            break
    value, weight = totals(packing, menu)
    return value > target and weight <= menu.max_weight


@inner_kernel
def propose(packing: Packing, menu: Menu, arena: Arena, holes: int, random: Ints) -> int:
    """Make one random change, and return the circle that it centres on.

    Swapping, relocating and shaking keep the set, as in MinOSA. Resizing, inserting and removing change it, as
    in MaxNSA.
    """
    count, sizes, draw = packing.filled[0], len(menu.radii), uniform(random)
    i, j = int(uniform(random) * count), int(uniform(random) * count)
    if sizes > 1 and count:
        size = nearby_size(packing.sizes[i], sizes, uniform(random))
        if draw < 0.5 and size != packing.sizes[i] and packing.used[size] < menu.caps[size]:
            resize(packing, menu, i, size)
            return i
        if draw < 0.8 and swap_similar(packing, menu, random):
            return -1
        draw = uniform(random)
        if draw < 0.15:
            remove(packing, i if packing.radii[i] < packing.radii[j] else j)
            return -1
        if draw < 0.4:
            x, y = find_hole(packing, arena, holes, random)
            insert(packing, menu, int(uniform(random) ** 3 * sizes), x, y)
            return packing.filled[0] - 1
        draw = 0.0  # mixed sizes gain nothing by shaking, so what is left relocates
    if draw < 0.7 and count:
        for _ in range(3 if sizes == 1 else 0):  # small and stressed circles are the ones worth moving
            i = j if packing.stress[j] / packing.radii[j] ** 3 > packing.stress[i] / packing.radii[i] ** 3 else i
            j = int(uniform(random) * count)
        packing.centres[2 * i], packing.centres[2 * i + 1] = find_hole(packing, arena, holes, random)
        return i
    strength = 0.3 + 1.5 * uniform(random)
    for k in range(2 * count):
        packing.centres[k] += (uniform(random) - 0.5) * strength * packing.radii[k // 2]
    return -1
