"""How much circles overlap each other, the walls and the zones."""

import math

from cgpack.plugin import Floats, Ints, inner_kernel
from cgpack_anneal.records import Arena, Packing


@inner_kernel
def list_neighbours(count: int, at: Floats, radii: Floats, zones: Floats, skin: float, pairs: Ints) -> tuple[int, int]:
    """Every pair is written, and only a near one is counted, so that the loops compile without a branch."""
    listed = 0
    for i in range(count):
        for j in range(i):
            pairs[listed, 0], pairs[listed, 1] = i, j
            apart = (at[2 * i] - at[2 * j]) ** 2 + (at[2 * i + 1] - at[2 * j + 1]) ** 2
            if apart < (radii[i] + radii[j] + skin) ** 2:
                listed += 1
    between_circles = listed
    for i in range(count):
        for z in range(len(zones)):
            pairs[listed, 0], pairs[listed, 1] = i, z
            across = max(zones[z, 0] - at[2 * i], at[2 * i] - zones[z, 2], 0.0)
            along = max(zones[z, 1] - at[2 * i + 1], at[2 * i + 1] - zones[z, 3], 0.0)
            if across**2 + along**2 < (radii[i] + zones[z, 4] + skin) ** 2:
                listed += 1
    return between_circles, listed


@inner_kernel
def overlap(packing: Packing, arena: Arena, pairs: Ints, between_circles: int, listed: int, gradient: Floats) -> float:
    """The sum of squared overlaps. It also fills in half its gradient, and each circle's stress."""
    count, at, radii, stress = packing.filled[0], packing.centres, packing.radii, packing.stress
    zones, middle = arena.zones, arena.length / 2
    energy = 0.0
    for i in range(count):
        x, y = at[2 * i], at[2 * i + 1]
        if arena.is_round:
            apart = math.sqrt((x - middle) ** 2 + (y - middle) ** 2) + 1e-300
            depth = max(apart + radii[i] - middle, 0.0)
            across, along = depth * (x - middle) / apart, depth * (y - middle) / apart
        else:
            across = max(x + radii[i] - arena.length, 0.0) - max(radii[i] - x, 0.0)
            along = max(y + radii[i] - arena.width, 0.0) - max(radii[i] - y, 0.0)
        gradient[2 * i], gradient[2 * i + 1] = across, along
        stress[i] = abs(across) + abs(along)
        energy += across**2 + along**2
    for pair in range(between_circles):
        i, j = pairs[pair, 0], pairs[pair, 1]
        across, along = at[2 * i] - at[2 * j] + 1e-15, at[2 * i + 1] - at[2 * j + 1]
        squared = across**2 + along**2
        if squared < (radii[i] + radii[j]) ** 2:
            apart = math.sqrt(squared) + 1e-300
            depth = radii[i] + radii[j] - apart
            energy += depth**2
            stress[i] += depth
            stress[j] += depth
            push = depth / apart
            gradient[2 * i] -= push * across
            gradient[2 * i + 1] -= push * along
            gradient[2 * j] += push * across
            gradient[2 * j + 1] += push * along
    for pair in range(between_circles, listed):
        i, z = pairs[pair, 0], pairs[pair, 1]
        across, along, apart = away_from_zone(at[2 * i], at[2 * i + 1], zones, z)
        depth = max(radii[i] + zones[z, 4] - apart, 0.0)
        energy += depth**2
        stress[i] += depth
        gradient[2 * i] -= depth * across
        gradient[2 * i + 1] -= depth * along
    return energy


@inner_kernel
def away_from_zone(x: float, y: float, zones: Floats, z: int) -> tuple[float, float, float]:
    """The unit direction out of a zone's box, and the distance from it, which is negative inside."""
    side = 1.0 if 2 * x > zones[z, 0] + zones[z, 2] else -1.0
    end = 1.0 if 2 * y > zones[z, 1] + zones[z, 3] else -1.0
    across, along = max(zones[z, 0] - x, x - zones[z, 2]), max(zones[z, 1] - y, y - zones[z, 3])
    if across > 0 and along > 0:
        apart = math.sqrt(across**2 + along**2)
        return side * across / apart, end * along / apart, apart
    return (side, 0.0, across) if across > along else (0.0, end, along)
